"""The one way out: a report, a format and a language give the bytes of a file."""

import importlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import ClassVar

from zipopt.errors import InputError
from zipopt.files import write_atomically
from zipopt.i18n import Language
from zipopt.reports.document import Document
from zipopt.reports.formats import other_format, require_format

_OFFICE = "application/vnd.openxmlformats-officedocument"
MEDIA_TYPES = {
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "html": "text/html; charset=utf-8",
    "csv": "text/csv; charset=utf-8",
    "png": "image/png",
    "svg": "image/svg+xml",
}
_RENDERERS = {
    "xlsx": ("workbook", "render_xlsx"),
    "docx": ("word", "render_docx"),
    "html": ("page", "render_html"),
    "csv": ("delimited", "render_csv"),
    "png": ("picture", "render_png"),
    "svg": ("picture", "render_svg"),
}


class Report(ABC):
    """A result that can be written as a file."""

    formats: ClassVar[tuple[str, ...]] = ("xlsx", "docx", "html", "csv")

    @abstractmethod
    def document(self, extension: str) -> Document:
        """The content for one of `formats`.

        csv takes the tables of the first section that has any; png and svg take the first figure.
        """

    def render(self, extension: str, language: Language) -> bytes:
        if extension not in self.formats:
            raise InputError(other_format(self.formats))
        module, function = _RENDERERS[extension]
        # Imported on demand: matplotlib and python-docx take longer to load than a kit to find.
        renderer: Callable[[Document, Language], bytes] = getattr(
            importlib.import_module(f"zipopt.reports.render.{module}"), function
        )
        return renderer(self.document(extension), language)

    def write(self, path: Path, language: Language, inputs: Iterable[Path] = ()) -> None:
        """Write the file whole or not at all, and never over one of the inputs."""
        write_atomically(path, self.render(require_format(path, self.formats), language), inputs)
