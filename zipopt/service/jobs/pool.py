"""Started workers, kept so that a small calculation does not wait for Python to load."""

import threading
from collections.abc import Callable

from zipopt.service.jobs.worker import Worker


class Pool:
    def __init__(self, warm_up: Callable[[], None], most_idle: int) -> None:
        self._warm_up = warm_up
        self._most_idle = most_idle
        self._lock = threading.Lock()
        self._idle: list[Worker] = []  # the last used at the end

    def keep_spare(self) -> None:
        """Have a worker starting or started for whoever comes next."""
        with self._lock:
            if not self._idle and self._most_idle:
                self._idle.append(Worker(self._warm_up))

    def take(self) -> Worker | None:
        """A ready worker. If there is none, ask again: one is starting, or may come back sooner."""
        with self._lock:
            for worker in self._idle[::-1]:
                if not worker.alive:
                    self._idle.remove(worker)
                    worker.ready()  # raises if it never started, as the next one would not either
                elif worker.ready():
                    self._idle.remove(worker)
                    return worker
        self.keep_spare()
        return None

    def give_back(self, worker: Worker) -> None:
        with self._lock:
            self._idle.append(worker)
        self._trim()

    def close(self) -> None:
        self._most_idle = 0
        self._trim()

    def _trim(self) -> None:
        with self._lock:
            while len(self._idle) > self._most_idle:
                self._idle.pop(0).kill()
