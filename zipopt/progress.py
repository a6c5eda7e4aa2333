"""How long calculations report their progress."""

from collections.abc import Callable

from zipopt.i18n import Message

Progress = Callable[[Message, float | None], None]
"""Called with the current stage and the share done, if known. It may raise to cancel the work."""


def silent(stage: Message, done: float | None) -> None:
    """Report nothing."""
