"""Accounts, their passwords, and the sessions and tokens that stand for them."""

import hashlib
import re
import secrets
import sqlite3
from dataclasses import dataclass
from datetime import timedelta
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from zipopt.errors import InputError
from zipopt.i18n import Catalogue
from zipopt.service.archive.database import Database, timestamp

_ = Catalogue("service")

MIN_PASSWORD_LENGTH = 8
SESSION_LIFE = timedelta(days=14)
_NAME = re.compile(r"\w[\w.@-]{0,63}")
_HASHER = PasswordHasher()


@dataclass(frozen=True)
class User:
    id: int | None
    name: str | None


PERSONAL = User(None, None)
"""Whoever sits at the machine, while the archive has no accounts."""


@dataclass(frozen=True)
class Account:
    name: str
    enabled: bool
    tokens: tuple[str, ...]  # their labels


def user_id(connection: sqlite3.Connection, name: str) -> int:
    row = connection.execute("SELECT id FROM users WHERE folded_name = ?", [name.casefold()])
    if found := row.fetchone():
        return int(found["id"])
    raise InputError(_("there is no account «{name}». Check the name.", name=name))


class Accounts:
    """An account is disabled, never deleted: an archive that needs signing in always will."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def exist(self) -> bool:
        with self._database.reading() as connection:
            return connection.execute("SELECT 1 FROM users").fetchone() is not None

    def all(self) -> list[Account]:
        with self._database.reading() as connection:
            users = connection.execute("SELECT * FROM users ORDER BY folded_name").fetchall()
            tokens = connection.execute(
                "SELECT user_id, label FROM credentials WHERE label IS NOT NULL ORDER BY label"
            ).fetchall()
        return [
            Account(
                user["name"],
                user["password_hash"] is not None,
                tuple(token["label"] for token in tokens if token["user_id"] == user["id"]),
            )
            for user in users
        ]

    def add(self, name: str, password: str) -> int:
        """Add an account. The first one takes the personal projects; returns how many."""
        _check_name(name)
        password_hash = _hashed(password)
        with self._database.writing() as connection:
            added = connection.execute(
                "INSERT OR IGNORE INTO users (name, folded_name, password_hash) VALUES (?, ?, ?)",
                [name, name.casefold(), password_hash],
            )
            if not added.rowcount:
                message = _("the account «{name}» already exists. Choose another name.", name=name)
                raise InputError(message)
            return connection.execute(
                "UPDATE projects SET owner_id = ? WHERE owner_id IS NULL", [added.lastrowid]
            ).rowcount

    def set_password(self, name: str, password: str) -> None:
        """Also enables the account, and signs it out of every browser."""
        password_hash = _hashed(password)
        with self._database.writing() as connection:
            user = user_id(connection, name)
            connection.execute(
                "UPDATE users SET password_hash = ? WHERE id = ?", [password_hash, user]
            )
            connection.execute(
                "DELETE FROM credentials WHERE user_id = ? AND label IS NULL", [user]
            )

    def disable(self, name: str, heir: str | None = None) -> None:
        """End the password, sessions and tokens. An heir takes over the projects."""
        with self._database.writing() as connection:
            user = user_id(connection, name)
            connection.execute("UPDATE users SET password_hash = NULL WHERE id = ?", [user])
            connection.execute("DELETE FROM credentials WHERE user_id = ?", [user])
            if heir is not None:
                connection.execute(
                    "UPDATE projects SET owner_id = ? WHERE owner_id = ?",
                    [user_id(connection, heir), user],
                )

    def sign_in(self, name: str, password: str) -> str | None:
        """A new session's secret, or None for a wrong name or password."""
        with self._database.reading() as connection:
            user = connection.execute(
                "SELECT * FROM users WHERE folded_name = ? AND password_hash IS NOT NULL",
                [name.casefold()],
            ).fetchone()
        try:
            _HASHER.verify(user["password_hash"] if user else _decoy_hash(), password)
        except VerificationError:
            return None
        secret = secrets.token_urlsafe(32)
        with self._database.writing() as connection:
            connection.execute("DELETE FROM credentials WHERE expires_at < ?", [timestamp()])
            # The password may have been changed while it was being checked.
            opened = connection.execute(
                "INSERT INTO credentials SELECT ?, id, NULL, ? FROM users WHERE password_hash = ?",
                [_digest(secret), timestamp(SESSION_LIFE), user["password_hash"]],
            )
            return secret if opened.rowcount else None

    def sign_out(self, secret: str) -> None:
        with self._database.writing() as connection:
            connection.execute(
                "DELETE FROM credentials WHERE digest = ? AND label IS NULL", [_digest(secret)]
            )

    def add_token(self, name: str, label: str) -> str:
        _check_name(label)
        secret = "zipopt_" + secrets.token_urlsafe(32)
        with self._database.writing() as connection:
            added = connection.execute(
                "INSERT OR IGNORE INTO credentials SELECT ?, id, ?, NULL FROM users "
                "WHERE id = ? AND password_hash IS NOT NULL",
                [_digest(secret), label, user_id(connection, name)],
            )
            if added.rowcount:
                return secret
        message = _(
            "«{name}» is disabled or already has a token «{label}». See «zipopt account list».",
            name=name,
            label=label,
        )
        raise InputError(message)

    def revoke_token(self, name: str, label: str) -> None:
        with self._database.writing() as connection:
            revoked = connection.execute(
                "DELETE FROM credentials WHERE user_id = ? AND label = ?",
                [user_id(connection, name), label],
            )
            if not revoked.rowcount:
                message = _(
                    "«{name}» has no token «{label}». See «zipopt account list».",
                    name=name,
                    label=label,
                )
                raise InputError(message)

    def holder_of(self, secret: str) -> User | None:
        """Whose session or token this is."""
        with self._database.reading() as connection:
            row = connection.execute(
                "SELECT id, name FROM credentials JOIN users ON id = user_id "
                "WHERE digest = ? AND (expires_at IS NULL OR expires_at > ?)",
                [_digest(secret), timestamp()],
            ).fetchone()
        return User(row["id"], row["name"]) if row else None


def _check_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        message = _(
            "«{name}» cannot be a name. Use up to 64 letters, digits, dots, hyphens and @.",
            name=name,
        )
        raise InputError(message)


def _hashed(password: str) -> str:
    if len(password) < MIN_PASSWORD_LENGTH:
        message = _(
            "the password is too short. The least number of characters is {least}.",
            least=MIN_PASSWORD_LENGTH,
        )
        raise InputError(message)
    return _HASHER.hash(password)


@cache
def _decoy_hash() -> str:
    """Checked for an unknown name, so that the time of a refusal does not reveal names."""
    return _HASHER.hash(secrets.token_hex())


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
