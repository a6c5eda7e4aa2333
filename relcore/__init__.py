"""Reliability calculations: part rates, structures, durability and estimates.

The names in `__all__` are the public interface. They load on first use, so that importing
`relcore.messages` or `relcore.replacement` alone stays quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from relcore.analyses import calendar_rate, contributions, failure_mode_probability
    from relcore.estimates import estimate_rate, life_table
    from relcore.findings import ReliabilityError
    from relcore.lifetime import durability
    from relcore.product import Product
    from relcore.quality import process_grades, process_score
    from relcore.rates.batch import Flag
    from relcore.rates.engine import part_rate, part_rates
    from relcore.rates.library import PartLibrary
    from relcore.rates.tabulated import FactorRow, HandbookEntry
    from relcore.replacement import replacement_rate
    from relcore.structures import Life, availability, exponential, redundant, series
    from relcore.tree import Tree

_MODULES = {
    "analyses": ("calendar_rate", "contributions", "failure_mode_probability"),
    "estimates": ("estimate_rate", "life_table"),
    "findings": ("ReliabilityError",),
    "lifetime": ("durability",),
    "product": ("Product",),
    "quality": ("process_grades", "process_score"),
    "rates.batch": ("Flag",),
    "rates.engine": ("part_rate", "part_rates"),
    "rates.library": ("PartLibrary",),
    "rates.tabulated": ("FactorRow", "HandbookEntry"),
    "replacement": ("replacement_rate",),
    "structures": ("Life", "availability", "exponential", "redundant", "series"),
    "tree": ("Tree",),
}

__all__ = [
    "FactorRow",
    "Flag",
    "HandbookEntry",
    "Life",
    "PartLibrary",
    "Product",
    "ReliabilityError",
    "Tree",
    "availability",
    "calendar_rate",
    "contributions",
    "durability",
    "estimate_rate",
    "exponential",
    "failure_mode_probability",
    "life_table",
    "part_rate",
    "part_rates",
    "process_grades",
    "process_score",
    "redundant",
    "replacement_rate",
    "series",
]


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"relcore.{module}"), name)
    raise AttributeError(f"module 'relcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
