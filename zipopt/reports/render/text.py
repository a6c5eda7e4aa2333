"""Messages, figures and users' text as runs of plain, lowered and raised characters."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from zipopt.i18n import Language, Message, render
from zipopt.reports.document import Cell, Figure, Formula, Table
from zipopt.reports.numbers import GENERAL, Number, NumberFormat

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
# A subscript follows a symbol of one letter, so that a key such as unit_cost is left alone.
_MARKUP = re.compile(
    r"(?:(?<=(?<!\w)[^\W\d_])|(?<=(?<!\w)[ΣΔ][^\W\d_]))_(\([^()]*\)|[^\W_]+)"
    r"|\^(\([^()]*\)|[-−]?[^\W_]+)"
)
_DOUBLE_STOP = re.compile(r"(?<=\w)\.\.(?= |$)")  # a sentence that ends in «руб.»
# Users' text has lost its control characters, so two of them can stand in for the marks.
_HIDE_MARKS = str.maketrans("_^", "\x01\x02")
_SHOW_MARKS = str.maketrans("\x01\x02", "_^")
_RAISED = str.maketrans("0123456789−-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")


class Run(NamedTuple):
    text: str
    script: Literal["", "sub", "sup"] = ""


def printable(text: str) -> str:
    """The text on one line, without what XML cannot hold."""
    if text.isprintable():
        return text
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", _UNPRINTABLE.sub(" ", text))


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def flattened(runs: list[Run]) -> str:
    """The runs for a place that has no styles."""
    return "".join(text.translate(_RAISED) if script == "sup" else text for text, script in runs)


class Typesetter:
    """Sets cells in one language. Users' text is cut to `longest` characters."""

    def __init__(
        self, language: Language, labels: Mapping[object, str] | None = None, longest: int = 300
    ) -> None:
        self.language = language
        self.labels = labels or {}
        self.longest = longest

    def runs(self, cell: Cell, number_format: NumberFormat | None = None) -> list[Run]:
        if cell is None:
            return []
        if isinstance(cell, str):
            return [Run(self.verbatim(cell))] if cell else []
        if isinstance(cell, Message):
            return _parse(render(self._prepared(cell), self.language))
        number = cell if isinstance(cell, Number) else Number(cell, number_format or GENERAL)
        return _parse(number.format.show(number.value, self.language))

    def plain(self, cell: Cell, number_format: NumberFormat | None = None) -> str:
        return flattened(self.runs(cell, number_format))

    def verbatim(self, text: str) -> str:
        return shortened(printable(text), self.longest)

    def _prepared(self, message: Message) -> Message:
        values = {name: self._value(value) for name, value in message.values.items()}
        return Message(message.domain, message.template, values)

    def _value(self, value: object) -> object:
        if isinstance(value, str):
            return self.verbatim(value).translate(_HIDE_MARKS)
        if isinstance(value, Message):
            return self._prepared(value)
        if isinstance(value, Number):
            return value.format.show(value.value, self.language)
        if isinstance(value, Table | Figure | Formula):
            return self.labels[value]
        return value


def _parse(markup: str) -> list[Run]:
    tidy = _DOUBLE_STOP.sub(".", markup).replace(" — ", "\xa0— ")  # no line starts with a dash
    pieces = _MARKUP.split(tidy)
    runs = []
    for index, piece in enumerate(pieces):
        if piece and index % 3 == 0:
            runs.append(Run(piece.translate(_SHOW_MARKS)))
        elif piece:
            inner = piece.removeprefix("(").removesuffix(")").translate(_SHOW_MARKS)
            runs.append(Run(inner, "sub" if index % 3 == 1 else "sup"))
    return runs
