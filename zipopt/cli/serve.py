"""The service and its upkeep: `serve`, `account`, `token` and `backup`."""

import getpass
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from zipopt.cli.framework import Group, command, option
from zipopt.cli.session import Session
from zipopt.cli.values import PATH, Whole
from zipopt.errors import InputError, Place, Problem
from zipopt.i18n import Catalogue, Message
from zipopt.service.limits import Limits

if TYPE_CHECKING:
    from zipopt.service.archive.accounts import Accounts
    from zipopt.service.archive.database import Database

_ = Catalogue("serve")

_data = option(
    "--data",
    type=PATH,
    metavar="DIR",
    default=lambda: os.environ.get("ZIPOPT_DATA") or Path.home() / ".zipopt",
    help=_("The archive's folder. Default: ZIPOPT_DATA, else .zipopt in your home folder."),
)
_name = click.argument("name")
_label = click.argument("label")


@command(
    _("Start the workbench for the browser, the HTTP API and the project archive."),
    _("With no accounts it is a personal tool on this machine. Any other --host needs accounts."),
    examples=("zipopt serve", "zipopt serve --port 8080 --data archive"),
    extra="web",
)
@option(
    "--port",
    type=Whole(0, 65535),
    metavar="N",
    default=8000,
    help=_("The port. Default: 8000; 0 takes a free one."),
)
@option(
    "--host",
    metavar="ADDRESS",
    default="127.0.0.1",
    help=_("The address to listen on. Default: 127.0.0.1, this machine only."),
)
@_data
@option(
    "--max-upload",
    type=Whole(1, 4096),
    metavar="MIB",
    default=Limits.upload_mb,
    help=_("The largest request, in MiB. Default: {size}.", size=Limits.upload_mb),
)
@option(
    "--time-limit",
    type=Whole(1, 86400),
    metavar="S",
    default=int(Limits.solve_seconds),
    help=_("The longest calculation, in seconds. Default: {time:g}.", time=Limits.solve_seconds),
)
def serve(
    session: Session, port: int, host: str, data: Path, max_upload: int, time_limit: int
) -> None:
    from zipopt.service.archive.database import Database
    from zipopt.service.server import run

    database = Database(data)

    def announce(url: str) -> None:
        session.tell(_("Open {url} in a browser. Ctrl+C stops the service.", url=url))
        session.tell(_("The archive: {path}", path=str(database.path)))

    run(database, host, port, Limits(max_upload, time_limit), announce)


@command(
    _("Add an account."),
    _("The password is asked for, or read from stdin. The first account takes over the projects."),
    extra="web",
)
@_name
@_data
def add_account(session: Session, name: str, data: Path) -> None:
    from zipopt.service.archive.accounts import Accounts
    from zipopt.service.archive.database import Database

    database = Database(data)
    adopted = Accounts(database).add(name, _new_password(session))
    session.tell(_("The account «{name}» is added.", name=name))
    # A mistyped --data makes a new archive, which the service would never read.
    session.tell(_("The archive: {path}", path=str(database.path)))
    if adopted:
        session.tell(_("It now owns the projects saved without accounts: {count}.", count=adopted))


@command(_("Set a new password, which also enables a disabled account."), extra="web")
@_name
@_data
def set_password(session: Session, name: str, data: Path) -> None:
    _accounts(data).set_password(name, _new_password(session))
    session.tell(_("«{name}» has a new password, and is signed out of all browsers.", name=name))


@command(_("Disable an account, and end its sessions and tokens."), extra="web")
@_name
@option("--heir", metavar="NAME", help=_("The account that takes over its projects."))
@_data
def disable_account(session: Session, name: str, heir: str | None, data: Path) -> None:
    _accounts(data).disable(name, heir)
    session.tell(_("The account «{name}» is disabled.", name=name))


@command(_("List the accounts and their tokens."), extra="web")
@_data
def list_accounts(session: Session, data: Path) -> None:
    for found in _accounts(data).all():
        line: Message | str = found.name
        if not found.enabled:
            line = _("{name} (disabled)", name=found.name)
        elif found.tokens:
            line = _("{name} (tokens: {labels})", name=found.name, labels=", ".join(found.tokens))
        print(session.text(line))


@command(_("Print a new API token of an account. It is shown only once."), extra="web")
@_name
@_label
@_data
def add_token(session: Session, name: str, label: str, data: Path) -> None:
    print(_accounts(data).add_token(name, label))


@command(_("Revoke an API token."), extra="web")
@_name
@_label
@_data
def revoke_token(session: Session, name: str, label: str, data: Path) -> None:
    _accounts(data).revoke_token(name, label)
    session.tell(_("The token «{label}» is revoked.", label=label))


@command(
    _("Copy the service's archive into one file, even while the service runs."),
    _("To restore, put the file into an empty folder as archive.sqlite3, and serve that folder."),
    examples=("zipopt backup monday.sqlite3",),
    extra="web",
)
@click.argument("file", type=PATH)
@_data
def backup(session: Session, file: Path, data: Path) -> None:
    _existing_database(data).back_up(file)
    session.tell(_("The archive is copied to {path}.", path=str(file)))


account = Group(
    "account",
    summary=_("Manage the service's accounts."),
    examples=("zipopt account add ivanova",),
    commands={
        "add": add_account,
        "list": list_accounts,
        "password": set_password,
        "disable": disable_account,
    },
)
token = Group(
    "token",
    summary=_("Manage the tokens of the service's API."),
    examples=("zipopt token add ivanova scripts",),
    commands={"add": add_token, "revoke": revoke_token},
)


def _existing_database(data: Path) -> "Database":
    from zipopt.service.archive.database import FILE_NAME, Database

    if not (data / FILE_NAME).is_file():
        message = _("there is no archive in this folder. Give the service's folder with --data.")
        raise InputError(Problem(message, Place(file=str(data))))
    return Database(data)


def _accounts(data: Path) -> "Accounts":
    from zipopt.service.archive.accounts import Accounts

    return Accounts(_existing_database(data))


def _new_password(session: Session) -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass(session.text(_("Password:")) + " ")
    if password != getpass.getpass(session.text(_("Once more:")) + " "):
        raise InputError(_("the two passwords differ. Nothing was changed."))
    return password
