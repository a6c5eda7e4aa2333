"""What can go wrong, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from zipopt.i18n import Catalogue, Language, Message, joined, render

_ = Catalogue("core")


@dataclass(frozen=True)
class Place:
    """A spot in the user's file, as the spreadsheet shows it. Any part may be unknown."""

    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None  # the spreadsheet's letters
    heading: str | None = None  # as the user typed it
    field: str | None = None  # the canonical key of the column or setting

    def describe(self) -> Message:
        pieces: list[object] = [self.file] if self.file else []
        if self.sheet:
            pieces.append(_("sheet «{sheet}»", sheet=self.sheet))
        if self.row is not None:
            pieces.append(_("row {row}", row=self.row))
        if self.heading or self.column:
            pieces.append(_("column «{heading}»", heading=self.heading or self.column))
        if self.column and self.row is not None:
            pieces.append(_("cell {column}{row}", column=self.column, row=self.row))
        return joined(pieces)


@dataclass(frozen=True)
class Problem:
    """An error or a warning: its cause and remedy, and its place if it has one."""

    message: Message
    place: Place | None = None

    def text(self, language: Language = "en") -> str:
        where = render(self.place.describe(), language) if self.place else ""
        what = render(self.message, language)
        return f"{where}: {what}" if where else what

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"Problem({self.text()!r})"


class ZipoptError(Exception):
    """Base of the errors that a user can mend. `problems` lists every one that was found."""

    def __init__(self, problems: Problem | Message | Iterable[Problem]) -> None:
        if isinstance(problems, Message):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def text(self, language: Language = "en") -> str:
        return "\n".join(problem.text(language) for problem in self.problems)

    def __str__(self) -> str:
        return self.text()


class InputError(ZipoptError, ValueError):
    """A bad form, setting or file (exit status 2)."""


class GoalError(ZipoptError):
    """No kit meets the goal (exit status 1). The problems say what can be reached."""
