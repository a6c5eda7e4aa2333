"""Warnings for results that may promise more than the system will deliver."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from zipopt.arrays import Bools, Ints
from zipopt.errors import Problem
from zipopt.i18n import Catalogue, Message
from zipopt.model import strategies
from zipopt.model.form import Form
from zipopt.model.two_level.lines import Lines
from zipopt.model.two_level.link import Deficiencies

_ = Catalogue("levels")

_LEAST_MEASURED_AVAILABILITY = 0.9  # of a line
_LEAST_MEASURED_PRODUCTS = 3
_NOTICEABLE = 0.05  # a share of the kit's deficiency


def cautions(
    form: Form, lines: Lines, found: Deficiencies, couplings: Sequence[str]
) -> Iterator[Problem]:
    for concerned, cause in _causes(lines, found, np.array(couplings)):
        if concerned.any():
            message = _(
                "{cause} Lines concerned: {count}. Check the kit with --verify or "
                "«zipopt simulate».",
                cause=cause,
                count=int(concerned.sum()),
            )
            worst = int(np.where(concerned, found.single, -1.0).argmax())
            yield Problem(message, form.parts.place(worst))


def _causes(
    lines: Lines, found: Deficiencies, couplings: NDArray[np.str_]
) -> Iterator[tuple[Bools, Message]]:
    by_mean_delay = couplings == "mean-delay"
    yield (
        by_mean_delay,
        _(
            "coupling by mean delay is optimistic: the true deficiency can be several times the "
            "calculated one."
        ),
    )
    others, single = lines.served & ~by_mean_delay, found.single
    yield (
        others & ~(_measured(lines.strategy) & _measured(lines.group_strategy)),
        _("the error of the two-level model is not known for this pair of strategies."),
    )
    yield (
        others & (np.exp(-single) < _LEAST_MEASURED_AVAILABILITY),
        _(
            "this line's availability is below {least}, where the two-level model is rough and "
            "may be optimistic.",
            least=_LEAST_MEASURED_AVAILABILITY,
        ),
    )
    yield (
        (couplings == "batch") & (lines.products < _LEAST_MEASURED_PRODUCTS),
        _("with so few products the model of batch orders is rough, and may be optimistic."),
    )
    total, careful = float(single.sum()), float(np.maximum(single, found.by_tail).sum())
    yield (
        (found.by_tail > single * (1 + _NOTICEABLE)) & (careful > total * (1 + _NOTICEABLE)),
        _(
            "under a periodic group kit coupling by distribution is optimistic: the availability "
            "may be {availability:.5f} rather than {calculated:.5f}.",
            availability=math.exp(-careful),
            calculated=math.exp(-total),
        ),
    )


def _measured(numbers: Ints) -> Bools:
    return strategies.having(numbers, lambda strategy: strategy.two_level_error_known)
