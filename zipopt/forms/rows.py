"""Tells a table's lines from the rows between them: headings, captions, totals and notes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto

import numpy as np

from zipopt.arrays import Bools
from zipopt.forms.binding import Binding, Bound
from zipopt.forms.cells import Parsed
from zipopt.forms.grid import Cell, Fault, text_of
from zipopt.forms.headings import Fit, match_heading, normalised, spot_unit
from zipopt.forms.units import folded

_TOTAL = re.compile(
    r"(?:итого?|всего|общий итог|сумма|σ|(?:grand |sub-? ?)?totals?|sum)"
    r"(?: ?[:.,(].*| (?:по|на|за|для|в|с|без|for|of|in|by) .*|(?P<other> .*))?"
)
_TOTAL_BEGINNINGS = {"ито", "все", "общ", "сум", "gra", "sub", "tot", "sum"}
_NOTE = re.compile(
    r"\*|#|примечани|состав[ил]|провер|утвер|согласов|разработ|исполнител|начальник|руководител"
    r"|главный|подпись|дата|note|prepared|checked|approved|signed|date"
)
_PAGE_BREAK = re.compile(
    r"(?:продолжение|окончание)(?: (?:таблицы|табл\.|формуляра|формы)[ \d.]*)?"
    r"|(?:table \S+ )?\(?continued\)?"
)


class Role(Enum):
    LINE = auto()
    LAYOUT = auto()  # an empty row, a repeated heading or column numbers: nothing to lose
    SKIPPED = auto()  # a caption, a total or a note: the user is told


class RowSorter:
    """Whole columns pick out the few odd rows, and only those are looked at one by one."""

    def __init__(
        self, binding: Binding, body: Sequence[Sequence[Cell]], parsed: Mapping[str, Parsed]
    ) -> None:
        self.binding, self.body, self.parsed = binding, body, parsed
        self.bound = list(binding.bound.values())
        self.label = next((b for b in self.bound if b.field is binding.schema.label), None)
        self.height = len(body[0]) if body else 0
        self.flawed = self._flawed()
        sound = np.flatnonzero(~self.flawed)
        self.last_sound = int(sound[-1]) if len(sound) else self.height
        self.column_numbers: list[str] | None = None

    def roles(self) -> dict[int, Role]:
        """The rows that are not lines."""
        roles: dict[int, Role] = {}
        after_heading = {-1}
        for row in sorted({*np.flatnonzero(self.flawed).tolist(), *self._odd_labels()}):
            texts = [text_of(column[row]) for column in self.body]
            if not any(texts) or _PAGE_BREAK.fullmatch(folded(" ".join(texts))):
                roles[row] = Role.LAYOUT
                after_heading |= {row} if row - 1 in after_heading else set()
            elif self._is_heading(texts) or self._is_numbering(
                texts, row, row - 1 in after_heading
            ):
                roles[row] = Role.LAYOUT
                after_heading.add(row)
            elif self._is_total(texts, row) or self._is_remark(texts, row, row - 1 in roles):
                roles[row] = Role.SKIPPED
        return roles

    def _flawed(self) -> Bools:
        """Rows that have an error, lack a required cell, or have nothing at all."""
        schema, parsed = self.binding.schema, self.parsed
        groups = [[key] for key in parsed if schema.fields[key].required]
        groups += [list(parsed), [key for key in schema.any_of if key in parsed]]
        flawed = np.zeros(self.height, bool)
        for group in filter(None, groups):
            flawed |= np.all([parsed[key].empty for key in group], axis=0)
        for column in parsed.values():
            flawed[list(column.faults)] = True
        return flawed

    def _odd_labels(self) -> Iterator[int]:
        if self.label:
            labels = self.parsed[self.label.field.key].texts
            heading = self.binding.header.headings[self.label.index].parts
            odd = {
                text
                for text in set(labels)
                if len(text) < 3 or text in heading or text[:3].lower() in _TOTAL_BEGINNINGS
            }
            yield from (row for row, text in enumerate(labels) if text in odd) if odd else ()

    def _is_heading(self, texts: list[str]) -> bool:
        filled = [bound for bound in self.bound if texts[bound.index]]
        return len(filled) > 1 and all(self._heads(b, texts[b.index]) for b in filled)

    def _heads(self, bound: Bound, text: str) -> bool:
        """Whether a text says again what the column's heading says, with no other unit."""
        header = self.binding.header
        above = (text_of(header.sheet.columns[bound.index][row]) for row in header.rows)
        if normalised(text) in map(normalised, above):
            return True
        if not any(map(str.isalpha, text)) or text[0].isdigit():
            return False
        matches = match_heading(self.binding.schema, text)
        named = any(match.field is bound.field and match.fit > Fit.CLOSE for match in matches)
        unit, rest, unclear = spot_unit(bound.field, [text])
        only_unit = unit is not None and not any(map(str.isalnum, rest))
        return (named or only_unit) and not unclear and unit in (None, bound.unit)

    def _is_numbering(self, texts: list[str], row: int, after_heading: bool) -> bool:
        """«1 2 3 …», or «А Б 1 2 …». After a page break it may stand for the whole heading."""
        marks = [text.strip("().") for text in texts if text]
        numbers = [int(mark) for mark in marks if mark.isdecimal() and len(mark) < 4]
        letters = marks[: len(marks) - len(numbers)]
        if len(numbers) < 3 or not all(len(mark) == 1 and mark.isalpha() for mark in letters):
            return False
        if numbers != sorted(set(numbers)) or numbers[0] > 2:
            return False
        unbroken = numbers[-1] - numbers[0] == len(numbers) - 1
        with_gaps = not letters and numbers[-1] < 2 * len(self.body)  # columns were deleted
        signs = [unbroken, after_heading, bool(self.flawed[row])]
        if marks == self.column_numbers or (sum(signs) >= 2 and (unbroken or with_gaps)):
            self.column_numbers = marks
        return marks == self.column_numbers

    def _is_total(self, texts: list[str], row: int) -> bool:
        """A part may be called «Итого-1» or "Total station", but then it is a whole line."""
        first_words = next((text for text in texts if any(map(str.isalpha, text))), "")
        total = _TOTAL.fullmatch(folded(first_words))
        if not total:
            return False
        if any(self.parsed[b.field.key].texts[row] for b in self.bound if b.field.kind == "choice"):
            return not total["other"] and self._is_sum(row)
        return bool(self.flawed[row] or not total["other"])

    def _is_sum(self, row: int) -> bool:
        """Whether the row's figures are the sums of those above it."""
        columns = [self.parsed[b.field.key].numbers for b in self.bound if b.field.numeric]
        sums = [np.isclose(c[row], np.nansum(c[:row])) for c in columns if c[row] > 0]
        return row > 1 and len(sums) > 1 and all(sums)

    def _is_remark(self, texts: list[str], row: int, after_gap: bool) -> bool:
        """A caption, a note or a signature: words, with no figure in any field's column."""
        if self.binding.header.sheet.records or not self.flawed[row]:
            return False
        filled = [bound for bound in self.bound if texts[bound.index]]
        if any(isinstance(self.body[bound.index][row], Fault) for bound in filled):
            return False
        if any(self._has_value(bound, row) for bound in filled):
            return False
        is_note = _NOTE.match(folded(next(filter(None, texts))))
        return len(filled) <= 1 or bool(is_note) or (row > self.last_sound and after_gap)

    def _has_value(self, bound: Bound, row: int) -> bool:
        parsed, cell = self.parsed[bound.field.key], self.body[bound.index][row]
        if bound.field.numeric:
            typed = isinstance(cell, int | float) or re.fullmatch(
                r"-?[\d ]+[.,]?\d*", text_of(cell)
            )
            return bool(typed or parsed.numbers[row] > 0)
        return bound.field.kind == "choice" and bool(parsed.texts[row])
