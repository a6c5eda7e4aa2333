"""Keeps a long list of errors or warnings readable without hiding a row."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from zipopt.errors import Place, Problem
from zipopt.i18n import Catalogue, Message

_ = Catalogue("terminal")

_IN_FULL = 40  # a list this long is not condensed
_EXAMPLES = 3
_MOST_SPANS = 100


def condensed(problems: Sequence[Problem]) -> list[Problem]:
    """Of each kind of problem in a column, a few in full and then the other rows by number."""
    if len(problems) <= _IN_FULL:
        return list(problems)
    kinds = defaultdict(list)
    for problem in problems:
        place = problem.place or Place()
        kinds[problem.message.template, place.file, place.sheet, place.field].append(problem)
    return [shown for kind in kinds.values() for shown in _examples_and_rest(kind)]


def _examples_and_rest(kind: list[Problem]) -> Iterator[Problem]:
    rest = kind[_EXAMPLES:]
    rows = {problem.place.row for problem in rest if problem.place and problem.place.row}
    if len(rest) < 2 or not rows:
        yield from kind
    else:
        yield from kind[:_EXAMPLES]
        yield Problem(
            _("The same in {count:,} more, in rows {rows}.", count=len(rest), rows=_spans(rows))
        )


def _spans(rows: set[int]) -> Message | str:
    runs = groupby(enumerate(sorted(rows)), key=lambda pair: pair[1] - pair[0])
    ends = [(run[0][1], run[-1][1]) for run in (list(pairs) for _offset, pairs in runs)]
    spans = ", ".join(f"{a}" if a == b else f"{a}-{b}" for a, b in ends[:_MOST_SPANS])
    if len(ends) <= _MOST_SPANS:
        return spans
    return _("{rows} and others (--json lists them all)", rows=spans)
