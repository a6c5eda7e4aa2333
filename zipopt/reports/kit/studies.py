"""What else was asked of a kit: its sensitivity to the rates, and advice on its supply."""

from zipopt.analysis.results import Advice, Sensitivity
from zipopt.i18n import Catalogue
from zipopt.model.result import KitResult
from zipopt.reports.curve import availability_level
from zipopt.reports.document import Block, Figure, Paragraph
from zipopt.reports.drawings import Axis, LineChart, Series
from zipopt.reports.terminal.analyses import advice_summary, sensitivity_summary

_ = Catalogue("report")


def sensitivity_blocks(result: KitResult, sensitivity: Sensitivity) -> list[Block]:
    factors = [point.factor for point in sensitivity.points]
    reached = [point.availability for point in sensitivity.points]
    required = result.form.settings.availability
    chart = LineChart(
        Axis(_("Actual rates as a multiple of the estimate")),
        Axis(_("Availability")),
        [Series(_("The kit"), factors, reached, "marked")],
        [] if required is None else [availability_level(required)],
    )
    figure = Figure(_("Availability against the error in the rates"), chart)
    text = _(
        "Replacement rates are estimates. Here the same stocks are evaluated with all rates "
        "multiplied by one factor."
    )
    return [Paragraph(text), *sensitivity_summary(result, sensitivity), figure]


def advice_blocks(result: KitResult, advice: Advice) -> list[Block]:
    text = _(
        "For the lines that limit availability most, a shorter period, a faster delivery and "
        "other strategies were tried."
    )
    return [Paragraph(text), *advice_summary(result, advice)]
