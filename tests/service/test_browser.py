"""The workbench in Chromium. `open_tab` also fails a test whose page makes an outside request."""

import io
import re

import openpyxl

from tests.service.running import RunningService
from tests.service.samples import LINE, PAMIR, PAMIR_FILE, answer, new_project
from tests.service.tab import expect
from zipopt.forms.examples import example_path

MARKUP = "<script>alert(1)</script><img src=x onerror=alert(2)>"
POINT_ON_CHART = """index => {
    const chart = Chart.getChart(document.querySelector("canvas"));
    const { x, y } = chart.getDatasetMeta(1).data[index];
    return { position: { x, y }, cost: chart.data.datasets[1].data[index].x };
}"""


def test_upload_optimise_pick_a_point_and_download(tab, api):
    tab.upload("form", PAMIR_FILE.name, PAMIR_FILE.read_bytes())
    expect(tab.page.get_by_label("Read as D")).to_have_value("rate_per_1e6h")
    tab.press("Open in the table", "Optimise")
    expect(tab.figure("cost")).to_have_text("1,914,000 RUB")
    tab.says("Proven optimal.")

    tab.show("Cost and availability")
    tab.says("Optimal")
    point = tab.page.evaluate(POINT_ON_CHART, 5)
    tab.page.locator("canvas").click(position=point["position"])
    tab.says("Point 6 of")
    tab.press("Take this kit")
    expect(tab.figure("cost")).to_have_text(f"{point['cost']:,} RUB")

    workbook = tab.download("Excel")
    files = {"form": (workbook.suggested_filename, workbook.path().read_bytes())}
    assert answer(api.post("/api/evaluate", files=files))["cost"] == point["cost"]


def test_edit_save_restart_and_reopen(open_tab, tmp_path):
    with RunningService(tmp_path / "data") as service:
        tab = open_tab(service)
        tab.open_example("pamir1")
        tab.type_in(0, "unit_cost", "1500")
        tab.press("Optimise")
        expect(tab.figure("cost")).to_have_text("1,915,000 RUB")
        tab.press("Save")
        tab.says("Saved as revision 1")
        tab.show("Form")
        tab.type_in(1, "name", "Not saved before the kill")
        service.kill()
        tab.press("Save")
        tab.says("The service does not answer")
        service.start()

        later = open_tab(service)
        later.press("Памир-1")
        expect(later.figure("cost")).to_have_text("1,915,000 RUB")
        workbook = openpyxl.load_workbook(io.BytesIO(later.download("Excel").path().read_bytes()))
        assert any(1_915_000 in row for row in workbook.worksheets[0].values)
        later.show("Form")
        expect(later.cell(0, "unit_cost")).to_have_text("1,500")

        tab.press("Save")
        tab.says("Saved as revision 2")


def test_markup_in_names_stays_text(tab):
    rows = [[*LINE, MARKUP], [MARKUP, *list(LINE.values())[1:], MARKUP]]
    content = "\n".join(";".join(map(str, row)) for row in rows).encode()
    tab.upload("form", "<img src=x>.csv", content)
    tab.says(MARKUP)
    tab.press("Open in the table")
    expect(tab.cell(0, "name")).to_have_text(MARKUP)
    expect(tab.page.locator(".tabulator-header")).to_contain_text(MARKUP)
    tab.type_in(0, "quantity", "<img src=x>")
    tab.says("«<img src=x>»")
    tab.press("Undo", "Optimise")
    expect(tab.page.locator(".limiting")).to_contain_text(MARKUP)
    expect(tab.cell(0, "name")).to_have_text(MARKUP)
    tab.press("Save")
    tab.says("Saved as revision 1")
    tab.press("Projects")
    expect(tab.button("<img src=x>")).to_be_visible()
    assert not any(url.endswith("/x") for url in tab.requests)


def test_misread_columns_are_corrected_on_the_screen(tab):
    content = "Name;Qty;Zeta;Price;Strategy;Period, h\nRelay;4;0,00025;100;3;1000\n"
    tab.upload("form", "odd.csv", content.encode())
    tab.page.get_by_label("Read as C").select_option("rate_per_1e6h")
    tab.says("«Zeta»: choose the unit below")
    expect(tab.button("Open in the table")).to_be_disabled()
    tab.page.get_by_label("Unit C").select_option("per-hour")
    tab.says("Lines read: 1")
    tab.press("Open in the table")
    expect(tab.cell(0, "rate_per_1e6h")).to_have_text("250")


def test_block_pasted_with_headings_is_read_like_a_file(tab):
    tab.press("New table")
    tab.page.fill('input[name="goal"]', "0.99")
    headings = "Name\tQuantity\tRate, FIT\tPrice\tStrategy\tPeriod, days"
    tab.paste(
        0, "name", f"{headings}\nA\t1\t2000\t5\t1\t2\nB\t7\t3000\t5\t1\t3\nC\t8\t1\t5\t1\t4\n"
    )
    tab.press("Open in the table")
    expect(tab.cell(0, "rate_per_1e6h")).to_have_text("2")
    tab.cell(0, "time_h").click()
    tab.page.keyboard.press("Control+Shift+ArrowDown")
    tab.page.keyboard.press("Control+d")
    expect(tab.cell(2, "time_h")).to_have_text("48")
    tab.says("Lines: 3")
    expect(tab.page.locator('input[name="goal"]')).to_have_value("0.99")


def test_grid_takes_a_paste_marks_errors_and_edits_rows(open_tab, personal):
    tab = open_tab(personal, "ru-RU")
    tab.press("Новая таблица")
    from_excel = 'Реле\t4\t2,5\t1 200,50\t3\t100\r\n"Диод\nД311"\t1,5\t7\t10\t1\t8000\r\n'
    tab.paste(0, "name", from_excel)
    expect(tab.cell(0, "unit_cost")).to_have_text("1 200,5")
    expect(tab.cell(1, "quantity")).to_have_attribute("data-mark", "error")
    tab.page.get_by_role("button", name="Строка 2").click()
    expect(tab.cell(1, "quantity")).to_have_class(re.compile("range-selected"))
    for key in ("2", "Tab", "9", "Enter"):
        tab.page.keyboard.press(key)
    expect(tab.cell(1, "rate_per_1e6h")).to_have_text("9")
    expect(tab.page.locator('[data-mark="error"]')).to_have_count(0)

    tab.cell(0, "name").click()
    tab.press("Дублировать")
    expect(tab.cell(2, "name")).to_have_text("Диод Д311")
    tab.cell(1, "name").click(modifiers=["Shift"])
    tab.press("Удалить строки")
    expect(tab.cell(0, "name")).to_have_text("Диод Д311")
    tab.page.keyboard.press("Control+z")
    expect(tab.cell(1, "name")).to_have_text("Реле")

    tab.cell(1, "name").click()
    tab.cell(2, "rate_per_1e6h").click(modifiers=["Shift"])
    tab.page.keyboard.press("Control+c")
    copied = tab.page.evaluate("navigator.clipboard.readText()")
    assert copied == 'Реле\t4\t2,5\n"Диод\nД311"\t2\t9'
    tab.press("EN")
    expect(tab.cell(0, "unit_cost")).to_have_text("1,200.5")
    heading, header = (
        tab.page.locator(part).first.bounding_box()
        for part in ('.tabulator-col-title > :has-text("delivery time")', ".tabulator-header")
    )
    assert heading["y"] >= header["y"]  # its lines are not cut off


def test_stock_changed_by_hand_shows_its_effect_and_is_simulated(tab):
    tab.open_example("pamir1")
    tab.press("Optimise")
    expect(tab.figure("cost")).to_have_text("1,914,000 RUB")
    tab.type_in(1, "stock", "1")
    tab.press("−1")  # on the next line, where Enter has moved
    expect(tab.figure("cost")).to_have_text("1,884,000 RUB")
    tab.says("✗ required ≥ 0.95")
    expect(tab.page.get_by_text("Proven optimal")).to_have_count(0)
    tab.press("Back to the optimised kit")
    expect(tab.figure("cost")).to_have_text("1,914,000 RUB")
    tab.press("Sensitivity and advice")
    expect(tab.page.get_by_role("row", name="× 1.25")).to_contain_text("not met")
    expect(tab.page.locator("dialog")).to_contain_text("Реле РЭС-49")
    tab.press("Close")

    tab.show("Simulation")
    tab.press("Simulate")
    expect(tab.figure("simulated")).to_have_text(re.compile(r"^0\.9[45]"))
    tab.page.get_by_label("Precision").fill("1e-9")
    tab.press("Simulate", "Stop")
    tab.says("Cancelled.")

    tab.page.fill('input[name="goal"]', "0.99")
    tab.show("Kit")
    tab.says("have changed since this kit was found")
    expect(tab.button("Excel")).to_be_disabled()


def test_two_level_system_is_optimised_and_changed_by_hand(tab):
    tab.open_example("pamir1_two_level")
    expect(tab.page.locator(".diagram")).to_contain_text("Product 10")
    tab.press("Optimise")
    tab.says("Proven optimal.")
    tab.cell(0, "group_stock").click()
    tab.press("+1")
    tab.says("+500 RUB")
    warnings = tab.page.locator(".findings")
    expect(warnings).to_contain_text("«Refill all single kits on one date»")
    tab.press("RU")
    expect(warnings).to_contain_text("комплект")
    tab.press("EN")

    tab.show("Simulation")
    tab.page.get_by_label("Precision").fill("0.05")
    tab.page.get_by_label("Refill all single kits on one date").check()
    with tab.page.expect_response("**/result?*") as simulated:
        tab.press("Simulate")
    assert simulated.value.json()["aligned_periods"] is True
    expect(tab.cell(0, "group_stock")).to_be_visible()
    tab.show("Kit")
    tab.show("Simulation")
    expect(tab.page.get_by_label("Refill all single kits on one date")).to_be_checked()


def test_saved_variants_are_compared_and_lend_lines(tab, api):
    lines = [line | {"stock": None} for line in PAMIR]
    for name, goal in (("Variant low", 0.9), ("Variant high", 0.95)):
        project = new_project(api, name, lines=lines, settings={"availability": goal})
    tab.page.get_by_role("searchbox").fill("variant")
    for name in ("Variant high", "Variant low"):
        tab.page.get_by_role("row", name=name).get_by_role("checkbox").check()
    tab.press("Compare the ticked")
    expect(tab.page.get_by_role("row", name="Variant high").first).to_contain_text("1,914,000")
    tab.says("Lines that differ")

    tab.press("Projects", "Variant low")
    tab.cell(1, "name").click()
    tab.cell(2, "name").click(modifiers=["Shift"])
    tab.press("To another project")
    tab.page.locator("dialog select").select_option(label="Variant high")
    tab.press("Add the lines")
    tab.says("The lines are added")
    assert answer(api.get(project))["lines"] == lines + lines[1:3]


def test_project_is_exported_deleted_restored_and_imported(tab, api):
    new_project(api, "Travelling")
    tab.page.get_by_role("searchbox").fill("travelling")
    expect(tab.button("Travelling")).to_be_visible()
    expect(tab.button("Actions")).to_have_count(1)
    tab.press("Actions")
    export = tab.download("Export")
    tab.press("Actions", "Delete")
    tab.says("Nothing is found")
    tab.show("Deleted")
    tab.press("Restore")
    tab.says("Nothing is found")
    tab.show("Archive")
    tab.upload("export", export.suggested_filename, export.path().read_bytes())
    expect(tab.button("Travelling")).to_have_count(2)


def test_unsaved_work_outlives_a_session_but_is_not_handed_on(open_tab, team):
    tab = open_tab(team)
    tab.sign_in("anna")
    tab.press("New table")
    tab.type_in(0, "name", "Unsaved")
    for name, kept in (("anna", 1), ("boris", 0)):
        tab.page.context.clear_cookies()
        tab.press("RU")
        tab.says("Сеанс завершён")
        tab.press("EN")
        tab.sign_in(name)
        expect(tab.page.get_by_text("Unsaved", exact=True)).to_have_count(kept)


def test_prediction_is_charted_reported_and_sent_to_a_kit(tab, api):
    files = {"form": ("controller.xlsx", example_path("controller").read_bytes())}
    predicted = answer(api.post("/api/predict", files=files, data={"spares": "true"}))
    spares = predicted["spares_form"]
    order = {"availability": 0.95, **spares["settings"], "lines": spares["lines"]}
    cost = answer(api.post("/api/optimize", json=order))["cost"]

    tab.press("Reliability")
    tab.open_example("controller")
    expect(tab.figure("mttf_h")).to_have_text(f"{predicted['mttf_h']:,.0f} h")
    expect(tab.page.locator("canvas")).to_have_count(4)
    assert tab.download("Excel").suggested_filename == "controller - reliability.xlsx"
    tab.press("Send to a kit")
    expect(tab.cell(0, "operating_rate_per_1e6h")).to_be_in_viewport()
    tab.press("Optimise")
    expect(tab.figure("cost")).to_contain_text(f"{int(cost):,}")


def test_sharing_and_a_conflict_lose_no_edit(open_tab, team, anna):
    project = new_project(anna, "Shared radio")
    hers, his = open_tab(team), open_tab(team)
    his.sign_in("boris")
    his.open_project(project)
    his.says("There is no such project")

    hers.sign_in("anna")
    hers.press("Shared radio")
    expect(hers.cell(0, "name")).to_be_visible()
    hers.press("Actions", "Share")
    hers.page.get_by_label("Account").fill("boris")
    hers.page.locator("dialog select").select_option("editor")
    hers.page.locator("dialog").get_by_role("button", name="Share").click()
    expect(hers.button("Remove")).to_be_visible()
    hers.page.keyboard.press("Escape")

    his.page.reload()
    his.type_in(0, "name", "His")
    hers.type_in(0, "name", "Hers")
    his.press("Save")
    his.says("Saved as revision 2")
    hers.press("Save")
    hers.says("Revision 2 was saved (boris)")
    hers.press("Save as the next revision")
    hers.says("Saved as revision 3")
    saved = [answer(anna.get(project, params={"revision": n}))["lines"] for n in (2, 3)]
    assert [lines[0]["name"] for lines in saved] == ["His", "Hers"]

    hers.press("Actions", "Share", "Remove")
    hers.says("Only you can see this project.")


def test_figures_and_messages_are_worded_for_the_page(tab):
    def call(module, function, cases):
        script = """async ([module, name, cases]) => {
            const loaded = await import(`./static/js/${module}.js`);
            return cases.map(one => loaded[name](...one));
        }"""
        return tab.page.evaluate(script, [module, function, cases])

    expect(tab.button("New table")).to_be_visible()
    cases = [[0.974123, 0.97412], [0.949996, 0.95], [0.95, 0.95], [0.9999996, None], [0.5, None]]
    shown = ["0.974123", "0.949996", "0.9500", "0.9999996", "0.5000"]
    assert call("text", "probability", cases) == shown
    messages = {
        "Use --column mtbf_h=D or --column rate_per_1e6h=E.": "Use «Read as».",
        "Give --rate-unit per-hour|fit.": "Give «Unit».",
        "--points must be 2.": "«Points» must be 2.",
        "Add --resource mass.": "Add «Resource: mass».",
        "Check with --verify or «zipopt simulate».": "Check with the tab «Simulation».",
        "--odd stays": "--odd stays",
        "Run «zipopt template --structure group».": "Run «zipopt template --structure group».",
    }
    assert call("widgets/problems", "worded", [[one] for one in messages]) == [*messages.values()]


def test_long_form_draws_only_what_is_seen(tab, api):
    lines = [LINE | {"name": f"Part {number}", "stock": 9} for number in range(10_000)]
    lines[-1]["quantity"] = "many"
    tab.open_project(new_project(api, "Long", lines=lines))
    tab.page.get_by_role("button", name="Row 10000").click()
    expect(tab.cell(9999, "quantity")).to_have_attribute("data-mark", "error")
    assert tab.page.locator(".tabulator-row").count() < 200
    tab.type_in(9999, "quantity", "4")
    tab.press("Evaluate the form's stock")
    expect(tab.figure("cost")).to_have_text("9,000,000 RUB")
