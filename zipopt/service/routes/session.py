"""Signing in and out of the page, and the page's texts: all that needs no account."""

from functools import cache
from pathlib import Path
from typing import Annotated

import polib
from fastapi import APIRouter, Request, Response
from pydantic import StringConstraints

from zipopt.i18n import Catalogue, Language
from zipopt.service.archive.accounts import SESSION_LIFE
from zipopt.service.archive.records import Name, Record
from zipopt.service.context import SESSION_COOKIE, TheLanguage, TheService, Visitor
from zipopt.service.refusals import SignInError

_ = Catalogue("service")

router = APIRouter(prefix="/session")

PAGE_CATALOGUES = Path(__file__).parent.parent / "static" / "locale"


class Credentials(Record):
    name: Name
    password: Annotated[str, StringConstraints(max_length=1000)]


@router.get("")
def session(visitor: Visitor, language: TheLanguage) -> dict[str, object]:
    return {
        "admitted": visitor is not None,
        "user": visitor.name if visitor else None,
        "language": language,
        "texts": _page_texts(language),
    }


@router.post("", status_code=204)
def sign_in(
    credentials: Credentials, request: Request, response: Response, service: TheService
) -> None:
    attempt = credentials.name, request.client.host if request.client else ""
    service.throttle.attempt(*attempt)
    secret = service.accounts.sign_in(credentials.name, credentials.password)
    if secret is None:
        raise SignInError(_("the name or the password is wrong."))
    service.throttle.succeeded(*attempt)
    response.set_cookie(
        SESSION_COOKIE,
        secret,
        max_age=int(SESSION_LIFE.total_seconds()),
        secure=request.url.scheme == "https",
        httponly=True,
        samesite="strict",
    )


@router.delete("", status_code=204)
def sign_out(request: Request, response: Response, service: TheService, visitor: Visitor) -> None:
    if visitor:
        service.accounts.sign_out(request.cookies.get(SESSION_COOKIE, ""))
    response.delete_cookie(SESSION_COOKIE)


@cache
def _page_texts(language: Language) -> dict[str, str]:
    path = PAGE_CATALOGUES / f"{language}.po"
    entries = polib.pofile(str(path)).translated_entries() if path.is_file() else []
    return {entry.msgid: entry.msgstr for entry in entries}
