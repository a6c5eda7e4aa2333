"""How each replenishment strategy behaves, one to a module."""

import importlib
import pkgutil
from collections.abc import Iterator

from zipopt.simulation.store import Store


def _numbered(base: type[Store]) -> Iterator[type[Store]]:
    for subclass in base.__subclasses__():
        if "number" in vars(subclass):
            yield subclass
        yield from _numbered(subclass)


def _discover() -> dict[int, type[Store]]:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return {policy.number: policy for policy in _numbered(Store)}  # type: ignore[type-abstract]


POLICIES = _discover()
