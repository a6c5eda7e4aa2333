"""Binds the address and runs the service on it."""

import contextlib
import socket
from collections.abc import Callable

import uvicorn

from zipopt.errors import InputError, Place, Problem
from zipopt.i18n import Catalogue
from zipopt.service.app import create_app
from zipopt.service.archive.accounts import Accounts
from zipopt.service.archive.database import Database
from zipopt.service.guard import is_loopback
from zipopt.service.limits import Limits

_ = Catalogue("service")

_SHUTDOWN_SECONDS = 3


def run(
    database: Database, host: str, port: int, limits: Limits, announce: Callable[[str], None]
) -> None:
    """Serve until interrupted. `announce` gets the URL once connections are accepted."""
    shared = not is_loopback(host)
    if shared and not Accounts(database).exist():
        message = _(
            "other machines could reach {host}, so the service needs accounts. "
            "Add one with «zipopt account add NAME».",
            host=host,
        )
        raise InputError(Problem(message, Place(field="host")))
    config = uvicorn.Config(
        create_app(database, limits, shared=shared),
        log_level="warning",
        ws="none",
        server_header=False,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    with _listening(host, port) as listener, contextlib.suppress(KeyboardInterrupt):
        announce(f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}")
        uvicorn.Server(config).run([listener])


def _listening(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        message = _(
            "cannot listen on {host}, port {port} ({reason}). If zipopt is not running there "
            "already, choose another --port or --host.",
            host=host,
            port=port,
            reason=str(error.strerror).partition(" (while")[0],  # the rest repeats the address
        )
        raise InputError(message) from error
    # asyncio sets this only on sockets of its own making; without it small answers lag 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
