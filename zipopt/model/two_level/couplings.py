"""How the group kit's shortages reach the single kits: the ways, and which one a line gets."""

from collections.abc import Callable

from zipopt.i18n import Catalogue, Message
from zipopt.model.strategies import KnownWait, Strategy
from zipopt.model.two_level.batches import by_batches
from zipopt.model.two_level.distribution import by_distribution
from zipopt.model.two_level.link import Deficiencies, Link, by_mean_delay

_ = Catalogue("levels")

COUPLINGS: dict[str, Callable[[Link], Deficiencies]] = {
    "distribution": by_distribution,
    "batch": by_batches,
    "mean-delay": by_mean_delay,
}
COUPLING_NAMES: dict[str, Message] = {
    "distribution": _("by distribution"),
    "distribution-tail": _("by the distribution's tail"),
    "batch": _("by batch orders"),
    "mean-delay": _("by mean delay"),
    "direct": _("direct supply"),
}
COUPLING_TEXTS: dict[str, Message] = {
    "distribution": _(
        "A single kit's outstanding requests are X = Binomial(B, 1/S) + Poisson(ΛT), where B is "
        "the group kit's backlog, and q = P(X = n + 1) / P(X ≤ n + 1). This is an approximation."
    ),
    "distribution-tail": _(
        "Where the group kit is refilled by periods or in large lots, a waiting product may wait "
        "long, and coupling by distribution would understate this line's deficiency. The share of "
        "time with X > n is taken instead; with lots, a weighted geometric mean of the two. This "
        "is an approximation."
    ),
    "batch": _(
        "The single kits order in batches, and their periods are taken not to coincide. Their "
        "demand on the group kit is fitted by its mean and variance, and the deficiency is "
        "averaged over the distribution of the wait there. This is an approximation."
    ),
    "mean-delay": _(
        "The group kit's mean delay is added to the single kit's time T, or to its emergency "
        "delivery time. This approximation can be checked by hand, and is optimistic."
    ),
    "direct": _("The line has no group strategy, and is replenished straight from the source."),
}


def coupling_of(single: Strategy, group: Strategy, setting: str) -> str:
    if setting == "mean-delay" or not isinstance(group, KnownWait):
        return "mean-delay"
    return "distribution" if single.one_for_one else "batch"
