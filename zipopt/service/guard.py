"""Checks on every request before it reaches a route, and safety headers on every response."""

import ipaddress
from urllib.parse import urlsplit

from fastapi import HTTPException, Request
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from zipopt.i18n import Catalogue
from zipopt.service.context import Service
from zipopt.service.limits import Limits
from zipopt.service.refusals import ForbiddenError, RefusalError, TooLargeError
from zipopt.service.responses import error_response

_ = Catalogue("service")

_SAFETY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


class Guard:
    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app = app
        self._service = service

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request, send = Request(scope), _with_safety_headers(scope, send)
        try:
            await self._check(request.headers)
        except RefusalError as refusal:
            return await error_response(request, refusal)(scope, receive, send)
        return await self._app(scope, _limited(receive, self._service.limits), send)

    async def _check(self, headers: Headers) -> None:
        host, limits = headers.get("host", ""), self._service.limits
        # A site can point its own name at 127.0.0.1. With accounts that gains it nothing.
        if not _names_loopback(host) and await run_in_threadpool(self._service.is_personal):
            message = _(
                "without accounts this service answers only as localhost or 127.0.0.1. "
                "To share it, add accounts with «zipopt account add»."
            )
            raise ForbiddenError(message)
        if headers.get("origin", f"http://{host}") not in (f"http://{host}", f"https://{host}"):
            message = _(
                "a request from another site is refused. If the service is behind a proxy, "
                "make the proxy pass on the Host header."
            )
            raise ForbiddenError(message)
        if int(headers.get("content-length", 0)) > limits.upload_bytes:
            raise _too_large(limits)


def _names_loopback(host: str) -> bool:
    try:
        return "@" not in host and is_loopback(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        return False


def _with_safety_headers(scope: Scope, send: Send) -> Send:
    caching = "no-store" if scope["path"].startswith("/api/") else "no-cache"

    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            MutableHeaders(scope=message).update({**_SAFETY_HEADERS, "Cache-Control": caching})
        await send(message)

    return sending


def _limited(receive: Receive, limits: Limits) -> Receive:
    """A body sent in chunks declares no length, so it is counted as it comes."""
    received = 0

    async def receiving() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limits.upload_bytes:
            # FastAPI lets only its own exception out of the reading of a body.
            raise HTTPException(TooLargeError.status, detail=_too_large(limits))
        return message

    return receiving


def _too_large(limits: Limits) -> TooLargeError:
    return TooLargeError(
        _(
            "the request is larger than this service's limit of {limit} MiB. Use the command "
            "line, or ask to raise --max-upload of the service.",
            limit=limits.upload_mb,
        )
    )
