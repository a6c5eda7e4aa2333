"""What the service allows one request and one user."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    upload_mb: int = 50  # the body of a request, in MiB
    solve_seconds: float = 300.0  # a calculation is stopped after this
    running_jobs: int = 4  # of one user at a time; the rest wait
    unfinished_jobs: int = 50  # of one user, running and waiting

    @property
    def upload_bytes(self) -> int:
        return self.upload_mb * 2**20

    @property
    def search_seconds(self) -> float:
        """When a search must return its best answer, so that it is ready before the limit."""
        return 0.8 * self.solve_seconds
