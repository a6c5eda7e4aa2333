"""Hands a kit over, with the analyses that were asked for."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from zipopt.analysis.advice import advise
from zipopt.analysis.sensitivity import sensitivity
from zipopt.cli.output import Output
from zipopt.model.result import KitResult
from zipopt.reports.document import Block
from zipopt.reports.json_documents import kit_document
from zipopt.reports.terminal.analyses import advice_summary, sensitivity_summary
from zipopt.reports.terminal.kit import kit_summary

if TYPE_CHECKING:
    from zipopt.reports.output import Report


def deliver_kit(output: Output, result: KitResult, analyses: Collection[str] = ()) -> None:
    session, prose = output.session, output.asks_for("docx", "html")
    with session.progress() as progress:
        spread = sensitivity(result) if prose or "sensitivity" in analyses else None
        advice = advise(result, progress=progress) if prose or "advice" in analyses else None
    # Those that only a document needs stay out of stdout, whose content -o must not change.
    shown_spread = spread if "sensitivity" in analyses else None
    shown_advice = advice if "advice" in analyses else None

    def report() -> "Report":
        from zipopt.reports.kit import KitReport

        return KitReport(result, sensitivity=spread, advice=advice)

    def summary() -> Iterator[Block]:
        yield from kit_summary(result)
        if shown_spread:
            yield from sensitivity_summary(result, shown_spread)
        if shown_advice:
            yield from advice_summary(result, shown_advice)

    output.deliver(
        report=report,
        document=lambda: kit_document(
            result, session.language, sensitivity=shown_spread, advice=shown_advice
        ),
        summary=summary,
        warnings=result.warnings,
    )
