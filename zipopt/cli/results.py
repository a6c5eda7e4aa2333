"""Hands a kit over, with the analyses that were asked for."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from zipopt.analysis.advice import advise
from zipopt.analysis.sensitivity import sensitivity
from zipopt.cli.analyses import Analyses
from zipopt.cli.output import Output
from zipopt.model.result import KitResult
from zipopt.reports.document import Block
from zipopt.reports.findings.analyses import advice_summary, sensitivity_summary
from zipopt.reports.json_documents import kit_document
from zipopt.reports.terminal.kit import kit_summary
from zipopt.reports.terminal.simulation import verification_summary

if TYPE_CHECKING:
    from zipopt.reports.output import Report


def deliver_kit(output: Output, result: KitResult, asked: Analyses) -> None:
    session = output.session
    with session.progress() as progress:
        spread = sensitivity(result) if asked.sensitivity else None
        advice = advise(result, progress=progress) if asked.advice else None
        simulation = asked.simulation.run(result.as_form(), progress) if asked.verify else None

    def report() -> "Report":
        from zipopt.reports.kit import KitReport

        return KitReport(result, sensitivity=spread, advice=advice, simulation=simulation)

    def summary() -> Iterator[Block]:
        yield from kit_summary(result)
        if spread:
            yield from sensitivity_summary(result, spread)
        if advice:
            yield from advice_summary(result, advice)
        if simulation:
            yield from verification_summary(simulation)

    output.deliver(
        report=report,
        document=lambda: kit_document(
            result, session.language, sensitivity=spread, advice=advice, simulation=simulation
        ),
        summary=summary,
        warnings=(*result.warnings, *(simulation.warnings if simulation else ())),
    )
