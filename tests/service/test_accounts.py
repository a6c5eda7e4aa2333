"""Accounts, tokens, slowed logins, and the commands that manage them."""

import io
from datetime import timedelta

import pytest

from tests.service.samples import LINE, PASSWORD, add_accounts
from zipopt.cli import main
from zipopt.service import server
from zipopt.service.archive import accounts as accounts_module
from zipopt.service.archive.accounts import PERSONAL, Accounts
from zipopt.service.archive.database import FILE_NAME, Database
from zipopt.service.archive.projects import Projects
from zipopt.service.archive.records import Draft
from zipopt.service.refusals import BusyError
from zipopt.service.throttle import Throttle


@pytest.fixture
def accounts(tmp_path):
    return Accounts(Database(tmp_path))


@pytest.fixture
def zipopt(tmp_path, capsys, monkeypatch):
    """Runs a command on the archive, and gives its status and all that it printed."""

    def run(*words, typed=PASSWORD):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{typed}\n"))
        status = main([*map(str, words), "--data", str(tmp_path), "--lang", "en"])
        return status, "".join(capsys.readouterr())

    return run


def test_archive_holds_no_password_token_or_session(accounts, tmp_path):
    token = add_accounts(tmp_path, "Иванова")["Иванова"]
    session = accounts.sign_in("ИВАНОВА", PASSWORD)
    assert accounts.holder_of(token).name == accounts.holder_of(session).name == "Иванова"
    stored = b"".join(path.read_bytes() for path in tmp_path.iterdir())
    assert b"$argon2id$" in stored
    assert not any(secret.encode() in stored for secret in (PASSWORD, token, session))
    assert accounts.sign_in("Иванова", PASSWORD.upper()) is None
    assert accounts.sign_in("nobody", PASSWORD) is None


def test_new_account_is_reported_with_its_archive(zipopt, tmp_path):
    status, printed = zipopt("account", "add", "anna")
    assert status == 0 and str(tmp_path / FILE_NAME) in printed


def test_session_expires(accounts, monkeypatch):
    accounts.add("anna", PASSWORD)
    monkeypatch.setattr(accounts_module, "SESSION_LIFE", timedelta(seconds=-1))
    assert accounts.holder_of(accounts.sign_in("anna", PASSWORD)) is None


def test_first_account_takes_the_projects_and_an_heir_takes_them_on(zipopt, accounts, tmp_path):
    database = Database(tmp_path)
    Projects(database, PERSONAL).create(Draft(name="Mine", lines=[LINE]))
    assert "saved without accounts: 1" in zipopt("account", "add", "anna")[1]
    zipopt("account", "add", "boris")
    token = zipopt("token", "add", "anna", "scripts")[1].strip()
    assert zipopt("account", "list") == (0, "anna (tokens: scripts)\nboris\n")
    boris = Projects(database, accounts.holder_of(accounts.sign_in("boris", PASSWORD)))
    assert boris.search() == Projects(database, PERSONAL).search() == []

    assert zipopt("account", "disable", "anna", "--heir", "boris")[0] == 0
    assert [(project.name, project.role) for project in boris.search()] == [("Mine", "owner")]
    assert accounts.holder_of(token) is accounts.sign_in("anna", PASSWORD) is None
    assert zipopt("account", "list") == (0, "anna (disabled)\nboris\n")


def test_new_password_ends_sessions_and_revoking_ends_a_token(zipopt, accounts, tmp_path):
    token = add_accounts(tmp_path, "anna")["anna"]
    session = accounts.sign_in("anna", PASSWORD)
    zipopt("account", "password", "anna", typed="another phrase")
    assert accounts.holder_of(session) is accounts.sign_in("anna", PASSWORD) is None
    assert accounts.sign_in("anna", "another phrase") and accounts.holder_of(token)
    zipopt("token", "revoke", "anna", "tests")
    assert accounts.holder_of(token) is None


@pytest.mark.parametrize(
    ("words", "typed", "cause"),
    [
        (("account", "add", "ANNA"), PASSWORD, "already exists"),
        (("account", "add", "a/b"), PASSWORD, "cannot be a name"),
        (("account", "add", "boris"), "short", "too short"),
        (("account", "disable", "anna", "--heir", "nobody"), "", "no account «nobody»"),
        (("token", "add", "anna", "tests"), "", "already has a token"),
        (("token", "revoke", "anna", "other"), "", "has no token"),
    ],
)
def test_mistaken_command_changes_nothing(zipopt, tmp_path, words, typed, cause):
    add_accounts(tmp_path, "anna")
    status, printed = zipopt(*words, typed=typed)
    assert status == 2 and cause in printed
    assert zipopt("account", "list") == (0, "anna (tokens: tests)\n")


def test_backup_is_a_whole_archive_and_needs_one(zipopt, tmp_path):
    copy = tmp_path / "restored" / FILE_NAME
    copy.parent.mkdir()
    assert "no archive in this folder" in zipopt("backup", copy)[1]
    database = Database(tmp_path)
    with database.reading() as running_service:  # keeps the save in the write-ahead log
        running_service.execute("SELECT * FROM projects")
        project = Projects(database, PERSONAL).create(Draft(name="Kit", lines=[LINE]))
        assert zipopt("backup", copy)[0] == 0
    assert Projects(Database(copy.parent), PERSONAL).search() == [project]
    assert zipopt("backup", database.path)[0] == 2


def test_other_addresses_than_loopback_need_accounts(zipopt, monkeypatch):
    monkeypatch.setattr(server, "_listening", lambda *address: pytest.fail("it would have bound"))
    status, printed = zipopt("serve", "--host", "0.0.0.0")
    assert status == 2 and "zipopt account add" in printed


def test_port_in_use_is_explained(zipopt, personal):
    status, printed = zipopt("serve", "--port", personal.port)
    assert status == 2 and "choose another --port" in printed


def wait_demanded(throttle, name, address):
    try:
        throttle.attempt(name, address)
    except BusyError as error:
        return error.retry_after
    return 0


def test_failures_of_a_name_double_the_wait_up_to_a_limit():
    now, waits = 1000.0, []
    throttle = Throttle(lambda: now)
    for number in range(23):
        if wait := wait_demanded(throttle, "Anna", f"address {number}"):
            waits.append(wait)
            now += wait
    assert waits == [2, 4, 8, 16, 32, 64, 128, 256, 300]
    throttle.succeeded("anna", "address 0")
    assert wait_demanded(throttle, "anna", "address 0") == 0


def test_own_logins_do_not_pardon_an_address_that_guesses():
    throttle = Throttle(lambda: 1000.0)
    for number in range(20):
        throttle.attempt("insider", "here")
        throttle.succeeded("insider", "here")
        throttle.attempt(f"victim {number}", "here")
    assert wait_demanded(throttle, "one more", "here") == 2
    assert wait_demanded(throttle, "one more", "elsewhere") == 0
