"""The flags of the commands that calculate on a form: its settings, and what-if changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, cast

from zipopt.cli.framework import Callback, Option, option_group
from zipopt.cli.reading import reader_options
from zipopt.cli.values import NUMBER, SHARE, OneOf, Whole
from zipopt.errors import InputError
from zipopt.i18n import Catalogue, Language, Message
from zipopt.model.settings import CHOICES, GOALS, MAX_PRODUCTS, Overrides, flag

if TYPE_CHECKING:
    from zipopt.forms.options import ReadOptions
    from zipopt.model.form import Form

_ = Catalogue("cli")


def _setting(name: str, section: Message, about: Message, value: str = "X", **more: Any) -> Option:
    if name in CHOICES:
        return Option([flag(name)], about=about, section=section, type=OneOf(CHOICES[name]))
    return Option(
        [flag(name)], about=about, section=section, metavar=value, **{"type": NUMBER} | more
    )


_GOAL = _("Goal (one of these; it replaces the form's own)")
_LIMITS = _("Limits")
_SEARCH = _("Search")
_PRODUCT = _("Product")
_WHAT_IF = _("What if")

SERVICE_LEVEL = (
    _setting("availability", _GOAL, _("The required availability, such as 0.95."), "K", type=SHARE),
    _setting("delay", _GOAL, _("The greatest mean delay, in hours."), "HOURS"),
)
REQUIREMENT = (
    *SERVICE_LEVEL,
    _setting("budget", _GOAL, _("The most to spend, in the unit of --resource."), "AMOUNT"),
)
DELAY_AT_GROUP = _setting(
    "max_group_delay",
    _LIMITS,
    _("The greatest mean delay at the group kit of a two-level system, in hours."),
    "HOURS",
)
LIMITS = (
    _setting("resource", _LIMITS, _("What to economise, or what --budget counts. Default: cost.")),
    _setting("max_cost", _LIMITS, _("The greatest cost, in roubles.")),
    _setting("max_mass", _LIMITS, _("The greatest mass, in kilograms."), "KG"),
    _setting("max_volume", _LIMITS, _("The greatest volume, in cubic metres."), "M3"),
    DELAY_AT_GROUP,
)
SEARCH = (
    _setting(
        "method",
        _SEARCH,
        _(
            "exact (the default) and milp prove the optimum; "
            "marginal is the standard's marginal analysis."
        ),
    ),
    _setting(
        "time_limit",
        _SEARCH,
        _("Stop after this many seconds, with the best kit found and its gap."),
        "S",
    ),
    Option(
        ["--top-up/--no-top-up"],
        about=_(
            "Keep the stock on hand and find the least purchase. "
            "Budgets and limits then count the purchase only."
        ),
        section=_SEARCH,
        default=None,
    ),
)
PRODUCT = (
    _setting(
        "structure",
        _PRODUCT,
        _("A single kit (the default), a group kit, or both as a two-level system."),
    ),
    _setting(
        "products",
        _PRODUCT,
        _("The number of products that a group kit serves."),
        "S",
        type=Whole(1, MAX_PRODUCTS),
    ),
    _setting(
        "coupling",
        _PRODUCT,
        _(
            "How a shortage in the group kit delays the single kits. "
            "mean-delay can be checked by hand, and is optimistic."
        ),
    ),
    _setting("product", _PRODUCT, _("The product's name, for the documents."), "NAME", type=str),
    _setting(
        "usage_factor",
        _PRODUCT,
        _("The share of time in operation, for lines that give an operating rate."),
        "SHARE",
        type=SHARE,
    ),
    _setting(
        "false_removal_share",
        _PRODUCT,
        _("The share of false removals, for such lines."),
        "SHARE",
        type=SHARE,
    ),
    _setting(
        "maintenance_share",
        _PRODUCT,
        _("The share of time in maintenance, for such lines."),
        "SHARE",
        type=SHARE,
    ),
    _setting(
        "hours_per_year",
        _PRODUCT,
        _("Hours in a year, for the yearly consumption norm. Default: 8760."),
        "HOURS",
    ),
)
_CHANGES = (
    _setting("scale_rates", _WHAT_IF, _("Multiply the replacement rates by this factor.")),
    _setting("scale_periods", _WHAT_IF, _("Multiply the replenishment periods.")),
    _setting(
        "scale_deliveries",
        _WHAT_IF,
        _("Multiply the delivery, repair and emergency delivery times."),
    ),
    _setting("scale_prices", _WHAT_IF, _("Multiply the prices.")),
    Option(
        ["--lines"],
        about=_(
            "Change these lines only: a name, a part number, a pattern with * and ?, "
            "line numbers such as 2,5-9, or strategy=N. Repeatable."
        ),
        section=_WHAT_IF,
        metavar="WHICH",
        multiple=True,
    ),
)


class Changes(TypedDict, total=False):
    rates: float
    periods: float
    deliveries: float
    prices: float
    lines: Sequence[str]


@dataclass(frozen=True)
class FormFlags:
    """How to turn a file into the form to calculate on. It holds only the flags that were given."""

    reading: "ReadOptions"
    settings: Overrides
    changes: Changes

    @property
    def sets_goal(self) -> bool:
        return bool(self.settings.keys() & GOALS)

    def read(self, path: Path, on_language: Callable[[Language | None], None]) -> "Form":
        """The form under the flags' settings. Its language is reported even if it has errors."""
        from zipopt.forms.reader import inspect_form

        draft = inspect_form(path, **self.reading)
        on_language(draft.table.language if draft.table is not None else None)
        if draft.form is None:
            raise InputError(draft.problems)
        return draft.form.with_settings(**self.settings)

    def changed(self, form: "Form") -> "Form":
        from zipopt.analysis.what_if import what_if

        return what_if(form, **self.changes)


def form_options(*settings: Option) -> Callable[[Callback], Callback]:
    """These settings, with the product's, what-if and reading flags, as `flags: FormFlags`."""

    def gather(reading: "ReadOptions", **values: object) -> FormFlags:
        given = {name: value for name, value in values.items() if value not in (None, ())}
        changes = {
            name.removeprefix("scale_"): given.pop(name)
            for name in (str(option.name) for option in _CHANGES)
            if name in given
        }
        return FormFlags(reading, cast(Overrides, given), cast(Changes, changes))

    group = option_group("flags", gather, *settings, *PRODUCT, *_CHANGES, takes=("reading",))
    return lambda callback: reader_options(group(callback))
