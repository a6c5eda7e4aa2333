"""Everything about a calculation that is not a column of the form."""

import math
import numbers
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, Literal, Self, TypedDict, Unpack, get_args

from zipopt.errors import InputError, Place, Problem
from zipopt.i18n import Catalogue, Message

_ = Catalogue("core")

StructureName = Literal["single", "group", "two-level"]
Resource = Literal["cost", "mass", "volume", "count"]
Method = Literal["exact", "marginal", "milp"]
Coupling = Literal["distribution", "mean-delay"]

CHOICES: dict[str, tuple[str, ...]] = {
    "structure": get_args(StructureName),
    "resource": get_args(Resource),
    "method": get_args(Method),
    "coupling": get_args(Coupling),
}
GOALS = ("availability", "delay", "budget")
MAX_PRODUCTS = 100_000


class Overrides(TypedDict, total=False):
    """The fields of `Settings` as keyword arguments. None leaves a setting as it is."""

    product: str | None
    structure: StructureName | None
    products: int | None
    coupling: Coupling | None
    availability: float | None
    delay: float | None
    budget: float | None
    resource: Resource | None
    method: Method | None
    max_cost: float | None
    max_mass: float | None
    max_volume: float | None
    max_group_delay: float | None
    top_up: bool | None
    time_limit: float | None
    usage_factor: float | None
    false_removal_share: float | None
    maintenance_share: float | None
    hours_per_year: float | None


@dataclass(frozen=True)
class Settings:
    """Valid by construction. Each name is also a flag (`max_cost` is `--max-cost`)."""

    product: str = ""
    structure: StructureName = "single"
    products: int | None = None  # S; group and two-level kits need it
    coupling: Coupling = "distribution"
    availability: float | None = None
    delay: float | None = None  # hours
    budget: float | None = None  # in the unit of `resource`
    resource: Resource = "cost"
    method: Method = "exact"
    max_cost: float | None = None
    max_mass: float | None = None  # kg
    max_volume: float | None = None  # m³
    max_group_delay: float | None = None  # hours, for the group kit of a two-level system
    top_up: bool = False  # keep the stock on hand; budgets and limits then count the purchase
    time_limit: float | None = None  # seconds
    usage_factor: float | None = None  # K_ИЭ, δ and t_maint/T_life of lines that give none
    false_removal_share: float | None = None
    maintenance_share: float | None = None
    hours_per_year: float = 8760.0  # on the clock of the rates; for the yearly consumption norm

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(problems)

    @property
    def goal(self) -> str | None:
        """Which of availability, delay and budget is set."""
        return next((name for name in GOALS if getattr(self, name) is not None), None)

    @property
    def products_sharing(self) -> int:
        """How many products share the kit's deficiency: availability = exp(−ΣR / this)."""
        return int(self.products or 1) if self.structure == "group" else 1

    def overridden(self, **overrides: Unpack[Overrides]) -> Self:
        """A copy with the given values. A new goal replaces the old one."""
        changes: dict[str, Any] = {k: v for k, v in overrides.items() if v is not None}
        if changes.keys() & GOALS:
            changes = dict.fromkeys(GOALS) | changes
        if changes.get("structure") == "single":
            changes = {"products": None} | changes
        if changes.get("structure") in ("single", "group"):
            changes = {"max_group_delay": None} | changes
        return replace(self, **changes)

    def changed(self) -> dict[str, Any]:
        """The settings that differ from the defaults."""
        return {f.name: v for f in fields(self) if (v := getattr(self, f.name)) != f.default}

    def _problems(self) -> Iterator[Problem]:
        for name, value in asdict(self).items():
            if value is not None and (expected := _unmet_expectation(name, value)):
                yield invalid_setting(name, expected, value)
        if sum(getattr(self, name) is not None for name in GOALS) > 1:
            yield Problem(_("give one goal only: --availability, --delay or --budget."))


def flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def invalid_setting(name: str, expected: Message, value: object) -> Problem:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)  # as it was typed
    message = _(
        "{flag} must be {expected}, not «{value}».", flag=flag(name), expected=expected, value=value
    )
    return Problem(message, Place(field=name))


def _unmet_expectation(name: str, value: Any) -> Message | None:
    if name in ("product", "top_up"):
        return None
    if name in CHOICES:
        met = value in CHOICES[name]
        return None if met else _("one of: {choices}", choices=", ".join(CHOICES[name]))
    if not isinstance(value, numbers.Real):
        return _("a number")
    number = float(value)
    if name == "products":
        met = number.is_integer() and 1 <= number <= MAX_PRODUCTS
        expected = _("a whole number from 1 to {most:,}", most=MAX_PRODUCTS)
    elif name == "availability":
        met, expected = 0 < number < 1, _("above 0 and below 1, such as 0.95")
    elif name in ("usage_factor", "false_removal_share", "maintenance_share"):
        met, expected = 0 <= number <= 1, _("a share from 0 to 1")
    elif name == "hours_per_year":
        met, expected = 0 < number <= 8784, _("above 0 and at most 8784")
    elif name in ("delay", "max_group_delay", "time_limit"):
        met, expected = 0 < number < math.inf, _("a number above 0")
    else:
        met, expected = 0 <= number < math.inf, _("a number that is 0 or more")
    return None if met else expected
