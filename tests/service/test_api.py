"""The calculations and the archive over HTTP."""

import hashlib
import io
import json
import math
import re
import threading

import docx
import httpx
import openpyxl
import pytest
from pydantic import TypeAdapter

from tests.service.running import RunningService, wait_for
from tests.service.samples import (
    ENDLESS,
    LINE,
    PAMIR,
    PAMIR_FILE,
    PAMIR_OPTIMUM,
    answer,
    new_project,
)
from zipopt.cli import main
from zipopt.forms.examples import example_path
from zipopt.reports import json_types
from zipopt.service.forecast import PredictionJson

AS_JSON = {"Content-Type": "application/json"}


def upload(*paths):
    return [("form", (path.name, path.read_bytes())) for path in paths]


def printed_by(capsys, *words):
    main([*map(str, words), "--json", "--lang", "en"])
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("command", "fields", "kind"),
    [
        ("evaluate", {"scale_rates": 1.5}, json_types.KitJson),
        ("optimize", {"availability": 0.95}, json_types.KitJson),
        ("optimize", {"delay": 2, "structure": "group", "products": 5}, json_types.KitJson),
        ("curve", {"from": 0.9, "to": 0.96, "points": 4, "time_limit": 99}, json_types.CurveJson),
        ("compare", {"budget": 1500000, "time_limit": 50}, json_types.ComparisonJson),
        ("curve", {"points": 2, "time_limit": 99}, json_types.CurveJson),
        ("simulate", {"seed": 7, "precision": 0.01}, json_types.SimulationJson),
    ],
)
def test_upload_gives_the_command_lines_json(api, capsys, command, fields, kind):
    paths = [PAMIR_FILE, PAMIR_FILE.with_name("pamir1.csv")][: 1 + (command == "compare")]
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in fields.items()]
    document = answer(api.post(f"/api/{command}", files=upload(*paths), data=fields))
    assert document == printed_by(capsys, command, *paths, *flags)
    assert TypeAdapter(kind).validate_python(document) == document


def test_predict_gives_the_command_lines_json(api, capsys):
    parts, thermal = example_path("controller"), example_path("controller_temperatures")
    files = [*upload(parts), ("temperatures", (thermal.name, thermal.read_bytes()))]
    document = answer(api.post("/api/predict", files=files, data={"mission": "500"}))
    flags = ("--temperatures", thermal, "--mission", 500)
    assert document == printed_by(capsys, "predict", parts, *flags)
    assert PredictionJson(**document).rate_per_h > 0


def test_json_lines_give_the_published_optimum(api):
    kit = answer(api.post("/api/optimize", json={"lines": PAMIR, "availability": 0.95}))
    assert (kit["cost"], kit["optimal"]) == (PAMIR_OPTIMUM, True)


def test_lone_form_is_compared_with_itself_before_a_change(api, capsys):
    fields = {"scale_rates": 2, "time_limit": 50}
    document = answer(api.post("/api/compare", files=upload(PAMIR_FILE), data=fields))
    assert len(document["variants"]) == 2
    assert document == printed_by(
        capsys, "compare", PAMIR_FILE, "--scale-rates=2", "--time-limit=50"
    )


@pytest.mark.parametrize(("route", "fields"), [("optimize", {"delay": 9}), ("predict", {})])
def test_document_records_the_checksum_of_lines(api, route, fields):
    lines = [LINE | {"name": "Реле", "unit_cost": 99.5}]
    checksum = hashlib.sha256(json.dumps(lines, sort_keys=True).encode()).hexdigest()
    assert checksum in api.post(f"/api/{route}?format=html", json={"lines": lines, **fields}).text


def test_jobs_json_comes_in_the_language_that_it_is_fetched_in(api):
    order = {"lines": [LINE | {"stock": 1}], "precision": 0.1}
    job = api.post("/api/simulate?background=true&lang=en", json=order).headers["Location"]
    assert wait_for(lambda: answer(api.get(f"{job}?wait=5"))["state"] == "done")
    for language in ("en", "ru"):
        direct = api.post(f"/api/simulate?lang={language}", json=order)
        assert answer(api.get(f"{job}/result?lang={language}")) == answer(direct)


def test_given_stock_replaces_the_forms_and_a_top_up_counts_from_the_forms(api):
    order = {"lines": [LINE | {"stock": 1}], "stock": [3], "top_up": True}
    kit = answer(api.post("/api/evaluate", json=order))
    erlang_loss = (1 / math.factorial(4)) / sum(1 / math.factorial(k) for k in range(5))
    assert kit["availability"] == pytest.approx(1 - erlang_loss)  # the demand is 1
    assert (kit["cost"], kit["purchase_cost"]) == (300, 200)


def test_compare_takes_variants_as_json(api):
    forms = [{"name": f"n = {n}", "lines": [LINE], "stock": [n]} for n in (1, 2)]
    compared = answer(api.post("/api/compare", json={"forms": forms}))
    assert [(v["label"], v["cost"]) for v in compared["variants"]] == [
        ("n = 1", 100),
        ("n = 2", 200),
    ]


def test_errors_of_a_file_are_the_command_lines(api, capsys, tmp_path):
    path = tmp_path / "bad.csv"
    path.write_text(f"{','.join(LINE)}\nA,1.5,10,5,3,100\nB,1,10,five,3,100\n", encoding="utf-8")
    error = answer(api.post("/api/evaluate", files=upload(path)), 422)
    assert error == printed_by(capsys, "evaluate", path)
    assert [(p["row"], p["column"]) for p in error["problems"]] == [(2, "B"), (3, "D")]


@pytest.mark.parametrize(
    ("change", "kind", "row", "field"),
    [
        ({"lines": [LINE, {}, LINE | {"unit_cost": -1}]}, "input", 3, "unit_cost"),
        ({"lines": [LINE, LINE | {"time_h": [1]}]}, "input", 2, "time_h"),
        ({"lines": None}, "input", None, "lines"),
        ({"availability": 1.5}, "input", None, "availability"),
        ({"availability": "high"}, "input", None, "availability"),
        ({"availabilty": 0.9}, "input", None, "availabilty"),
        ({"method": "guess"}, "input", None, "method"),
        ({"lines": [LINE | {"max_stock": 1}]}, "goal", 1, "max_stock"),
    ],
)
def test_bad_order_gets_a_located_error_in_the_callers_language(api, change, kind, row, field):
    order = {"lines": [LINE], "availability": 0.99} | change
    error = answer(api.post("/api/optimize", json=order, headers={"Accept-Language": "ru"}), 422)
    assert error["error"] == kind and re.search("[а-я]{4}", error["message"])
    assert (row, field) in [(problem["row"], problem["field"]) for problem in error["problems"]]


@pytest.mark.parametrize("route", ["evaluate", "compare", "predict", "projects", "page/review"])
@pytest.mark.parametrize(
    "body",
    [
        {"content": b""},
        {"content": b"\xff{", "headers": AS_JSON},
        {"content": b"[" * 5000, "headers": AS_JSON},
        {"content": b'{"name": "A", "lines": [{"name": "\\ud800"}]}', "headers": AS_JSON},
        {"content": b'{"name": "A", "lines": [{"stock": NaN}]}', "headers": AS_JSON},
        {"content": b"--x", "headers": {"Content-Type": "multipart/form-data"}},
        {"json": [1]},
        {"json": {"lines": [LINE], "stock": [1, 2]}},
        {"json": {"lines": [LINE | {"quantity": 10**400, "stock": 1}]}},
        {"files": {"form": ("cut.xlsx", b"PK\x03\x04")}},
        {"files": {"form": (None, "not a file")}},
    ],
    ids=range(11),
)
def test_nonsense_is_the_callers_fault_and_is_explained(api, route, body):
    response = api.post(f"/api/{route}", **body)
    assert response.status_code in (400, 422), response.text
    assert response.json()["problems"][0]["message"]


def test_documents_of_a_job_and_of_a_direct_call(api):
    order = {"lines": [LINE | {"name": "<script>alert(1)</script>"}], "availability": 0.99}
    job = api.post("/api/optimize?background=true", json=order).headers["Location"]
    assert wait_for(lambda: answer(api.get(f"{job}?wait=5"))["state"] == "done")
    page = api.get(f"{job}/result?format=html")
    assert page.headers["Content-Disposition"].startswith("attachment")
    assert "&lt;script&gt;alert" in page.text and "<script>alert" not in page.text
    report = docx.Document(io.BytesIO(api.get(f"{job}/result?format=docx&lang=ru").content))
    assert any("ЗИП" in paragraph.text for paragraph in report.paragraphs)
    assert api.get(f"{job}/result?format=png").status_code == 422

    workbook = api.post("/api/optimize?format=xlsx", json=order).content
    assert len(openpyxl.load_workbook(io.BytesIO(workbook)).sheetnames) > 2
    read_back = answer(api.post("/api/evaluate", files={"form": ("kit.xlsx", workbook)}))
    assert read_back["availability"] == answer(api.get(f"{job}/result"))["availability"]


def test_edited_form_goes_back_to_excel(api):
    workbook = api.post("/api/page/workbook", json={"lines": PAMIR, "availability": 0.95}).content
    kit = answer(api.post("/api/optimize", files={"form": ("form.xlsx", workbook)}))
    assert kit["cost"] == PAMIR_OPTIMUM


def test_long_jobs_show_progress_hold_nobody_up_and_are_cancelled(anna, boris):
    jobs = [
        anna.post("/api/simulate?background=true", json=ENDLESS).headers["Location"]
        for _ in range(2)
    ]
    assert wait_for(lambda: all(answer(anna.get(job))["stage"] for job in jobs))
    assert answer(boris.post("/api/evaluate", json={"lines": [LINE], "stock": [2]}))["cost"] == 200
    for job in jobs:
        assert "not finished" in answer(anna.get(f"{job}/result"), 409)["message"]
        assert answer(anna.post(f"{job}/cancel"))["state"] == "cancelled"
        assert answer(anna.get(f"{job}/result"), 409)["error"] == "cancelled"


def test_services_time_limit_overrides_the_callers(tmp_path):
    with RunningService(tmp_path / "data", "--time-limit", "1") as service:
        ending = service.client().post("/api/simulate", json=ENDLESS).json()
    # It returns what it has in time or, on a loaded machine, is stopped.
    assert ending.get("precision_reached") is False or ending["error"] == "time-limit"


def test_openapi_describes_every_calculation_and_all_its_references_resolve(api):
    text = api.get("/openapi.json").text
    spec = json.loads(text)
    for name in ("evaluate", "optimize", "curve", "compare", "simulate", "predict"):
        operation = spec["paths"][f"/api/{name}"]["post"]
        for body in operation["requestBody"]["content"].values():
            assert len(body["schema"]["properties"]) > 3
        assert "$ref" in operation["responses"]["200"]["content"]["application/json"]["schema"]
        assert "4XX" in operation["responses"]
    names = {f"#/components/schemas/{name}" for name in spec["components"]["schemas"]}
    assert set(re.findall(r'"\$ref":"(.*?)"', text)) <= names
    assert "availability" in spec["components"]["schemas"]["KitJson"]["required"]


def test_export_and_import_keep_a_name_that_is_no_file_name(api):
    name = 'Кит "1"\r\nSet-Cookie: a=b; ../x'
    export = api.get(f"{new_project(api, name)}/export")
    assert re.fullmatch(
        r"attachment; filename\*=UTF-8''[\w%.-]+", export.headers["Content-Disposition"]
    )
    imported = answer(api.post("/api/projects/import", content=export.content), 201)
    assert imported["name"] == name
    assert answer(api.get(f"/api/projects/{imported['id']}"))["lines"] == [LINE]


def test_acknowledged_saves_survive_a_kill_in_the_midst_of_saving(tmp_path):
    acknowledged = []

    def keep_saving(client, project):
        for base in range(1, 100_000):
            save = {"name": "Kit", "lines": PAMIR, "note": str(base + 1), "base_revision": base}
            try:
                acknowledged.append((project, answer(client.put(project, json=save))["revision"]))
            except httpx.TransportError:
                return

    with RunningService(tmp_path / "data") as service:
        writers = [
            threading.Thread(target=keep_saving, args=(client, new_project(client)))
            for client in (service.client() for _ in range(3))
        ]
        for writer in writers:
            writer.start()
        wait_for(lambda: len(acknowledged) >= 20)
        service.kill()
        for writer in writers:
            writer.join()
        service.start()
        client = service.client()
        for project, revision in acknowledged:
            saved = answer(client.get(project, params={"revision": revision}))
            assert (saved["note"], saved["lines"]) == (str(revision), PAMIR)
