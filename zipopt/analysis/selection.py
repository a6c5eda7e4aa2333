"""Picks lines of a form by name, pattern, number or strategy."""

import difflib
import re
from collections.abc import Iterable

import numpy as np

from zipopt.arrays import Bools
from zipopt.errors import InputError, Place, Problem
from zipopt.i18n import Catalogue, Message
from zipopt.model.parts import PartsList

_ = Catalogue("analysis")

_NUMBERS = re.compile(r"\d{1,9}(-\d{1,9})?([,;]\d{1,9}(-\d{1,9})?)*")
_STRATEGY = re.compile(r"(?:strategy|стратегия)=(\d{1,9})")
_NAMES_SEARCHED = 5000  # for the nearest name; the search is slow


def plain(text: str) -> str:
    """A name without the differences of case and spacing that come from retyping it."""
    return " ".join(text.split()).casefold()


def select_lines(parts: PartsList, selectors: Iterable[str]) -> Bools:
    """The lines that any selector picks. Each must pick some.

    A selector is tried as a name or part number, as line numbers from 1 (`2,5-9`), as
    `strategy=2`, and as a pattern in which `*` is any text and `?` any character.
    """
    labels = [[plain(text) for text in texts] for texts in (parts.names, parts.part_numbers or ())]
    labels = [texts for texts in labels if texts]
    chosen, problems = np.zeros(len(parts), dtype=np.bool_), []
    for selector in selectors:
        picked = _pick(parts, labels, plain(selector))
        if not picked.any():
            place = Place(file=parts.origin.file, field="lines")
            problems.append(Problem(_no_match(parts, labels[0], selector), place))
        chosen |= picked
    if problems:
        raise InputError(problems)
    return chosen


def _pick(parts: PartsList, labels: list[list[str]], selector: str) -> Bools:
    def matching(pattern: str) -> Bools:
        test = re.compile(pattern).fullmatch
        found = [[bool(text and test(text)) for text in texts] for texts in labels]
        return np.asarray(np.any(found, axis=0))

    literal, compact = re.escape(selector), selector.replace(" ", "")
    if (named := matching(literal)).any():
        return named
    if _NUMBERS.fullmatch(compact):
        return _numbered(len(parts), compact)
    if strategy := _STRATEGY.fullmatch(compact):
        return np.asarray(parts["strategy"] == int(strategy[1]))
    return matching(re.sub(r"(\\\*)+", ".*", literal).replace(r"\?", "."))


def _numbered(count: int, spans: str) -> Bools:
    """Nothing if any number is outside the form, so that a slip is not half obeyed."""
    picked = np.zeros(count, dtype=np.bool_)
    for span in re.split("[,;]", spans):
        ends = [int(number) for number in span.split("-")]
        if not 1 <= ends[0] <= ends[-1] <= count:
            return np.zeros_like(picked)
        picked[ends[0] - 1 : ends[-1]] = True
    return picked


def _no_match(parts: PartsList, names: list[str], selector: str) -> Message:
    if near := difflib.get_close_matches(plain(selector), names[:_NAMES_SEARCHED], n=1):
        name = parts.names[names.index(near[0])]
        return _("no line matches «{text}». Did you mean «{name}»?", text=selector, name=name)
    return _(
        "no line matches «{text}». Give a name, a part number, a pattern with *, "
        "line numbers from 1 to {count} (such as 2,5-9), or strategy=N.",
        text=selector,
        count=len(parts),
    )
