"""The page in a real browser, in the words of someone who uses it."""

from tests.service.running import PATIENCE_SECONDS
from tests.service.samples import PASSWORD


def expect(locator):
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE_SECONDS * 500)
    return expect(locator)


class Tab:
    def __init__(self, browser, url, locale):
        context = browser.new_context(
            viewport={"width": 1366, "height": 768},
            locale=locale,
            permissions=["clipboard-read", "clipboard-write"],
        )
        context.set_default_timeout(PATIENCE_SECONDS * 500)
        self.url, self.own_addresses = url, (f"{url}/", f"blob:{url}/")
        self.page, self.requests, self.faults = context.new_page(), [], []
        context.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.page.on("console", self._note)
        self.page.on("dialog", self._answer)
        self.page.goto(url)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, *names):
        for name in names:
            self.button(name).click()

    def show(self, tab):
        self.page.get_by_role("tab", name=tab).click()

    def cell(self, line, key):
        return self.page.locator(f'[data-line="{line}"][data-key="{key}"]')

    def type_in(self, line, key, text):
        self.cell(line, key).click()
        self.page.keyboard.type(f"{text}\n")

    def paste(self, line, key, text):
        self.cell(line, key).click()
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+v")

    def figure(self, name):
        return self.page.locator(f'[data-figure="{name}"] strong')

    def says(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def upload(self, field, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.set_input_files(f'input[name="{field}"]', file)

    def download(self, name):
        with self.page.expect_download() as download:
            self.press(name)
        return download.value

    def open_example(self, name):
        self.page.click(f'button[name="{name}"]')

    def open_project(self, path):
        self.page.goto(f"{self.url}/#project/{path.rpartition('/')[2]}")

    def sign_in(self, name):
        self.page.get_by_label("Account").fill(name)
        self.page.get_by_label("Password").fill(PASSWORD)
        self.press("Sign in")
        expect(self.button("Sign out")).to_be_visible()

    def _note(self, message):
        # A refused request is logged as an error too; a breach of the security policy counts.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            self.faults.append(message.text)

    def _answer(self, dialog):
        if dialog.type != "beforeunload":
            self.faults.append(f"a script opened a dialog: {dialog.message}")
        dialog.accept()
