import os
import shutil

import pytest

from tests.service.running import RunningService
from tests.service.samples import add_accounts
from tests.service.tab import Tab

_QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def personal(tmp_path_factory):
    with RunningService(tmp_path_factory.mktemp("personal")) as service:
        yield service


@pytest.fixture(scope="session")
def team(tmp_path_factory):
    data = tmp_path_factory.mktemp("team")
    tokens = add_accounts(data, "anna", "boris", "guessed")
    with RunningService(data, "--max-upload", "1") as service:
        service.tokens = tokens
        yield service


@pytest.fixture
def api(personal):
    return personal.client()


@pytest.fixture
def anna(team):
    return team.client(team.tokens["anna"])


@pytest.fixture
def boris(team):
    return team.client(team.tokens["boris"])


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if path is None:
        required = os.environ.get("ZIPOPT_REQUIRE_BROWSER")
        (pytest.fail if required else pytest.skip)("browser tests need chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET_CHROMIUM)


@pytest.fixture
def open_tab(browser):
    """Opens the page. Any test fails if its page throws or turns to another address."""
    tabs = []

    def opened(service, locale="en-GB"):
        tabs.append(Tab(browser, service.url, locale))
        return tabs[-1]

    yield opened
    for tab in tabs:
        tab.page.context.close()
    for tab in tabs:
        assert tab.faults == []
        assert tab.requests
        assert [url for url in tab.requests if not url.startswith(tab.own_addresses)] == []


@pytest.fixture
def tab(open_tab, personal):
    return open_tab(personal)
