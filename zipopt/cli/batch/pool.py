"""Worker processes, each on a pipe of its own, so that a crash costs one task and no more.

The standard pools either give up all tasks when a worker dies, or wait for it for ever.
"""

import contextlib
import multiprocessing
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Generic, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

MAX_WORKERS = 60  # Windows waits on at most 63 handles


def run_all(
    work: Callable[[Task], Result], tasks: Sequence[Task], workers: int
) -> Generator[tuple[Task, Result | None], None, None]:
    """Each task with its result, as they finish; None if its process died.

    Closing the iterator stops the workers at once, so they must write no files.
    """
    waiting = list(reversed(tasks))
    busy: dict[object, _Worker[Task, Result]] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                worker = _Worker(work, waiting.pop())
                busy[worker.pipe] = worker
            for pipe in wait([worker.pipe for worker in busy.values()]):
                worker = busy[pipe]
                task, result = worker.task, worker.receive()
                if waiting and result is not None:
                    worker.start(waiting.pop())
                else:
                    busy.pop(pipe).stop()
                yield task, result
    finally:
        for worker in busy.values():
            worker.stop()


class _Worker(Generic[Task, Result]):
    def __init__(self, work: Callable[[Task], Result], task: Task) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(work, far_end), daemon=True)
        with _deaf_to_interrupts():
            self._process.start()
        far_end.close()
        self.start(task)

    def start(self, task: Task) -> None:
        self.task = task
        with contextlib.suppress(OSError):  # a dead worker shows up in `receive`
            self.pipe.send(task)

    def receive(self) -> Result | None:
        try:
            result: Result = self.pipe.recv()
        except (EOFError, OSError):
            return None
        return result

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(work: Callable[[Task], Result], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with contextlib.suppress(EOFError, OSError):  # the parent has gone
        while True:
            pipe.send(work(pipe.recv()))


@contextlib.contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """A child inherits this, so that Ctrl-C during its start-up prints no traceback."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
