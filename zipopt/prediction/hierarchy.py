"""Finds each row's parent, from a column of parents or of levels."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from relcore.tree import TOP
from zipopt.arrays import Ints
from zipopt.errors import Problem
from zipopt.i18n import Catalogue, Message
from zipopt.prediction.tables import Located, at_rows, require_none

_ = Catalogue("prediction")

_TWINS = str.maketrans("авсекмнортх", "abcekmhoptx")
_RANGE = re.compile(r"([^\W\d]+)(\d{1,6})\s*(?:[-–—…]|\.{2,3})\s*(?:\1)?(\d{1,6})")
_LIST = re.compile(r"\s*[,;]\s*")
_SEVERAL = re.compile(r"[-–—…,;]|\.\.")
_LONGEST_RANGE = 10_000
_MOST_SUGGESTED = 20


def comparable(text: str) -> str:
    """А1 typed in Cyrillic is A1."""
    text = text.casefold()
    return text if text.isascii() else text.translate(_TWINS)


def expanded(designator: str) -> list[str]:
    """«R1-R3, R7» as R1, R2, R3 and R7."""
    if not _SEVERAL.search(designator):
        return [designator]
    singles = []
    for item in filter(None, _LIST.split(designator)):
        span = _RANGE.fullmatch(item)
        if span and 0 < int(span[3]) - int(span[2]) < _LONGEST_RANGE:
            singles += [f"{span[1]}{n}" for n in range(int(span[2]), int(span[3]) + 1)]
        else:
            singles.append(item)
    return singles


class Directory:
    """Finds rows by designator, else by name or part number, or by a path such as A1/A2/R5."""

    def __init__(self, columns: Sequence[Sequence[str]], parent: Ints) -> None:
        self.columns, self.parent = columns, parent
        self._indexes: dict[int, dict[str, list[int]]] = {}
        self._within: dict[str, dict[int, list[int]]] = {}

    def called(self, name: str) -> list[int]:
        name = comparable(name)
        found = (self._index(column).get(name) for column in range(len(self.columns)))
        return next(filter(None, found), [])

    def find(self, path: str) -> list[int]:
        if (rows := self.called(path)) or "/" not in path:
            return rows
        above, _slash, name = (piece.strip() for piece in path.rpartition("/"))
        if name not in self._within:
            self._within[name] = {}
            for row in self.called(name):
                self._within[name].setdefault(int(self.parent[row]), []).append(row)
        return [row for holder in self.find(above) for row in self._within[name].get(holder, ())]

    def refusal(self, path: str, rows: Sequence[int], table: Located, suggest: bool) -> Message:
        """Why a path does not name exactly one row."""
        if rows:
            return _(
                "«{name}» names several rows ({rows}). Give a path through its assembly, such as "
                "A1/{name}.",
                name=path,
                rows=", ".join(str(table.place(row).row) for row in rows[:5]),
            )
        near = get_close_matches(path, self._spellings, 1) if suggest else []
        if near:
            return _("no row is called «{name}». Is it «{near}»?", name=path, near=near[0])
        return _("no row is called «{name}». Add that row, or correct the name.", name=path)

    def forget(self) -> None:
        """Call it when parents have changed."""
        self._within.clear()

    @cached_property
    def _spellings(self) -> list[str]:
        return list(dict.fromkeys(text for column in self.columns for text in column))[:5000]

    def _index(self, column: int) -> dict[str, list[int]]:
        if column not in self._indexes:
            index = self._indexes[column] = {}
            for row, name in enumerate(map(comparable, self.columns[column])):
                index.setdefault(name, []).append(row)
            index.pop("", None)
            if column == 0:
                several = [(name, [*index[name]]) for name in filter(_SEVERAL.search, index)]
                for name, rows in several:
                    for single in set(expanded(name)) - {name}:
                        index.setdefault(single, []).extend(rows)
        return self._indexes[column]


def parents_by_name(parents: Sequence[str], names: Sequence[Sequence[str]], table: Located) -> Ints:
    """`names` are the columns that a parent may be called by, the designators first."""
    parent = np.full(len(parents), TOP)
    directory = Directory(names, parent)
    children: dict[str, list[int]] = {}
    for row, path in enumerate(parents):
        children.setdefault(path, []).append(row)
    pending = {path: rows for path, rows in children.items() if path.strip("-–—")}
    # A path can be followed only when the rows on it know their own parents.
    while settled := {
        path: found[0] for path in pending if len(found := directory.find(path)) == 1
    }:
        shortest = min(path.count("/") for path in settled)
        for path, row in settled.items():
            if path.count("/") == shortest:
                parent[pending.pop(path)] = row
        directory.forget()
    problems: list[Problem] = []
    for count, (path, rows) in enumerate(pending.items()):
        message = directory.refusal(path, directory.find(path), table, count < _MOST_SUGGESTED)
        problems += at_rows(table, rows, "parent", message)
    require_none(problems)
    return parent


def parents_by_level(levels: Sequence[str], table: Located) -> Ints:
    """A row belongs to the closest row above it that is one level higher."""
    depth_of = _depths(set(levels))
    unclear = _("give the level as a whole number, or as an outline number such as 1.2.3.")
    require_none(
        at_rows(
            table, (i for i, text in enumerate(levels) if text not in depth_of), "level", unclear
        )
    )
    top, path = min(depth_of.values()), list[int]()
    parent, orphans = [], []
    for row, text in enumerate(levels):
        depth = depth_of[text] - top
        if depth > len(path):
            orphans.append(row)
            path += [row] * (depth - len(path)) if depth < 1000 else []
        del path[depth:]
        parent.append(path[-1] if path else TOP)
        path.append(row)
    message = _("no row above is one level higher, so this row has no parent. Check the levels.")
    require_none(at_rows(table, orphans, "level", message))
    return np.array(parent, dtype=np.int64)


def _depths(levels: set[str]) -> dict[str, int]:
    plain = {text: re.sub(r"^\.+|[.,]0*$", "", text) for text in levels}
    steps = {
        text: re.split("[.,]", digits)
        for text, digits in plain.items()
        if re.fullmatch(r"[0-9]{1,9}(?:[.,][0-9]+)*", digits)
    }
    outline = any(len(numbers) > 1 for numbers in steps.values())
    return {text: len(numbers) if outline else int(numbers[0]) for text, numbers in steps.items()}
