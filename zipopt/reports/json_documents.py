"""Results as JSON documents: plain dictionaries with null for what is unknown or infinite."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, cast

import numpy as np

from zipopt.analysis.results import Advice, Comparison, Sensitivity
from zipopt.arrays import Floats, Ints
from zipopt.i18n import Language, render
from zipopt.model.form import Form
from zipopt.model.result import Frontier, KitResult, Search
from zipopt.reports import json_types as types
from zipopt.reports.json_text import dumps, error_document, finite, problem_documents
from zipopt.simulation.result import SimulationResult
from zipopt.version import __version__

__all__ = [
    "comparison_document",
    "curve_document",
    "dumps",
    "error_document",
    "indicators",
    "kit_document",
    "simulation_document",
]


def kit_document(
    result: KitResult,
    language: Language,
    *,
    sensitivity: Sensitivity | None = None,
    advice: Advice | None = None,
    simulation: SimulationResult | None = None,
) -> types.KitJson:
    """Of `evaluate` and `optimize`. Lines are referred to by their index in `lines`."""
    document = cast(types.KitJson, {**indicators(result), **_provenance(result.form, language)})
    document["limiting_lines"] = result.limiting_lines().tolist()
    document["warnings"] = problem_documents(result.warnings, language)
    document["lines"] = _lines(result)
    if sensitivity:
        document["sensitivity"] = _sensitivity(sensitivity)
    if advice:
        document["advice"] = _advice(advice, language)
    if simulation:
        document["simulation"] = _simulated(simulation, language)
    return document


def simulation_document(result: SimulationResult, language: Language) -> types.SimulationJson:
    return {**_simulated(result, language), **_provenance(result.form, language)}


def curve_document(frontier: Frontier, language: Language) -> types.CurveJson:
    return {
        **_trade_off(frontier),
        "names": list(frontier.form.parts.names),
        "warnings": problem_documents(frontier.warnings, language),
        **_provenance(frontier.form, language),
    }


def comparison_document(comparison: Comparison, language: Language) -> types.ComparisonJson:
    variants, absent = comparison.variants, np.full(len(comparison.names), np.nan)
    columns: dict[str, Sequence[object]] = {
        "name": comparison.names,
        "differs": comparison.differs.tolist(),
    }
    for key in dict.fromkeys(key for variant in variants for key in variant.columns):
        table = np.column_stack([variant.columns.get(key, absent) for variant in variants])
        columns[key] = _cells(table, whole=key.endswith("stock"))
    return {
        "variants": [
            {
                "label": render(variant.label, language),
                **indicators(variant.result),
                **_provenance(variant.result.form, language),
                "curve": _trade_off(variant.curve) if variant.curve else None,
            }
            for variant in variants
        ],
        "warnings": problem_documents(comparison.warnings, language),
        "lines": cast(list[types.ComparedLineJson], _rows(columns)),
    }


def indicators(result: KitResult) -> types.IndicatorsJson:
    """A kit's totals, its requirements and how it was found."""
    parts, requirements = result.form.parts, result.requirements
    document: types.IndicatorsJson = {
        "availability": result.availability,
        "mean_delay_h": finite(result.mean_delay_h),
        "deficiency": finite(result.deficiency),
        "deficiency_next": finite(result.deficiency_next),
        "cost": finite(result.cost),
        "spares": result.spares,
        "mass_kg": finite(result.amount("mass")) if parts.has("mass_kg") else None,
        "volume_m3": finite(result.amount("volume")) if parts.has("volume_m3") else None,
        "requirements": [
            {
                "setting": one.setting,
                "required": float(one.required),
                "actual": finite(one.actual),
                "met": bool(one.met),
            }
            for one in requirements
        ],
        "requirements_met": all(one.met for one in requirements) if requirements else None,
    }
    if result.group_kit:
        document["group_mean_delay_h"] = finite(result.group_kit.mean_delay_h)
    if result.form.settings.top_up:
        document["purchase_cost"] = finite(result.spent("cost"))
        document["purchase_spares"] = int(result.purchase.sum())
    if search := result.search:
        document["method"] = search.method
        document["optimal"] = bool(search.optimal)
        document["gap"] = finite(search.gap)
        document["bound"] = finite(search.bound)
        document["marginal"] = _marginal(result, search)
    return document


def _marginal(result: KitResult, search: Search) -> types.MarginalJson | None:
    if search.marginal_amount is None:
        return None
    settings = result.form.settings
    saving = float(f"{search.marginal_amount - result.spent(settings.resource):.12g}")
    return {
        "amount": search.marginal_amount,
        "availability": search.marginal_availability,
        "saving": saving if settings.goal in ("availability", "delay") else None,
    }


def _provenance(form: Form, language: Language) -> types.ProvenanceJson:
    return {
        "version": __version__,
        "input": {
            "name": form.name,
            "sheet": form.parts.origin.sheet,
            "sha256": form.sha256,
            "columns": [
                {
                    "letter": reading.letter,
                    "heading": reading.heading,
                    "key": reading.key,
                    "unit": render(reading.unit, language) if reading.unit else None,
                    "factor": float(reading.factor),
                }
                for reading in form.readings
            ],
            "changes": [render(change, language) for change in form.changes],
        },
        "settings": {name: _scalar(value) for name, value in asdict(form.settings).items()},
    }


def _lines(result: KitResult) -> list[types.LineJson]:
    parts = result.form.parts
    columns: dict[str, Sequence[object]] = {"name": parts.names}
    if parts.part_numbers is not None:
        columns["part_number"] = parts.part_numbers
    columns |= {key: _cells(values) for key, values in result.line_columns().items()}
    for key in ("stock", "group_stock"):
        if result.search and key in columns and parts.has(key):
            columns[f"form_{key}"] = _cells(parts[key], whole=True)
    if result.coupling is not None:
        columns["coupling"] = result.coupling
    if parts.extra:
        extra = {heading: list(map(_scalar, cells)) for heading, cells in parts.extra.items()}
        columns["extra"] = _rows(extra)
    return cast(list[types.LineJson], _rows(columns))


def _trade_off(frontier: Frontier) -> types.TradeOffJson:
    return {
        "points": [_point(kit) for kit in frontier.points],
        "marginal_path": [
            {"amount": point.amount, "availability": point.availability}
            for point in frontier.marginal_path
        ],
        "present": _point(frontier.present) if frontier.present else None,
    }


def _point(kit: KitResult) -> types.PointJson:
    point = cast(types.PointJson, indicators(kit))
    point["amount"] = finite(kit.spent(kit.form.settings.resource))
    point["stock"] = kit.stock.tolist()
    if kit.group_kit:
        point["group_stock"] = kit.group_kit.stock.tolist()
    return point


def _sensitivity(sensitivity: Sensitivity) -> types.SensitivityJson:
    return {
        "points": [
            {
                "factor": point.factor,
                "availability": point.availability,
                "mean_delay_h": finite(point.mean_delay_h),
                "met": point.met,
            }
            for point in sensitivity.points
        ],
        "margin": sensitivity.margin,
    }


def _advice(advice: Advice, language: Language) -> types.AdviceJson:
    return {
        "benefit": advice.benefit,
        "suggestions": [
            cast(types.SuggestionJson, vars(one) | {"change": render(one.change, language)})
            for one in advice.suggestions
        ],
        "notes": [render(note, language) for note in advice.notes],
    }


def _simulated(result: SimulationResult, language: Language) -> types.SimulatedJson:
    columns = {key: _cells(values) for key, values in result.line_columns().items()}
    document: types.SimulatedJson = {
        "availability": result.availability,
        "availability_low": result.availability_low,
        "availability_high": result.availability_high,
        "mean_delay_h": finite(result.mean_delay_h),
        "mean_delay_h_low": finite(result.mean_delay_h_low),
        "mean_delay_h_high": finite(result.mean_delay_h_high),
        "calculated": indicators(result.calculated),
        "agrees": bool(result.agrees),
        "checks": [
            {"setting": check.setting, "required": float(check.required), "verdict": check.verdict}
            for check in result.checks
        ],
        "verdict": result.verdict,
        "conclusion": render(result.conclusion, language),
        "confidence": result.confidence,
        "precision": result.precision,
        "precision_reached": bool(result.precision_reached),
        "seed": int(result.seed),
        "delivery": result.delivery,
        "aligned_periods": result.aligned_periods,
        "failures": int(result.failures),
        "assumptions": [render(assumption, language) for assumption in result.assumptions],
        "warnings": problem_documents((*result.calculated.warnings, *result.warnings), language),
        "lines": cast(
            list[dict[str, types.Scalar]], _rows({"name": result.form.parts.names, **columns})
        ),
    }
    if group := result.group_kit:
        document["group_mean_delay_h"] = finite(group.mean_delay_h.value)
        document["group_mean_delay_h_low"] = finite(group.mean_delay_h.low)
        document["group_mean_delay_h_high"] = finite(group.mean_delay_h.high)
    return document


def _rows(columns: Mapping[str, Sequence[object]]) -> list[dict[str, object]]:
    keys = tuple(columns)
    return [dict(zip(keys, cells, strict=False)) for cells in zip(*columns.values(), strict=True)]


def _cells(values: Floats | Ints, *, whole: bool = False) -> list[Any]:
    known = np.isfinite(values)
    cells = np.where(known, values, 0).astype(np.int64) if whole else values
    return list(
        (cells if known.all() else np.where(known, cells.astype(object), np.array(None))).tolist()
    )


def _scalar(value: object) -> types.Scalar:
    """Any cell of a user's own column, such as a date."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return finite(value)
    return value if value is None or isinstance(value, str | int) else str(value)
