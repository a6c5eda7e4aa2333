"""The rows of a form's settings sheet: one for each field of `Settings`.

`Settings` checks their ranges itself.
"""

from zipopt.forms.schema import Choice, Field, phrases
from zipopt.forms.units import MASS, MONEY, SECONDS, SHARE, TIME, VOLUME, Measure
from zipopt.i18n import Catalogue, Message
from zipopt.model.resources import RESOURCE_NAMES
from zipopt.model.settings import MAX_PRODUCTS

_ = Catalogue("fields")

_LIMIT_WORDS = (
    "требуемый заданный допустимый целевой не более менее зип комплект "
    "required target allowed at most least kit"
)


def _share(
    key: str, title: Message, hint: Message, symbol: str, aliases: str, default: float
) -> Field:
    return Field(
        key, "number", title, hint, symbol, SHARE,
        high=1, default=default, aliases=phrases(aliases),
        extra_words="доля коэффициент k к factor share",
    )  # fmt: skip


def _figure(key: str, title: Message, hint: Message, measure: Measure, aliases: str) -> Field:
    return Field(
        key, "number", title, hint, measure=measure,
        high=1e18, aliases=phrases(aliases), extra_words=_LIMIT_WORDS,
    )  # fmt: skip


def _choice(key: str, title: Message, hint: Message, aliases: str, *choices: Choice) -> Field:
    return Field(key, "choice", title, hint, aliases=phrases(aliases), choices=choices)


# These three may be given for the whole product, or by line as columns.
SHARES = (
    _share(
        "usage_factor",
        _("Usage factor"),
        _("The share of time in operation (K_ИЭ). It applies only to an operating rate."),
        "",
        "коэффициент интенсивности эксплуатации; коэффициент использования; киэ; duty cycle",
        1,
    ),
    _share(
        "false_removal_share",
        _("Share of false removals"),
        _("Sound parts removed for each failed one. It applies only to an operating rate."),
        "δ",
        "ошибочные изъятия; ложные изъятия; ошибочные замены; δ; erroneous removals",
        0,
    ),
    _share(
        "maintenance_share",
        _("Share of time in maintenance"),
        _("Time in maintenance over the service life. It goes with the maintenance rate."),
        "",
        "доля то; доля времени технического обслуживания",
        0,
    ),
)

_PRODUCT = (
    Field(
        "product",
        "text",
        _("Product"),
        _("Its name, as the documents will give it."),
        aliases=phrases("наименование изделия; название изделия; объект; product name"),
    ),
    _choice(
        "structure",
        _("Structure"),
        _("A kit for one product, a kit for several, or single kits fed by a group kit."),
        "структура системы зип; вид комплекта; тип комплекта; вид зип; тип зип; kit type",
        Choice("single", _("single kit"), phrases("ЗИП-О; одиночный; одиночный комплект")),
        Choice("group", _("group kit"), phrases("ЗИП-Г; групповой; групповой комплект")),
        Choice("two-level", _("two-level system"), phrases("двухуровневая; двухуровневая система")),
    ),
    Field(
        "products",
        "integer",
        _("Number of products"),
        _("How many products a group kit or a two-level system serves."),
        "S",
        low=1,
        high=MAX_PRODUCTS,
        aliases=phrases("число изделий; количество обслуживаемых изделий; s"),
    ),
)

_GOALS = (
    _figure(
        "availability",
        _("Required availability"),
        _("Such as 0.95. Give one goal only: the availability, the delay or the budget."),
        SHARE,
        "коэффициент готовности; готовность; кг; kг; к г; k г",
    ),
    _figure(
        "delay",
        _("Allowed mean delay"),
        _("The mean time that a request may wait for a spare."),
        TIME,
        "время задержки; задержка",
    ),
    Field(
        "budget",
        "number",
        _("Budget"),
        _("The most that the kit may use, in the unit of the resource: RUB, kg, m³ or pieces."),
        measure=MONEY,
        high=1e18,
        extra_words=_LIMIT_WORDS,
        unit_label=_("in the resource's unit"),
    ),
    _choice(
        "resource",
        _("Resource"),
        _("What is minimised, or what the budget limits."),
        "вид затрат; критерий оптимизации",
        Choice("cost", RESOURCE_NAMES["cost"], phrases("стоимость; затраты; цена; money")),
        Choice("mass", RESOURCE_NAMES["mass"], phrases("масса; вес; weight")),
        Choice("volume", RESOURCE_NAMES["volume"], phrases("объем")),
        Choice("count", RESOURCE_NAMES["count"], phrases("количество; штуки; pieces")),
    ),
)

_LIMITS = (
    _figure(
        "max_cost",
        _("Cost limit"),
        _("A further limit, beside the goal."),
        MONEY,
        "максимальная стоимость; предельная стоимость; maximum cost",
    ),
    _figure(
        "max_mass",
        _("Mass limit"),
        _("A further limit, beside the goal."),
        MASS,
        "максимальная масса; предельная масса; maximum mass",
    ),
    _figure(
        "max_volume",
        _("Volume limit"),
        _("A further limit, beside the goal."),
        VOLUME,
        "максимальный объем; предельный объем; maximum volume",
    ),
    _figure(
        "max_group_delay",
        _("Allowed mean delay of the group kit"),
        _("For a two-level system only."),
        TIME,
        "задержка ЗИП-Г; время задержки ЗИП-Г; group delay",
    ),
    _choice(
        "top_up",
        _("Top up the stock on hand"),
        _("Keep the form's stock, and count only the purchase against budgets and limits."),
        "докупка; доукомплектование",
        Choice("yes", _("yes"), phrases("true; истина; 1")),
        Choice("no", _("no"), phrases("false; ложь; 0")),
    ),
)

_CALCULATION = (
    _choice(
        "method",
        _("Optimisation method"),
        _("The exact search proves the optimum. Marginal analysis is the standard's method."),
        "метод; метод расчета",
        Choice("exact", _("exact search"), phrases("точный")),
        Choice("marginal", _("marginal analysis"), phrases("пошаговый")),
        Choice("milp", _("integer programming"), phrases("целочисленный")),
    ),
    _choice(
        "coupling",
        _("Coupling of the levels"),
        _("How the group kit's shortages enter the single kits of a two-level system."),
        "связь уровней",
        Choice("distribution", _("by distribution")),
        Choice("mean-delay", _("by mean delay")),
    ),
    _figure(
        "time_limit",
        _("Time limit of the search"),
        _("When it runs out, the best kit so far is given, with its gap."),
        SECONDS,
        "ограничение времени; лимит времени",
    ),
    Field(
        "hours_per_year",
        "number",
        _("Hours in a year"),
        _("On the clock of the rates; for the yearly consumption norm. 8760 if empty."),
        aliases=phrases("наработка в год; годовая наработка; operating hours per year"),
        extra_words="ч h",
    ),
)

SETTINGS = {field.key: field for field in (*_PRODUCT, *_GOALS, *_LIMITS, *SHARES, *_CALCULATION)}
