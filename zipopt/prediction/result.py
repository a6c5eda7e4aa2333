"""A finished prediction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from relcore.lifetime import Durability
from relcore.product import Product
from relcore.quality import ProcessGrades
from relcore.rates.columns import Columns
from relcore.rates.engine import PartRates
from relcore.rates.library import PartLibrary
from relcore.structures import Life, availability
from zipopt.arrays import Floats
from zipopt.errors import Problem
from zipopt.i18n import Language
from zipopt.prediction import analyses, lines, spares, verdict
from zipopt.prediction.bill import Bill
from zipopt.prediction.settings import Mode, PredictionSettings

if TYPE_CHECKING:
    import pandas as pd

    from zipopt.model.form import Form


class InputFile(NamedTuple):
    name: str | None
    sha256: str | None


@dataclass(frozen=True, eq=False, repr=False)
class Prediction:
    """Figures of the product include the quality factor K_А, once; those of parts do not.

    For a product with a reserve, a rate is the equivalent one: 1 / mean time to failure.
    """

    bill: Bill
    settings: PredictionSettings
    library: PartLibrary
    columns: Columns  # the parameters, with what rows inherit
    rates: PartRates
    quality_factor: float
    grades: ProcessGrades | None
    usage: Floats  # K_ИЭ by row
    products: Mapping[Mode, Product]
    durability: Durability
    mode_shares: Mapping[int, float]  # the failure modes asked about, by row
    inputs: tuple[InputFile, ...]
    warnings: tuple[Problem, ...]

    def __repr__(self) -> str:
        return f"Prediction({self.name!r}, rate_per_h={self.rate_per_h:.6g})"

    @property
    def name(self) -> str:
        """The product's, if the settings or the tree give one."""
        root = self.bill.root
        return self.settings.product or (self.bill.names[root] if root >= 0 else "")

    @property
    def language(self) -> Language | None:
        """Of the parts list's headings."""
        return self.bill.language

    @property
    def product(self) -> Product:
        """In the mode that is judged."""
        return self.products[self.settings.mode]

    def life(self, mode: Mode | None = None) -> Life:
        """The law of the time to failure: `.reliability(t)`, `.mean`, `.percent_life(γ)`."""
        return self.products[mode or self.settings.mode].life

    @property
    def rate_per_h(self) -> float:
        return self.life("operating").rate

    @property
    def standby_rate_per_h(self) -> float:
        return self.life("standby").rate

    @property
    def calendar_rate_per_h(self) -> float:
        return self.life("calendar").rate

    @property
    def mttf_h(self) -> float:
        return self.life("operating").mean

    @property
    def restoration_h(self) -> float | None:
        if np.isnan(self.bill.tree.repair_h).all():
            return None
        hours = float(self.product.restoration_h[-1])
        return None if math.isnan(hours) else hours

    @property
    def availability(self) -> float | None:
        """K_г of the product, with spares always at hand."""
        hours = self.restoration_h
        return None if hours is None else availability(self.life().mean, hours)

    @property
    def has_standby_rates(self) -> bool:
        return not np.isnan(self.rates.standby).all()

    @property
    def has_reserve(self) -> bool:
        tree = self.bill.tree
        return bool((tree.spare[tree.counted] > 0).any())

    @property
    def modes(self) -> list[Mode]:
        """The modes that there are figures for, and that differ."""
        shown = {"operating": True, "standby": self.has_standby_rates}
        shown["calendar"] = self.products["calendar"] is not self.products["operating"]
        return [mode for mode in self.products if shown[mode] or mode == self.settings.mode]

    @cached_property
    def checks(self) -> tuple[verdict.Check, ...]:
        return tuple(verdict.checks(self))

    @property
    def met(self) -> bool | None:
        """Whether every requirement is shown to be met; None if there are none."""
        return all(check.met for check in self.checks) if self.checks else None

    @cached_property
    def classes(self) -> list[str]:
        """Each part's class: a key of relcore's classes, or the user's own word."""
        return lines.classes(self)

    @cached_property
    def temperature_curve(self) -> analyses.TemperatureCurve | None:
        """None if no part's rate depends on the temperature."""
        return analyses.temperature_curve(self)

    @cached_property
    def failure_modes(self) -> tuple[analyses.FailureMode, ...]:
        return tuple(analyses.failure_modes(self))

    def line_columns(self) -> dict[str, Sequence[object] | Floats]:
        """Every row of the list, flat, under the keys of the JSON document."""
        return lines.line_columns(self)

    def to_frame(self) -> "pd.DataFrame":
        """The flat table, with a column for each factor."""
        import pandas as pd

        return pd.DataFrame({**self.line_columns(), **lines.factor_columns(self)})

    def spares_form(self) -> "Form":
        """The replaceable units as a form that `optimize` takes."""
        return spares.spares_form(self)
