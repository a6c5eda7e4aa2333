"""Types of the values of flags, with messages in both languages."""

import difflib
import math
import re
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import NoReturn

import click

from zipopt.errors import InputError, Place, Problem
from zipopt.i18n import Catalogue, Message, joined

_ = Catalogue("cli")

_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


class UsageError(InputError):
    """A mistake in the command line itself: its message ends with a pointer to --help."""


def with_suggestion(message: Message, typed: str, known: Iterable[str]) -> Message:
    near = difflib.get_close_matches(typed, list(known), n=1)
    return joined((message, _("Did you mean {name}?", name=near[0])), " ") if near else message


def name_of(parameter: click.Parameter) -> str:
    """As the user types it, or as the usage line shows it."""
    if isinstance(parameter, click.Option):
        return max(parameter.opts, key=len)
    return parameter.human_readable_name


def _refuse(value: object, parameter: click.Parameter | None, expected: Message) -> NoReturn:
    flag = name_of(parameter) if parameter else ""
    message = _(
        "{flag} must be {expected}, not «{value}».", flag=flag, expected=expected, value=value
    )
    raise UsageError(Problem(message, Place(field=flag.lstrip("-").replace("-", "_").lower())))


class _Number(click.ParamType[float]):
    """0.95, 0,95, 1 500 000 and 1e6; for a share, 95% too."""

    name = "number"

    def __init__(self, *, share: bool = False) -> None:
        self._share = share

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        text = re.sub(r"[\s_]", "", str(value))
        percent = self._share and text.endswith("%")
        text = text.removesuffix("%") if percent else text
        if _AMBIGUOUS.fullmatch(text) and not percent:
            either = {"whole": text.replace(",", ""), "fraction": text.replace(",", ".")}
            _refuse(value, param, _("written as {whole} or as {fraction}", **either))
        text = text.replace(",", "" if _GROUPED.fullmatch(text) and not percent else ".")
        if not _DECIMAL.fullmatch(text) or math.isinf(float(text)):
            _refuse(value, param, _("a number"))
        return float(Decimal(text) / 100) if percent else float(text)


class Whole(click.ParamType[int]):
    """A whole number within limits."""

    name = "integer"

    def __init__(self, least: int = 0, most: int = 2**63 - 1) -> None:
        self._least, self._most = least, most

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> int:
        text = re.sub(r"[\s_]", "", str(value))
        if not re.fullmatch(r"[+-]?\d{1,30}", text) or not self._least <= int(text) <= self._most:
            expected = _(
                "a whole number from {least:,} to {most:,}", least=self._least, most=self._most
            )
            _refuse(value, param, expected)
        return int(text)


class OneOf(click.ParamType[str]):
    """One of some words, in any letter case."""

    def __init__(self, choices: Iterable[str]) -> None:
        self.choices = tuple(choices)
        self.name = "|".join(self.choices)

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> str:
        for choice in self.choices:
            if choice.casefold() == str(value).casefold():
                return choice
        _refuse(value, param, _("one of: {choices}", choices=", ".join(self.choices)))


class _Path(click.ParamType[Path]):
    """Whoever opens it says what is wrong with it."""

    name = "path"

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> Path:
        if not str(value).strip():
            _refuse(value, param, _("the name of a file or a folder"))
        return Path(str(value))


NUMBER = _Number()
SHARE = _Number(share=True)
PATH = _Path()
