"""One calculation, from the queue to its outcome."""

import secrets
import threading
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Literal

from zipopt.errors import ZipoptError
from zipopt.service.archive.accounts import User
from zipopt.service.jobs.worker import Outcome, Report
from zipopt.service.refusals import CancelledError

State = Literal["waiting", "running", "done", "failed", "cancelled"]


@dataclass(eq=False)
class Job:
    owner: User
    id: str = field(default_factory=lambda: secrets.token_hex(16))
    started: bool = False
    report: Report | None = None
    cancelling: threading.Event = field(default_factory=threading.Event)
    ending: Future[Outcome | ZipoptError] = field(default_factory=Future)

    @property
    def state(self) -> State:
        if not self.ending.done():
            return "running" if self.started else "waiting"
        ending = self.ending.result()
        if isinstance(ending, Outcome):
            return "done"
        return "cancelled" if isinstance(ending, CancelledError) else "failed"

    @property
    def size(self) -> int:
        """The bytes that its outcome holds."""
        ending = self.ending.result() if self.ending.done() else None
        return len(ending.content) + len(ending.subject) if isinstance(ending, Outcome) else 0

    def outcome(self) -> Outcome:
        """Wait for the end, and raise the job's error if it has one."""
        ending = self.ending.result()
        if isinstance(ending, ZipoptError):
            raise ending.with_traceback(None)
        return ending
