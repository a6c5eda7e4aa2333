"""Strict JSON as bytes, and the document of an error."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from typing import Literal, cast

import orjson
from typing_extensions import TypedDict  # pydantic refuses typing's own before Python 3.12

from zipopt.errors import GoalError, InputError, Place, Problem, ZipoptError
from zipopt.i18n import Language, render

# Python's own escapes of all other characters are those of JSON, and much faster.
_ESCAPED_OTHERWISE = re.compile(r"[\x80-\xff\U00010000-\U0010ffff]")


class ProblemJson(TypedDict):
    text: str  # the place and the message
    message: str
    file: str | None
    sheet: str | None
    row: int | None
    column: str | None
    heading: str | None
    field: str | None


class ErrorJson(TypedDict):
    error: Literal["input", "goal", "internal"]
    message: str
    problems: list[ProblemJson]


def dumps(document: Mapping[str, object], *, ascii_only: bool = False) -> bytes:
    """One line of UTF-8, or of ASCII with escapes, which no legacy encoding can spoil."""
    try:
        content = orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE)
    except orjson.JSONEncodeError:  # a file name that is not Unicode has lone surrogates
        return json.dumps(document, allow_nan=False).encode() + b"\n"
    if not ascii_only or content.isascii():
        return content
    text = _ESCAPED_OTHERWISE.sub(lambda found: json.dumps(found[0])[1:-1], content.decode())
    return text.encode("ascii", "backslashreplace")


def problem_documents(problems: Iterable[Problem], language: Language) -> list[ProblemJson]:
    return [
        cast(
            ProblemJson,
            {
                "text": problem.text(language),
                "message": render(problem.message, language),
                **vars(problem.place or Place()),
            },
        )
        for problem in problems
    ]


def error_document(error: ZipoptError, language: Language) -> ErrorJson:
    """`message` is the first problem; `problems` has them all."""
    problems = problem_documents(error.problems, language)
    document: ErrorJson = {
        "error": "internal",
        "message": problems[0]["text"],
        "problems": problems,
    }
    if isinstance(error, InputError):
        document["error"] = "input"
    elif isinstance(error, GoalError):
        document["error"] = "goal"
    return document


def finite(value: float | None) -> float | None:
    """Strict JSON has no NaN or infinity: such a figure is null."""
    return float(value) if value is not None and math.isfinite(value) else None
