"""What the routes share, and how each learns who is asking and in which language."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from zipopt.i18n import LANGUAGES, Catalogue, Language
from zipopt.service.archive.accounts import PERSONAL, Accounts, User
from zipopt.service.archive.database import Database
from zipopt.service.jobs.queue import JobQueue
from zipopt.service.limits import Limits
from zipopt.service.refusals import ForbiddenError, SignInError
from zipopt.service.throttle import Throttle

_ = Catalogue("service")

SESSION_COOKIE = "zipopt_session"
_TOKEN = HTTPBearer(auto_error=False, description="From «zipopt token add», once accounts exist.")


@dataclass
class Service:
    database: Database
    accounts: Accounts
    jobs: JobQueue
    throttle: Throttle
    limits: Limits
    shared: bool  # known to need accounts

    def is_personal(self) -> bool:
        """The first account may be added while the service runs; there is no way back."""
        self.shared = self.shared or self.accounts.exist()
        return not self.shared


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]


def language_of(request: Request) -> Language:
    """From `?lang=`, else from the Accept-Language header."""
    accepted = request.headers.get("accept-language", "").lower().split(",")
    wishes = [request.query_params.get("lang"), *(tag.strip()[:2] for tag in accepted)]
    return next((known for wish in wishes for known in LANGUAGES if known == wish), "en")


async def _language(
    request: Request,
    lang: Annotated[
        Language | None, Query(description="Of messages and documents. Else Accept-Language.")
    ] = None,
) -> Language:
    return lang or language_of(request)


def _visitor(
    request: Request,
    service: TheService,
    token: Annotated[HTTPAuthorizationCredentials | None, Depends(_TOKEN)],
) -> User | None:
    if service.is_personal():
        return PERSONAL
    if token:
        return service.accounts.holder_of(token.credentials)
    session = request.cookies.get(SESSION_COOKIE)
    # Another site can make a browser send its cookie, but not this header.
    if session and request.method != "GET" and "x-requested-with" not in request.headers:
        raise ForbiddenError(
            _("a request with a session cookie needs the X-Requested-With header. Use a token.")
        )
    return service.accounts.holder_of(session) if session else None


Visitor = Annotated[User | None, Depends(_visitor)]


async def signed_in(visitor: Visitor) -> User:
    if visitor is None:
        raise SignInError(_("sign in, or send a valid token as «Authorization: Bearer TOKEN»."))
    return visitor


TheUser = Annotated[User, Depends(signed_in)]
TheLanguage = Annotated[Language, Depends(_language)]
