"""The archive's file: opening, migrating, transactions and backup."""

import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

from zipopt.errors import InputError, Place, Problem
from zipopt.files import check_output, draft_beside
from zipopt.i18n import Catalogue, Message
from zipopt.service.archive.schema import APPLICATION_ID, MIGRATIONS

_ = Catalogue("service")

FILE_NAME = "archive.sqlite3"
_LOCK_WAIT_SECONDS = 30


def timestamp(ahead: timedelta = timedelta()) -> str:
    """The time in UTC, in a form that sorts as text."""
    return (datetime.now(UTC) + ahead).strftime("%Y-%m-%dT%H:%M:%SZ")


class Database:
    """The archive in a folder, created or brought up to date on opening."""

    def __init__(self, folder: Path, migrations: Sequence[str] = MIGRATIONS) -> None:
        self.path = folder.absolute() / FILE_NAME
        # SQLite's own waiting polls and is unfair; threads of one process queue here instead.
        self._writer = threading.Lock()
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._migrate(self._checked_version(len(migrations)), migrations)
        except (OSError, sqlite3.Error) as error:
            message = _(
                "cannot open the archive ({reason}). Check the folder and its permissions, "
                "or restore the archive from a backup.",
                reason=str(error),
            )
            raise self._refusal(message) from error

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A consistent view."""
        with closing(self._connect()) as connection:
            connection.execute("BEGIN")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All or nothing. When the block ends, the change is on the disk."""
        with self._writer, closing(self._connect()) as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.execute("COMMIT")

    def back_up(self, target: Path) -> None:
        """Write a whole, consistent copy, even while the service is saving."""
        check_output(target, [self.path])
        draft = draft_beside(target)
        try:
            draft.touch(mode=0o600)
            with closing(self._connect()) as source, closing(sqlite3.connect(draft)) as copy:
                source.backup(copy)
            draft.replace(target)
        except (OSError, sqlite3.Error) as error:
            message = _(
                "cannot write the backup ({reason}). Check the name and the free space.",
                reason=str(error),
            )
            raise InputError(Problem(message, Place(file=str(target)))) from error
        finally:
            draft.unlink(missing_ok=True)

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self.path, timeout=_LOCK_WAIT_SECONDS, isolation_level=None)
        connection.row_factory = sqlite3.Row
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")
        return connection

    def _checked_version(self, newest: int) -> int:
        """The file's schema version, found without writing to it."""
        if not self.path.exists():
            return 0
        with closing(sqlite3.connect(f"{self.path.as_uri()}?mode=ro", uri=True)) as connection:
            application, version, tables = connection.execute(
                "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
                "FROM pragma_application_id, pragma_user_version"
            ).fetchone()
        if application != APPLICATION_ID and (application or version or tables):
            raise self._refusal(_("this is not a zipopt archive. Choose another --data folder."))
        if version > newest:
            message = _(
                "the archive has schema version {version}, and this zipopt knows versions up to "
                "{newest}. It is left as it was. Install a newer zipopt.",
                version=version,
                newest=newest,
            )
            raise self._refusal(message)
        return int(version)

    def _migrate(self, version: int, migrations: Sequence[str]) -> None:
        if version == len(migrations):
            return
        if version:
            self.back_up(self.path.with_name(f"archive-schema-{version}.sqlite3"))
        self.path.touch(mode=0o600)
        steps = ";".join(migrations[version:])
        with closing(self._connect()) as connection:
            connection.execute("PRAGMA journal_mode = WAL")
            connection.executescript(
                f"BEGIN IMMEDIATE; {steps}; PRAGMA application_id = {APPLICATION_ID}; "
                f"PRAGMA user_version = {len(migrations)}; COMMIT"
            )

    def _refusal(self, message: Message) -> InputError:
        return InputError(Problem(message, Place(file=str(self.path))))
