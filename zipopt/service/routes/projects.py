"""The archive. `Projects` and `Shares` check the caller's right in every call."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from zipopt.service.archive import exchange
from zipopt.service.archive.permissions import Shares
from zipopt.service.archive.projects import Projects
from zipopt.service.archive.records import (
    Draft,
    Line,
    Name,
    Note,
    Project,
    ProjectSummary,
    Record,
    RevisionSummary,
    Share,
    SharedRole,
)
from zipopt.service.context import TheService, TheUser
from zipopt.service.responses import JSON, download

router = APIRouter(prefix="/projects", tags=["projects"])


async def _projects(service: TheService, user: TheUser) -> Projects:
    return Projects(service.database, user)


async def _shares(service: TheService, user: TheUser) -> Shares:
    return Shares(service.database, user)


TheProjects = Annotated[Projects, Depends(_projects)]
TheShares = Annotated[Shares, Depends(_shares)]


class NextRevision(Draft):
    base_revision: int = Field(description="The latest revision that you have seen.")


class Copy(Record):
    name: Name
    revision: int | None = Field(None, description="By default the latest.")


class MoreLines(Record):
    lines: list[Line] = Field(min_length=1)
    note: Note = ""


class Grant(Record):
    role: SharedRole


@router.get("")
def search_projects(
    projects: TheProjects,
    q: Annotated[str, Query(max_length=200, description="Words to look for.")] = "",
    deleted: bool = False,
) -> list[ProjectSummary]:
    """Yours and those shared with you, the newest first. It looks in names, notes and parts."""
    return projects.search(q, deleted=deleted)


@router.post("", status_code=201)
def create_project(projects: TheProjects, draft: Draft) -> ProjectSummary:
    return projects.create(draft)


@router.post(
    "/import",
    status_code=201,
    openapi_extra={
        "requestBody": {
            "required": True,
            "content": {JSON: {"schema": {"$ref": "#/components/schemas/Export"}}},
        }
    },
)
async def import_project(projects: TheProjects, request: Request) -> ProjectSummary:
    """A new project of yours from an exported file, with its history."""
    revisions = await run_in_threadpool(exchange.imported, await request.body())
    return await run_in_threadpool(projects.create_from, revisions)


@router.get("/{project_id}")
def open_project(projects: TheProjects, project_id: str, revision: int | None = None) -> Project:
    return projects.open(project_id, revision)


@router.put("/{project_id}")
def save_project(projects: TheProjects, project_id: str, draft: NextRevision) -> ProjectSummary:
    """Add a revision. If someone has saved since `base_revision`, the answer is 409."""
    return projects.save(project_id, draft.base_revision, draft)


@router.delete("/{project_id}")
def delete_project(projects: TheProjects, project_id: str) -> ProjectSummary:
    """Hide the project until its owner restores it."""
    return projects.set_deleted(project_id, True)


@router.post("/{project_id}/restore")
def restore_project(projects: TheProjects, project_id: str) -> ProjectSummary:
    return projects.set_deleted(project_id, False)


@router.get("/{project_id}/revisions")
def list_revisions(projects: TheProjects, project_id: str) -> list[RevisionSummary]:
    return projects.history(project_id)


@router.post("/{project_id}/copy", status_code=201)
def copy_project(projects: TheProjects, project_id: str, copy: Copy) -> ProjectSummary:
    """A new project of yours from one revision."""
    return projects.copy(project_id, copy.name, copy.revision)


@router.post("/{project_id}/lines")
def add_lines(projects: TheProjects, project_id: str, more: MoreLines) -> ProjectSummary:
    """Add a revision with these lines, such as some of another project's, after its own."""
    return projects.add_lines(project_id, more.lines, more.note)


@router.get("/{project_id}/export", response_model=exchange.Export)
def export_project(projects: TheProjects, project_id: str) -> Response:
    """Every revision, as one file."""
    revisions = projects.revisions(project_id)
    response = download(exchange.exported(revisions), revisions[-1].name, "zipopt.json")
    response.headers["Content-Type"] = JSON
    return response


@router.get("/{project_id}/shares")
def list_shares(shares: TheShares, project_id: str) -> list[Share]:
    return shares.of(project_id)


@router.put("/{project_id}/shares/{user}")
def share_project(shares: TheShares, project_id: str, user: str, grant: Grant) -> list[Share]:
    shares.set(project_id, user, grant.role)
    return shares.of(project_id)


@router.delete("/{project_id}/shares/{user}")
def unshare_project(shares: TheShares, project_id: str, user: str) -> list[Share]:
    shares.set(project_id, user, None)
    return shares.of(project_id)
