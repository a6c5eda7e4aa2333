"""Warnings for results that may promise more than the system will deliver."""

from collections.abc import Iterator, Sequence

from zipopt.errors import Problem
from zipopt.i18n import Catalogue
from zipopt.model.form import Form
from zipopt.model.result import Kit
from zipopt.model.two_level.lines import Lines

_ = Catalogue("levels")

TOLERANCE = 0.15  # the share of the true deficiency that a result may miss without a warning


def cautions(
    form: Form, lines: Lines, kit: Kit, group_kit: Kit, couplings: Sequence[str]
) -> Iterator[Problem]:
    if count := couplings.count("mean-delay"):
        message = _(
            "coupling by mean delay is optimistic: the true deficiency can be several times the "
            "calculated one. Lines concerned: {count}. Check the kit with --verify or "
            "«zipopt simulate».",
            count=count,
        )
        yield Problem(message, form.parts.place())
