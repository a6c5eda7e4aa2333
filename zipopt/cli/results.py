"""Hands a kit over, with the analyses that were asked for."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from zipopt.cli.analyses import Analyses
from zipopt.cli.output import Output
from zipopt.model.result import KitResult

if TYPE_CHECKING:
    from zipopt.reports.document import Block
    from zipopt.reports.json_types import KitJson
    from zipopt.reports.output import Report


def deliver_kit(output: Output, result: KitResult, asked: Analyses) -> None:
    session = output.session
    with session.progress() as progress:
        studies = asked.run(result, progress)
    simulation = studies["simulation"]

    def report() -> "Report":
        from zipopt.reports.kit import KitReport

        return KitReport(result, **studies)

    def document() -> "KitJson":
        from zipopt.reports.json_documents import kit_document

        return kit_document(result, session.language, **studies)

    def summary() -> Iterator["Block"]:
        from zipopt.reports.findings.analyses import advice_summary, sensitivity_summary
        from zipopt.reports.terminal.kit import kit_summary
        from zipopt.reports.terminal.simulation import verification_summary

        yield from kit_summary(result)
        if sensitivity := studies["sensitivity"]:
            yield from sensitivity_summary(result, sensitivity)
        if advice := studies["advice"]:
            yield from advice_summary(result, advice)
        if simulation:
            yield from verification_summary(simulation)

    warnings = (*result.warnings, *(simulation.warnings if simulation else ()))
    output.deliver(report=report, document=document, summary=summary, warnings=warnings)
