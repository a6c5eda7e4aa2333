"""Who may do what with a project. Every query of projects starts from `VISIBLE`."""

import sqlite3
from typing import get_args

from zipopt.i18n import Catalogue
from zipopt.service.archive.accounts import User, user_id
from zipopt.service.archive.database import Database
from zipopt.service.archive.records import Role, Share, SharedRole
from zipopt.service.refusals import ConflictError, ForbiddenError, NotFoundError

_ = Catalogue("service")

VISIBLE = """
WITH visible AS (
    SELECT projects.*, users.name AS owner,
        CASE WHEN owner_id IS :user THEN 'owner' ELSE shares.role END AS role
    FROM projects
    LEFT JOIN users ON users.id = owner_id
    LEFT JOIN shares ON shares.project_id = projects.id AND shares.user_id = :user
    WHERE owner_id IS :user OR (shares.role IS NOT NULL AND deleted_at IS NULL)
)
"""
_RANKS = get_args(Role)


def require(
    connection: sqlite3.Connection, user: User, project_id: str, role: Role, *, live: bool = False
) -> int:
    """Raise unless the user has at least this role. Returns the latest revision's number."""
    project = connection.execute(
        f"{VISIBLE} SELECT role, revision, deleted_at FROM visible WHERE id = :id",
        {"user": user.id, "id": project_id},
    ).fetchone()
    if project is None:
        raise NotFoundError(_("there is no such project, or it is not shared with you."))
    if _RANKS.index(project["role"]) < _RANKS.index(role):
        if role == "owner":
            raise ForbiddenError(_("only the project's owner may do this."))
        raise ForbiddenError(_("you may only read this project. Save a copy to change it."))
    if live and project["deleted_at"]:
        raise ConflictError(_("the project is deleted. Restore it, or save a copy."))
    return int(project["revision"])


class Shares:
    """The owner's list of those who may read or edit a project."""

    def __init__(self, database: Database, user: User) -> None:
        self._database = database
        self._user = user

    def of(self, project_id: str) -> list[Share]:
        with self._database.reading() as connection:
            require(connection, self._user, project_id, "owner")
            rows = connection.execute(
                "SELECT name AS user, role FROM shares JOIN users ON id = user_id "
                "WHERE project_id = ? ORDER BY folded_name",
                [project_id],
            )
            return [Share(**row) for row in rows]

    def set(self, project_id: str, name: str, role: SharedRole | None) -> None:
        """Give an account a role, or take its access away."""
        with self._database.writing() as connection:
            require(connection, self._user, project_id, "owner")
            key = [project_id, user_id(connection, name)]
            connection.execute("DELETE FROM shares WHERE project_id = ? AND user_id = ?", key)
            if role and key[1] != self._user.id:
                connection.execute("INSERT INTO shares VALUES (?, ?, ?)", [*key, role])
