"""JSON, files and errors as HTTP responses."""

import logging
import re
import sqlite3
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from starlette.exceptions import HTTPException
from typing_extensions import TypedDict  # pydantic refuses typing's own before Python 3.12

from zipopt.errors import InputError, Place, Problem, ZipoptError
from zipopt.i18n import Catalogue, Language
from zipopt.reports import json_text
from zipopt.reports.output import MEDIA_TYPES
from zipopt.service.context import language_of
from zipopt.service.refusals import (
    BusyError,
    FailureError,
    NotFoundError,
    RefusalError,
    SignInError,
)

_ = Catalogue("service")
_log = logging.getLogger(__name__)

JSON = "application/json"
_NOT_IN_FILE_NAMES = re.compile(r'[\x00-\x1f\x7f<>:"/\\|?*]')


class ErrorJson(TypedDict):
    """The command line's error. `error` is "input", "goal", or one of the service's own kinds."""

    error: str
    message: str
    problems: list[json_text.ProblemJson]


def download(content: bytes, name: str, extension: str) -> Response:
    file_name = quote(f"{_NOT_IN_FILE_NAMES.sub('_', name)[:100]}.{extension}", safe="")
    return Response(
        content,
        media_type=MEDIA_TYPES.get(extension, "application/octet-stream"),
        headers={"Content-Disposition": f"attachment; filename*=UTF-8''{file_name}"},
    )


def error_document(error: ZipoptError, language: Language) -> ErrorJson:
    document = json_text.error_document(error, language)
    kind = error.kind if isinstance(error, RefusalError) else document["error"]
    return {**document, "error": kind}


def error_response(request: Request, cause: Exception) -> Response:
    """Any exception as a JSON error in the caller's language."""
    error = _explained(cause)
    status = error.status if isinstance(error, RefusalError) else HTTPStatus.UNPROCESSABLE_ENTITY
    if isinstance(cause, HTTPException):
        status = HTTPStatus(cause.status_code)
    response = Response(
        json_text.dumps(error_document(error, language_of(request))), status, media_type=JSON
    )
    if isinstance(error, BusyError):
        response.headers["Retry-After"] = str(error.retry_after)
    if isinstance(error, SignInError):
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _explained(error: Exception) -> ZipoptError:
    match error:
        case ZipoptError():
            return error
        case HTTPException(detail=ZipoptError() as refusal):
            return refusal
        case HTTPException(status_code=HTTPStatus.NOT_FOUND | HTTPStatus.METHOD_NOT_ALLOWED):
            return NotFoundError(_("there is no such route. /openapi.json lists them."))
        case HTTPException() | UnicodeError():
            return InputError(_("cannot read the request. Send JSON in UTF-8, or a form's file."))
        case RequestValidationError() | ValidationError():
            # A cell that fits none of its types fails once for each.
            return InputError(dict.fromkeys(map(_problem, error.errors())))
    _log.error("A request failed", exc_info=error)
    if isinstance(error, sqlite3.Error):
        message = _("the archive failed ({reason}). Nothing was changed.", reason=str(error))
        return FailureError(message)
    return FailureError(_("the request failed. The service's log has the cause."))


def _problem(failure: Mapping[str, Any]) -> Problem:
    """pydantic words its errors in English only."""
    path, row = list(failure["loc"]), None
    if path[:1] in (["body"], ["query"], ["path"]):
        del path[0]
    if failure["type"] == "json_invalid" or not path:
        return Problem(_("the request's body must be a JSON object. Check its syntax."))
    if "lines" in path[:-1]:
        at = path.index("lines") + 1
        path, row = path[: at + 2], int(path[at]) + 1
    key = ".".join(map(str, path))
    message = {
        "missing": _("«{key}» is required.", key=key),
        "extra_forbidden": _("«{key}» is not known here. /openapi.json lists the keys.", key=key),
    }.get(
        failure["type"],
        _(
            "«{key}» cannot be «{value}». /openapi.json gives its type and range.",
            key=key,
            value=str(failure.get("input"))[:50],
        ),
    )
    return Problem(message, Place(row=row, field=str(path[-1])))
