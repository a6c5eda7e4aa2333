"""Shows the progress of a long run on stderr, and nothing for a short one."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from zipopt.i18n import Message
from zipopt.progress import Progress

_BAR_AFTER_S = 0.7
_REDRAW_EVERY_S = 0.1
_FIRST_LINE_AFTER_S = 3.0
_LINE_EVERY_S = 10.0

Wording = Callable[[Message], str]


@contextmanager
def show_progress(stream: TextIO, text: Wording, stage: Message) -> Iterator[Progress]:
    """A bar on a terminal; in a log, a line now and then."""
    display = (_Bar if stream.isatty() else _Lines)(stream, text, stage)
    finished = threading.Event()
    clock = threading.Thread(target=display.show_until, args=[finished])
    clock.start()
    try:
        yield display
    finally:
        finished.set()
        clock.join()


class _Display:
    """The work reports its state; a thread shows it, also while the work reports nothing."""

    def __init__(self, stream: TextIO, text: Wording, stage: Message) -> None:
        self._stream, self._text = stream, text
        self._state: tuple[Message, float | None] = (stage, None)

    def __call__(self, stage: Message, done: float | None) -> None:
        self._state = stage, done


class _Lines(_Display):
    def show_until(self, finished: threading.Event) -> None:
        pause = _FIRST_LINE_AFTER_S
        while not finished.wait(pause):
            stage, done = self._state
            share = "..." if done is None else f": {done:.0%}"
            print(self._text(stage) + share, file=self._stream, flush=True)
            pause = _LINE_EVERY_S


class _Bar(_Display):
    def show_until(self, finished: threading.Event) -> None:
        if finished.wait(_BAR_AFTER_S):
            return
        from rich import progress
        from rich.console import Console

        with progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            console=Console(file=self._stream),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as bar:
            task = bar.add_task("", total=None)
            while not finished.wait(_REDRAW_EVERY_S):
                stage, done = self._state
                bar.tasks[0].total = None if done is None else 1.0
                bar.update(task, description=self._text(stage), completed=done or 0, refresh=True)
