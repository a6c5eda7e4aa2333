"""A process that runs one task at a time and can be killed in the middle of it."""

import contextlib
import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection

from zipopt.errors import ZipoptError
from zipopt.i18n import Language, Message
from zipopt.progress import Progress

_REPORT_EVERY_SECONDS = 0.1


@dataclass(frozen=True)
class Outcome:
    content: bytes
    subject: bytes = b""  # the pickled result, from which documents are made later
    language: Language | None = None  # of the content, if there is a subject


Task = Callable[[Progress], Outcome]
"""It must pickle: a module's function, or a `functools.partial` of one."""


@dataclass(frozen=True)
class Report:
    stage: Message
    done: float | None


@dataclass(frozen=True)
class Crash:
    traceback: str


Event = Report | Outcome | ZipoptError | Crash


class Worker:
    def __init__(self, warm_up: Callable[[], None]) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, warm_up), daemon=True)
        self._process.start()
        far_end.close()
        self._ready = False

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def ready(self) -> bool:
        """Whether it has finished starting. Raises `EOFError` or `OSError` if it died first."""
        if not self._ready and self._pipe.poll():
            self._ready = self._pipe.recv()
        return self._ready

    def begin(self, task: Task) -> None:
        self._pipe.send(task)

    def next_event(self, timeout: float) -> Event | None:
        """Raises `EOFError` or `OSError` if the process has died."""
        return self._pipe.recv() if self._pipe.poll(timeout) else None

    def kill(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _serve(pipe: Connection, warm_up: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then kills us
    threading.Thread(target=_exit_with_server, daemon=True).start()
    warm_up()
    with contextlib.suppress(EOFError, OSError):
        pipe.send(True)
        while True:
            pipe.send(_run(pipe.recv(), pipe))


def _run(task: Task, pipe: Connection) -> Event:
    reported_at = -_REPORT_EVERY_SECONDS

    def report(stage: Message, done: float | None) -> None:
        nonlocal reported_at
        if time.monotonic() - reported_at >= _REPORT_EVERY_SECONDS:
            reported_at = time.monotonic()
            pipe.send(Report(stage, done))

    try:
        return task(report)
    except ZipoptError as error:
        return error
    except Exception:
        return Crash(traceback.format_exc())


def _exit_with_server() -> None:
    """A killed server cannot stop its workers, so each one watches it."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)
