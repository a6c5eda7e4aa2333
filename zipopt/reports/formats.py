"""The format that an output's name asks for."""

from collections.abc import Sequence
from pathlib import Path

from zipopt.errors import InputError, Place, Problem
from zipopt.i18n import Catalogue, Message

_ = Catalogue("documents")


def extension(path: Path) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    return "html" if suffix == "htm" else suffix


def require_format(path: Path, formats: Sequence[str]) -> str:
    """The path's format, if it is one of these."""
    if extension(path) not in formats:
        raise InputError(Problem(other_format(formats), Place(file=str(path))))
    return extension(path)


def other_format(formats: Sequence[str]) -> Message:
    return _(
        "this result cannot be written in that format. End the name with one of: {known}.",
        known=", ".join(f".{known}" for known in formats),
    )
