"""The ASGI application."""

import mimetypes
import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import APIRouter, Depends, FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from pydantic import ValidationError
from starlette.exceptions import HTTPException

from zipopt.errors import ZipoptError
from zipopt.service import tasks
from zipopt.service.archive.accounts import Accounts
from zipopt.service.archive.database import Database
from zipopt.service.context import Service, signed_in
from zipopt.service.guard import Guard
from zipopt.service.jobs.queue import JobQueue
from zipopt.service.limits import Limits
from zipopt.service.responses import ErrorJson, error_response
from zipopt.service.routes import calculations, jobs, page, projects, session
from zipopt.service.throttle import Throttle
from zipopt.version import __version__

STATIC = Path(__file__).parent / "static"
_FORESEEN = (
    ZipoptError,
    HTTPException,
    RequestValidationError,
    ValidationError,
    UnicodeError,
    sqlite3.Error,
)


def create_app(database: Database, limits: Limits, *, shared: bool = False) -> FastAPI:
    """`shared` demands signing in, whatever the archive holds."""
    queue = JobQueue(limits, tasks.warm_up)
    service = Service(database, Accounts(database), queue, Throttle(), limits, shared)

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        queue.open()
        yield
        queue.close()

    app = FastAPI(
        title="zipopt",
        version=__version__,
        description=(
            "Spare-parts kits, reliability prediction and the project archive. This service takes "
            f"requests of up to {limits.upload_mb} MiB, and stops a calculation after "
            f"{limits.solve_seconds:g} s."
        ),
        docs_url=None,  # both viewers load their scripts from the internet
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        lifespan=lifespan,
    )
    app.state.service = service
    app.add_middleware(Guard, service=service)
    for kind in (*_FORESEEN, Exception):
        app.add_exception_handler(kind, error_response)
    app.include_router(session.router, prefix="/api/page", include_in_schema=False)
    app.include_router(_private_routes(), prefix="/api")
    _add_page(app)
    return app


def _private_routes() -> APIRouter:
    router = APIRouter(
        dependencies=[Depends(signed_in)],
        responses={"4XX": {"model": ErrorJson, "description": "Why the request was refused."}},
    )
    for subject in (calculations, jobs, projects):
        router.include_router(subject.router)
    router.include_router(page.router, prefix="/page", include_in_schema=False)
    return router


def _add_page(app: FastAPI) -> None:
    # The Windows registry often calls .js plain text, which browsers refuse to run as a module.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app.mount("/static", StaticFiles(directory=STATIC))

    @app.get("/", include_in_schema=False)
    async def index() -> FileResponse:
        return FileResponse(STATIC / "index.html")
