"""Errors that are not the user's."""

from zipopt.errors import ZipoptError
from zipopt.i18n import Catalogue

_ = Catalogue("cli")


def unexpected(error: BaseException) -> ZipoptError:
    """What to tell the user instead of a traceback."""
    if isinstance(error, MemoryError):
        return ZipoptError(
            _("there is not enough memory. Close other programs, or split the form.")
        )
    return ZipoptError(
        _(
            "the program failed ({kind}: {why}). Run it again with ZIPOPT_DEBUG=1 set, and send "
            "the output to its developers.",
            kind=type(error).__name__,
            why=str(error),
        )
    )
