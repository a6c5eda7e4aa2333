"""Every known part type, found by key or name."""

import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from functools import cache, cached_property

import numpy as np

from relcore.rates.batch import Batch, Need, Terms
from relcore.rates.classes import CLASSES
from relcore.rates.columns import Columns, plain
from relcore.rates.direct import correction_types
from relcore.rates.eri import eri_types
from relcore.rates.mil217.listing import mil217_types
from relcore.rates.tabulated import HandbookEntry
from relcore.rates.types import PartType

_LEAST_LIKENESS = 0.45
_ENDING = re.compile(r"(?<=[а-я]{3})(?:[аяоеыиу][яеймх]|[аяоеыиь])$|(?<=[a-z]{3})s$")


@cache
def _shipped() -> tuple[PartType, ...]:
    return (*mil217_types(), *eri_types(), *correction_types())


class PartLibrary:
    """The types that ship, and those of the user's handbook, which win over their namesakes."""

    def __init__(self, handbook: Iterable[HandbookEntry] = ()) -> None:
        self.handbook = tuple(handbook)
        self._own = tuple(entry.part_type() for entry in self.handbook)

    def __iter__(self) -> Iterator[PartType]:
        return iter((*self._own, *_shipped()))

    def __reduce__(self) -> tuple[type["PartLibrary"], tuple[tuple[HandbookEntry, ...]]]:
        return PartLibrary, (self.handbook,)

    def get(self, name: str) -> PartType | None:
        return self._index.get(plain(name))

    def search(self, query: str) -> list[PartType]:
        """The types whose key, names, class or handbook hold every word of the query."""
        stems = _stems(query)
        return [kind for kind in self if all(stem in _described(kind) for stem in stems)]

    def nearest(self, name: str, count: int = 3) -> list[PartType]:
        """The types most like a name that is not known."""
        matcher = SequenceMatcher(b=plain(name)[:80], autojunk=False)
        found, stems = set(self.search(name)), _stems(name)
        likeness: dict[PartType, float] = {}
        for spelling, kind in self._index.items():
            matcher.set_seq1(spelling)
            if kind.has_figures and (kind in found or matcher.quick_ratio() > _LEAST_LIKENESS):
                # «Диод Ганна» is nearer to «диод» than «Фотодиод» is.
                leads = kind in found and spelling.startswith(stems)
                score = matcher.ratio() + ((kind in found) + leads) / 2
                likeness[kind] = max(likeness.get(kind, 0), score)
        ranked = sorted(likeness, key=lambda kind: -likeness[kind])
        return [kind for kind in ranked[:count] if likeness[kind] > _LEAST_LIKENESS]

    @cached_property
    def _index(self) -> dict[str, PartType]:
        index: dict[str, PartType] = {}
        for types in (_shipped(), self._own):
            index |= {plain(n): kind for kind in types[::-1] for n in kind.names.values()}
            index |= {plain(n): kind for kind in types for n in (*kind.aliases, kind.key)}
        return index


def _stems(query: str) -> tuple[str, ...]:
    return tuple(_ENDING.sub("", word) for word in plain(query).split("_"))


def _described(kind: PartType) -> str:
    title = str(CLASSES.get(kind.part_class, kind.part_class))
    return plain(" ".join((kind.key, kind.handbook, title, *kind.names.values(), *kind.aliases)))


def describe(kind: PartType, method: str) -> tuple[Terms, dict[str, Need]]:
    """A model's factors and the parameters that it reads, found by running it on no parts."""
    batch = Batch(Columns(0, {}, {}), np.zeros(0, dtype=np.int64), kind.defaults)
    return kind.models[method].terms(batch), batch.needs
