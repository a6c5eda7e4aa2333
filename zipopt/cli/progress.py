"""Shows the progress of a long run on stderr, and nothing for a short one."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from zipopt.i18n import Message
from zipopt.progress import Progress

if TYPE_CHECKING:
    import rich.progress

_BAR_AFTER_S = 0.7
_FIRST_LINE_AFTER_S = 3.0
_LINE_EVERY_S = 10.0

Wording = Callable[[Message], str]


@contextmanager
def show_progress(stream: TextIO, text: Wording, stage: Message) -> Iterator[Progress]:
    """A bar on a terminal; in a log, a line now and then."""
    if not stream.isatty():
        yield _Lines(stream, text)
        return
    bar = _Bar(stream, text, stage)
    timer = threading.Timer(_BAR_AFTER_S, bar.open)
    timer.start()
    try:
        yield bar
    finally:
        timer.cancel()
        timer.join()
        bar.close()


class _Lines:
    def __init__(self, stream: TextIO, text: Wording) -> None:
        self._stream, self._text = stream, text
        self._due = time.monotonic() + _FIRST_LINE_AFTER_S

    def __call__(self, stage: Message, done: float | None) -> None:
        if time.monotonic() >= self._due:
            share = "..." if done is None else f": {done:.0%}"
            print(self._text(stage) + share, file=self._stream, flush=True)
            self._due = time.monotonic() + _LINE_EVERY_S


class _Bar:
    def __init__(self, stream: TextIO, text: Wording, stage: Message) -> None:
        self._stream, self._text = stream, text
        self._state: tuple[Message, float | None] = (stage, None)
        self._bar: rich.progress.Progress | None = None

    def __call__(self, stage: Message, done: float | None) -> None:
        self._state = stage, done
        if self._bar:
            task = self._bar.tasks[0]
            task.total = None if done is None else 1.0
            self._bar.update(task.id, description=self._text(stage), completed=done or 0)

    def open(self) -> None:
        from rich import progress
        from rich.console import Console

        bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            console=Console(file=self._stream),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        bar.add_task("", total=None)
        self._bar = bar
        self(*self._state)
        bar.start()

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
