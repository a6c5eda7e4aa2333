"""Why the service turns a request down. Each kind has its HTTP status."""

from http import HTTPStatus
from typing import ClassVar

from zipopt.errors import ZipoptError
from zipopt.i18n import Message


class RefusalError(ZipoptError):
    status: ClassVar[HTTPStatus]
    kind: ClassVar[str]


class SignInError(RefusalError):
    status, kind = HTTPStatus.UNAUTHORIZED, "sign-in"


class ForbiddenError(RefusalError):
    status, kind = HTTPStatus.FORBIDDEN, "forbidden"


class NotFoundError(RefusalError):
    """Also for what exists and is someone else's, so that its existence stays private."""

    status, kind = HTTPStatus.NOT_FOUND, "not-found"


class ConflictError(RefusalError):
    status, kind = HTTPStatus.CONFLICT, "conflict"


class CancelledError(RefusalError):
    status, kind = HTTPStatus.CONFLICT, "cancelled"


class TooLargeError(RefusalError):
    status, kind = HTTPStatus(413), "too-large"


class TimeLimitError(RefusalError):
    status, kind = HTTPStatus.UNPROCESSABLE_ENTITY, "time-limit"


class BusyError(RefusalError):
    status, kind = HTTPStatus.TOO_MANY_REQUESTS, "busy"

    def __init__(self, message: Message, retry_after: int) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class FailureError(RefusalError):
    """The service's own fault. The cause goes to its log."""

    status, kind = HTTPStatus.INTERNAL_SERVER_ERROR, "failure"
