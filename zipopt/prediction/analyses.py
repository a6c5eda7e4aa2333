"""Contributions, the curves against time and temperature, and failure modes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from relcore.analyses import calendar_rate, contributions, failure_mode_probability
from relcore.findings import ReliabilityError
from relcore.product import Product
from relcore.rates.batch import Flag
from relcore.rates.engine import PartRates, rates_when_warmer
from relcore.tree import Tree
from zipopt.arrays import Bools, Floats
from zipopt.model.rates import PER_MILLION
from zipopt.prediction.settings import Mode, PredictionSettings

if TYPE_CHECKING:
    from zipopt.prediction.result import Prediction

_CURVE_POINTS = 61
_DEFAULT_MISSION_H = 10_000.0


@dataclass(frozen=True, eq=False)
class TemperatureCurve:
    """The operating rate at each temperature of the surroundings; NaN where a model refuses."""

    temperature_c: Floats
    rate_per_h: Floats
    extrapolated: Bools  # some part is outside its model's range
    reference_c: float | None  # parts keep their rise above it; None: they have none
    fixed_share: float  # of the failures, from parts whose rates ignore the temperature


@dataclass(frozen=True)
class FailureMode:
    row: int
    share: float
    time_h: float
    probability: float


def mode_products(
    tree: Tree, rates: PartRates, factor: float, usage: Floats, settings: PredictionSettings
) -> dict[Mode, Product]:
    """K_А multiplies the parts' rates, so it enters once, and before any reserve."""
    on, off = (np.nan_to_num(r) * factor * PER_MILLION for r in (rates.operating, rates.standby))
    operating = Product(tree, on)
    both = calendar_rate(on, off, usage, weighted=settings.combine_modes == "weighted")
    calendar = operating if np.array_equal(both, on) else Product(tree, both)
    return {"operating": operating, "standby": Product(tree, off, idle=True), "calendar": calendar}


def top_parts(prediction: "Prediction", count: int) -> list[tuple[int, float]]:
    """The rows with the largest shares of the product's failures."""
    shares = prediction.product.shares[:-1] * prediction.bill.tree.is_part
    rows = np.argsort(-shares, kind="stable")[:count].tolist()
    return [(row, float(shares[row])) for row in rows if shares[row] > 0]


def class_shares(prediction: "Prediction") -> list[tuple[str, float]]:
    return contributions(prediction.product, prediction.classes)


def curve_times(prediction: "Prediction") -> Floats:
    return np.linspace(0, max(prediction.settings.times_h), _CURVE_POINTS)


def temperature_curve(prediction: "Prediction") -> TemperatureCurve | None:
    tree, columns, root = prediction.bill.tree, prediction.columns, prediction.bill.root
    varies = np.zeros(len(tree), dtype=bool)
    for block in prediction.rates.blocks:
        varies[block.rows] = "temperature_c" in block.reads
    if not (varies & tree.counted).any():
        return None
    stated = float(columns.number("temperature_c")[root]) if root >= 0 else math.nan
    reference = prediction.settings.temperature if math.isnan(stated) else stated
    temperatures = np.array(prediction.settings.sweep_c)
    curve, extrapolated = np.full(len(temperatures), np.nan), np.zeros(len(temperatures), bool)
    for point, celsius in enumerate(temperatures.tolist()):
        try:
            warmer = rates_when_warmer(columns, prediction.library, varies, celsius, reference)
        except ReliabilityError:
            continue
        rates = np.where(varies, warmer.operating, prediction.rates.operating)
        curve[point] = Product(tree, rates * prediction.quality_factor * PER_MILLION).life.rate
        extrapolated[point] = (warmer.flags[tree.counted] & Flag.OUT_OF_RANGE).any()
    fixed = prediction.products["operating"].shares[:-1][tree.is_part & ~varies].sum()
    return TemperatureCurve(temperatures, curve, extrapolated, reference, float(fixed))


def failure_modes(prediction: "Prediction") -> Iterator[FailureMode]:
    hours = prediction.settings.mission or _DEFAULT_MISSION_H
    for row, share in prediction.mode_shares.items():
        chance = failure_mode_probability(prediction.product, row, share, hours)
        yield FailureMode(row, share, hours, float(chance))
