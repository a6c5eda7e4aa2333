"""Slows down the guessing of passwords."""

import math
import threading
import time
from collections.abc import Callable

from zipopt.i18n import Catalogue
from zipopt.service.refusals import BusyError

_ = Catalogue("service")

FREE_FAILURES = {"name": 5, "address": 20}
LONGEST_WAIT_SECONDS = 300
_MEMORY_SECONDS = 3600


class Throttle:
    """After a few failures of a name or an address, each further one doubles the wait."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._failures: dict[tuple[str, str], list[float]] = {}

    def attempt(self, name: str, address: str) -> None:
        """Count an attempt as failed until `succeeded`, so that parallel guesses count too."""
        keys = [("name", name.casefold()), ("address", address)]
        with self._lock:
            now = self._clock()
            self._failures = {
                key: times
                for key, times in self._failures.items()
                if times and now - times[-1] < _MEMORY_SECONDS
            }
            if (wait := math.ceil(max(self._opens_at(key) for key in keys) - now)) > 0:
                message = _("too many failed attempts. Try again in {seconds} s.", seconds=wait)
                raise BusyError(message, wait)
            for key in keys:
                self._failures.setdefault(key, []).append(now)

    def succeeded(self, name: str, address: str) -> None:
        """Clear the name. The address keeps its other failures: one's own login is no pardon."""
        with self._lock:
            self._failures.pop(("name", name.casefold()), None)
            del self._failures.get(("address", address), [])[-1:]

    def _opens_at(self, key: tuple[str, str]) -> float:
        times = self._failures.get(key, [])
        excess = len(times) - FREE_FAILURES[key[0]]
        return 0 if excess < 0 else times[-1] + min(2 << excess, LONGEST_WAIT_SECONDS)
