"""Who gets in, and who reaches what. Foreign names here are only header values."""

import re

import pytest

from tests.service.running import RunningService
from tests.service.samples import ENDLESS, LINE, PASSWORD, add_accounts, answer, new_project

SAVE = {"name": "Changed", "lines": [], "base_revision": 1}
# Every operation on a project: the least role that it needs, and a valid body.
OPERATIONS = {
    ("get", ""): ("reader", None),
    ("get", "/revisions"): ("reader", None),
    ("get", "/export"): ("reader", None),
    ("post", "/copy"): ("reader", {"name": "Copy"}),
    ("put", ""): ("editor", SAVE),
    ("post", "/lines"): ("editor", {"lines": [LINE]}),
    ("get", "/shares"): ("owner", None),
    ("put", "/shares/{user}"): ("owner", {"role": "editor"}),
    ("delete", "/shares/{user}"): ("owner", None),
    ("delete", ""): ("owner", None),
    ("post", "/restore"): ("owner", None),
}
ROLES = ["reader", "editor", "owner"]


def operations(client):
    paths = answer(client.get("/openapi.json"))["paths"]
    return [(method, path) for path, methods in paths.items() for method in methods]


def sign_in(client, name, password=PASSWORD, **options):
    return client.post("/api/page/session", json={"name": name, "password": password}, **options)


@pytest.mark.parametrize(
    "host", ["example.invalid", "127.0.0.1.example.invalid", "x@localhost", "[::1", ""]
)
@pytest.mark.parametrize("path", ["/", "/api/projects", "/openapi.json"])
def test_personal_service_refuses_a_foreign_host(api, host, path):
    assert answer(api.get(path, headers={"Host": host}), 403)["error"] == "forbidden"


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1", "[::1]:8000"])
def test_personal_service_answers_to_loopback_names(api, host):
    headers = {"Host": host, "Origin": f"http://{host}"}
    assert api.get("/api/projects", headers=headers).status_code == 200


@pytest.mark.parametrize("origin", ["http://example.invalid", "null", "http://127.0.0.1:1"])
def test_foreign_origin_is_refused_with_or_without_accounts(api, anna, origin):
    for client in (api, anna):
        sent = client.post("/api/projects", json=SAVE, headers={"Origin": origin})
        assert "another site" in answer(sent, 403)["message"]


def test_page_may_load_only_from_the_service(api):
    policy = api.get("/").headers["Content-Security-Policy"]
    sources = {source for rule in policy.split(";") for source in rule.split()[1:]}
    assert policy.startswith("default-src 'none'") and sources == {"'self'", "'none'"}
    assert api.get("/docs").status_code == api.get("/static/%2e%2e/app.py").status_code == 404


@pytest.mark.parametrize("token", [None, "zipopt_wrong"])
def test_every_route_needs_an_account_once_there_are_any(team, token):
    stranger = team.client(token)
    of_page = [("get", "catalogue"), ("get", "examples/pamir1"), ("get", "templates/parts")]
    of_page += [("post", name) for name in ("review", "check", "workbook")]
    for method, path in operations(stranger) + [(m, f"/api/page/{p}") for m, p in of_page]:
        refusal = stranger.request(method, re.sub("{.*?}", "x", path), json={})
        assert answer(refusal, 401)["error"] == "sign-in", path


def test_first_account_closes_a_running_personal_service(tmp_path):
    with RunningService(tmp_path / "data") as service:
        project = new_project(service.client())
        token = add_accounts(service.data, "anna")["anna"]
        assert service.client().get(project).status_code == 401
        assert answer(service.client(token).get(project))["owner"] == "anna"


def test_the_table_of_operations_is_complete(anna):
    prefix = "/api/projects/{project_id}"
    found = {(m, path.removeprefix(prefix)) for m, path in operations(anna) if prefix in path}
    assert found == OPERATIONS.keys()


@pytest.mark.parametrize("role", [None, "reader", "editor"])
@pytest.mark.parametrize(("method", "tail"), OPERATIONS)
def test_each_operation_needs_its_role(anna, boris, role, method, tail):
    project = new_project(anna)
    if role:
        answer(anna.put(f"{project}/shares/boris", json={"role": role}))
    before = answer(anna.get(project)), answer(anna.get(f"{project}/shares"))
    needed, body = OPERATIONS[method, tail]
    response = boris.request(method, project + tail.format(user="boris"), json=body)
    if role and ROLES.index(role) >= ROLES.index(needed):
        assert response.is_success
    else:
        assert response.status_code == (403 if role else 404)
        assert (answer(anna.get(project)), answer(anna.get(f"{project}/shares"))) == before


def test_project_is_found_only_while_it_is_shared(anna, boris):
    project = new_project(anna, "Secret radar")

    def seen():
        lists = (boris.get("/api/projects", params={"q": "radar", "deleted": d}) for d in "01")
        return sum(len(answer(found)) for found in lists), boris.get(project).status_code

    assert seen() == (0, 404)
    anna.put(f"{project}/shares/BORIS", json={"role": "editor"})
    assert seen() == (1, 200)
    anna.delete(project)
    assert seen() == (0, 404)
    anna.post(f"{project}/restore")
    assert seen() == (1, 200)
    anna.delete(f"{project}/shares/boris")
    assert seen() == (0, 404)


def test_conflict_names_who_saved_first(anna, boris):
    project = new_project(anna)
    anna.put(f"{project}/shares/boris", json={"role": "editor"})
    assert answer(boris.put(project, json=SAVE))["author"] == "boris"
    conflict = answer(anna.put(project, json=SAVE | {"name": "Hers"}), 409)
    assert "revision 2 was saved (boris)" in conflict["message"]
    assert answer(anna.get(project))["name"] == "Changed"


def test_job_and_its_downloads_are_private(anna, boris):
    job = anna.post("/api/simulate?background=true", json=ENDLESS).headers["Location"]
    assert boris.get(job).status_code == boris.post(f"{job}/cancel").status_code == 404
    assert boris.get(f"{job}/result?format=xlsx").status_code == 404
    assert answer(anna.get(job))["state"] in ("waiting", "running")
    assert answer(anna.post(f"{job}/cancel"))["state"] == "cancelled"


def test_session_cookie_is_guarded_and_ends_with_signing_out(team):
    client, from_page = team.client(), {"X-Requested-With": "zipopt"}
    cookie = sign_in(client, "anna").headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite=strict" in cookie and "Secure" not in cookie
    project = {"name": "By cookie", "lines": []}
    assert client.post("/api/projects", json=project).status_code == 403
    assert client.post("/api/projects", json=project, headers=from_page).status_code == 201
    client.delete("/api/page/session", headers=from_page)
    assert client.get("/api/projects", headers={"Cookie": cookie.split(";")[0]}).status_code == 401


def test_behind_a_tls_proxy_the_cookie_is_secure(team):
    name = "zipopt.example.invalid"
    headers = {"Host": name, "Origin": f"https://{name}", "X-Forwarded-Proto": "https"}
    assert "Secure" in sign_in(team.client(), "anna", headers=headers).headers["Set-Cookie"]


def test_guessing_is_slowed(team):
    client = team.client()
    assert [sign_in(client, "guessed", "wrong").status_code for _ in range(5)] == [401] * 5
    # On a slow machine a short wait may be over by the next try. Then the next one is longer.
    tries = (sign_in(client, "guessed", "wrong") for _ in range(6))
    assert int(next(r for r in tries if r.status_code == 429).headers["Retry-After"]) > 0


@pytest.mark.parametrize("route", ["/api/optimize", "/api/projects", "/api/projects/import"])
@pytest.mark.parametrize("chunked", [False, True])
def test_upload_limit_is_stated_and_enforced(anna, route, chunked):
    body = b" " * (2**20 + 1)
    refusal = anna.post(route, content=iter([body]) if chunked else body)
    assert "limit of 1 MiB" in answer(refusal, 413)["message"]
    assert "1 MiB" in answer(anna.get("/openapi.json"))["info"]["description"]
