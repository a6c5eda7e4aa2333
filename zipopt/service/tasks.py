"""What the workers are sent: calculate, then present the result as JSON or as a document."""

import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeVar

from zipopt.analysis.results import Comparison
from zipopt.i18n import Catalogue, Language
from zipopt.model.result import Frontier
from zipopt.progress import Progress
from zipopt.reports import json_documents
from zipopt.reports.comparison import ComparisonReport
from zipopt.reports.curve import CurveReport
from zipopt.reports.kit import KitReport
from zipopt.reports.output import Report
from zipopt.reports.reliability.report import ReliabilityReport
from zipopt.reports.simulation import SimulationReport
from zipopt.service.calculations import Files, KitStudy, Work
from zipopt.service.forecast import Forecast
from zipopt.service.jobs.worker import Outcome
from zipopt.simulation.result import SimulationResult

_ = Catalogue("service")

Order = TypeVar("Order")
Subject = KitStudy | Frontier | Comparison | SimulationResult | Forecast
Format = Literal["json", "xlsx", "docx", "html", "csv", "png", "svg"]


@dataclass(frozen=True)
class Wish:
    """How a result is wanted."""

    format: Format
    language: Language
    keep: bool = False  # other formats may be asked for later


def calculate(
    calculation: Callable[[Order, Work], Subject],
    order: Order,
    files: Files,
    seconds: float,
    wish: Wish,
    progress: Progress,
) -> Outcome:
    return _presented(calculation(order, Work(files, seconds, progress)), wish, progress)


def present(kept: bytes, wish: Wish, progress: Progress) -> Outcome:
    """A kept result in another format or language. A worker pickled it, never a client."""
    return _presented(pickle.loads(kept), wish, progress)


def warm_up() -> None:
    """Finding this function makes a new worker import all the calculations."""


def _presented(subject: Subject, wish: Wish, progress: Progress) -> Outcome:
    if wish.format == "json":
        content = json_documents.dumps(_json(subject, wish.language))
    else:
        progress(_("Writing the document"), None)
        content = _report(subject).render(wish.format, wish.language)
    return Outcome(content, pickle.dumps(subject), wish.language) if wish.keep else Outcome(content)


def _json(subject: Subject, language: Language) -> Mapping[str, object]:
    match subject:
        case KitStudy(result, sensitivity, advice):
            return json_documents.kit_document(
                result, language, sensitivity=sensitivity, advice=advice
            )
        case Frontier():
            return json_documents.curve_document(subject, language)
        case Comparison():
            return json_documents.comparison_document(subject, language)
        case SimulationResult():
            return json_documents.simulation_document(subject, language)
        case Forecast():
            return subject.document(language)


def _report(subject: Subject) -> Report:
    match subject:
        case KitStudy(result, sensitivity, advice):
            return KitReport(result, sensitivity=sensitivity, advice=advice)
        case Frontier():
            return CurveReport(subject)
        case Comparison():
            return ComparisonReport(subject)
        case SimulationResult():
            return SimulationReport(subject)
        case Forecast():
            return ReliabilityReport(subject.prediction)
