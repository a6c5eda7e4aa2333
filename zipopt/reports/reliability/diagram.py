"""Reliability block diagrams: a chain of blocks in series, with reserves in parallel."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from relcore.tree import TOP
from zipopt.i18n import Catalogue, Message, joined
from zipopt.model.rates import PER_MILLION
from zipopt.prediction.result import Prediction
from zipopt.reports.document import Figure
from zipopt.reports.drawings import Box, Diagram, Link, Text
from zipopt.reports.reliability.figures import rounded

_ = Catalogue("reliability")

MOST_DIAGRAMS = 12
_MOST_BLOCKS = 12
_PER_ROW = 3
_PAGE, _PITCH, _WIDTH, _HEIGHT = 170.0, 54.0, 44.0, 16.0
_GAP, _BUS = 2.5, 2.5
_LONGEST_TITLE = 52


class _Block(NamedTuple):
    title: Text
    detail: Text
    reserve: tuple[Text, Text] | None = None  # the title and detail of the parallel branch
    cold: bool = False


def structured_rows(prediction: Prediction) -> list[int]:
    """The product, and each assembly that holds a reserve or another assembly."""
    tree, root = prediction.bill.tree, prediction.bill.root
    inner = tree.counted & ((tree.spare > 0) | ~tree.is_part)
    holders = sorted(set(tree.parent[inner].tolist()) - {root, TOP})
    return [root, *sorted(holders, key=lambda row: tree.depth[row])]


def block_diagrams(prediction: Prediction) -> Iterator[Figure]:
    for row in structured_rows(prediction)[:MOST_DIAGRAMS]:
        if blocks := _blocks(prediction, row):
            caption = _("Reliability block diagram of the product")
            if row != prediction.bill.root:
                caption = _("Reliability block diagram of {name}", name=prediction.bill.label(row))
            yield Figure(caption, _chain(blocks))


def _blocks(prediction: Prediction, holder: int) -> list[_Block]:
    """Reserves and the weakest rows get blocks of their own; the rest share one."""
    tree, product = prediction.bill.tree, prediction.products["operating"]
    rows = np.flatnonzero((tree.parent == holder) & tree.essential & (tree.quantity > 0))
    rates = product.group_rates
    ranked = rows[np.lexsort((-rates[rows], tree.is_part[rows], tree.spare[rows] == 0))]
    shown = len(rows) if len(rows) <= _MOST_BLOCKS else _MOST_BLOCKS - 1
    blocks = [_block(prediction, row) for row in sorted(ranked[:shown].tolist())]
    if len(rest := ranked[shown:]):
        blocks.append(
            _Block(_("Other rows ({count:,})", count=len(rest)), _rate(rates[rest].sum()))
        )
    return blocks


def _rate(per_hour: float) -> Message:
    return _("λ = {rate}", rate=rounded(per_hour / PER_MILLION))


def _block(prediction: Prediction, row: int) -> _Block:
    bill, tree = prediction.bill, prediction.bill.tree
    words = dict.fromkeys((bill.rows.text("designator")[row], bill.names[row]))
    title = " ".join(filter(None, words))
    title = title if len(title) <= _LONGEST_TITLE else title[: _LONGEST_TITLE - 1] + "…"
    detail = _rate(prediction.products["operating"].unit_rates[row])
    working, spare = int(tree.quantity[row]), int(tree.spare[row])
    if working > 1:
        detail = joined([detail, _("n = {count:,}", count=working)], "; ")
    if not spare:
        return _Block(title, detail)
    kind = _("cold reserve") if tree.cold[row] else _("hot reserve")
    pieces = [_("{working:,} of {total:,}", working=working, total=working + spare), kind]
    pieces += [_("repaired")] if tree.repaired[row] else []
    spare_title = _("Reserve: {count:,} pcs", count=spare)
    return _Block(title, detail, (spare_title, joined(pieces)), bool(tree.cold[row]))


def _chain(blocks: Sequence[_Block]) -> Diagram:
    """Rows of blocks from left to right, each row's end led back to the start of the next."""
    boxes: list[Box] = []
    links: list[Link] = []
    top, tail = 2.0, list[tuple[float, float]]()
    left = (_PAGE - _PITCH * min(len(blocks), _PER_ROW)) / 2
    for start in range(0, len(blocks), _PER_ROW):
        row = blocks[start : start + _PER_ROW]
        height = 2 * _HEIGHT + _GAP if any(block.reserve for block in row) else _HEIGHT
        y = top + height / 2
        tail = [*tail, (left - 2, y)]
        for place, block in enumerate(row):
            x = left + _PITCH * (place + 0.5)
            reach = _WIDTH / 2 + (_BUS if block.reserve else 0)
            links.append(Link([*tail, (x - reach, y)], arrow=False))
            _draw(block, x, y, boxes, links)
            tail = [(x + reach, y)]
        edge, top = left + _PITCH * len(row) + 2, top + height + 8
        if start + _PER_ROW < len(blocks):
            tail += [(edge, y), (edge, top - 4), (left - 2, top - 4)]
        else:
            links.append(Link([*tail, (edge, y)]))
    return Diagram(_PAGE, top - 6, boxes, links)


def _draw(block: _Block, x: float, y: float, boxes: list[Box], links: list[Link]) -> None:
    if not block.reserve:
        boxes.append(Box(x, y, _WIDTH, _HEIGHT, block.title, block.detail))
        return
    upper, lower = y - (_HEIGHT + _GAP) / 2, y + (_HEIGHT + _GAP) / 2
    boxes.append(Box(x, upper, _WIDTH, _HEIGHT, block.title, block.detail))
    boxes.append(
        Box(x, lower, _WIDTH, _HEIGHT, *block.reserve, "dashed" if block.cold else "accent")
    )
    for side in (-1, 1):
        edge, bus = x + side * _WIDTH / 2, x + side * (_WIDTH / 2 + _BUS)
        links.append(Link([(edge, upper), (bus, upper), (bus, lower), (edge, lower)], arrow=False))
