"""Started workers, kept so that a small calculation does not wait for Python to load."""

import threading
from collections.abc import Callable

from zipopt.service.jobs.worker import Worker


class Pool:
    def __init__(self, warm_up: Callable[[], None], most_idle: int) -> None:
        self._warm_up = warm_up
        self._most_idle = most_idle
        self._lock = threading.Lock()
        self._idle: list[Worker] = []

    def keep_spare(self) -> None:
        """Have a worker starting or started for whoever comes next."""
        with self._lock:
            if not self._idle and self._most_idle:
                self._idle.append(Worker(self._warm_up))

    def take(self) -> Worker:
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.alive]
            return self._idle.pop() if self._idle else Worker(self._warm_up)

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
