"""The documents of one kit: the calculation report, the result workbook and the CSV."""

from dataclasses import dataclass

from zipopt.i18n import Language
from zipopt.reports.document import Document
from zipopt.reports.kit.calculation import calculation_report
from zipopt.reports.kit.contents import Contents
from zipopt.reports.kit.flat import kit_csv
from zipopt.reports.kit.sheets import result_workbook
from zipopt.reports.output import Report

__all__ = ["KitReport"]


@dataclass(frozen=True, eq=False)
class KitReport(Contents, Report):
    """In docx and html, sensitivity and advice are worked out if they are not given."""

    def document(self, extension: str) -> Document:
        return result_workbook(self) if extension == "xlsx" else calculation_report(self)

    def render(self, extension: str, language: Language) -> bytes:
        if extension == "csv":
            return kit_csv(self, language)
        return super().render(extension, language)
