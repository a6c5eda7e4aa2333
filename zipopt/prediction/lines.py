"""A prediction row by row."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from relcore.rates.batch import Flag
from relcore.rates.classes import CLASSES, class_of_designator
from relcore.rates.columns import plain
from zipopt.arrays import Floats, Ints
from zipopt.i18n import LANGUAGES, Message, render
from zipopt.model.rates import PER_MILLION

if TYPE_CHECKING:
    from zipopt.prediction.result import Prediction


def block_index(prediction: "Prediction") -> Ints:
    """Each row's place in `rates.blocks`; −1 for an assembly."""
    index = np.full(len(prediction.bill.rows), -1)
    for number, block in enumerate(prediction.rates.blocks):
        index[block.rows] = number
    return index


def by_block(prediction: "Prediction", attribute: str) -> list[str]:
    values = [*(getattr(block, attribute) for block in prediction.rates.blocks), ""]
    return [values[number] for number in block_index(prediction).tolist()]


def classes(prediction: "Prediction") -> list[str]:
    """As the row says, else as its type, else as its designator implies."""
    bill = prediction.bill
    keys = {plain(render(n, language)): key for key, n in CLASSES.items() for language in LANGUAGES}
    stated = [
        own or typed
        for own, typed in zip(
            bill.rows.text("part_class"), by_block(prediction, "part_class"), strict=True
        )
    ]
    named = {text: keys.get(plain(text), text) for text in set(stated)}
    cells = zip(
        stated, bill.rows.text("designator"), bill.names, bill.tree.is_part.tolist(), strict=True
    )
    return [
        (named[text] or class_of_designator(designator or name)) if is_part else ""
        for text, designator, name, is_part in cells
    ]


def class_title(name: str) -> Message | str:
    return CLASSES.get(name, name)


def flag_names(bits: int) -> list[str]:
    return [str(flag.name).lower() for flag in Flag(bits)]


def unit_rates(prediction: "Prediction") -> tuple[Floats, Floats]:
    """Operating and standby, per 10⁶ h of one unit. An assembly's include K_А; a part's do not."""
    is_part, rates = prediction.bill.tree.is_part, prediction.rates
    on, off = (
        prediction.products[m].unit_rates[:-1] / PER_MILLION for m in ("operating", "standby")
    )
    off = off if prediction.has_standby_rates else off * np.nan
    return np.where(is_part, rates.operating, on), np.where(is_part, rates.standby, off)


def line_columns(prediction: "Prediction") -> dict[str, Sequence[object] | Floats]:
    bill, rates = prediction.bill, prediction.rates
    rows, tree, paths = bill.rows, bill.tree, [*bill.paths, ""]
    operating, standby = unit_rates(prediction)
    flags = {bits: " ".join(flag_names(bits)) for bits in np.unique(rates.flags).tolist()}
    return {
        "path": bill.paths,
        "designator": rows.text("designator"),
        "name": bill.names,
        "part_number": rows.text("part_number"),
        "parent": [paths[row] for row in tree.parent.tolist()],
        "kind": ["part" if is_part else "assembly" for is_part in tree.is_part.tolist()],
        "type": [
            key or typed
            for key, typed in zip(by_block(prediction, "part_type"), rows.text("type"), strict=True)
        ],
        "part_class": prediction.classes,
        "quantity": tree.quantity.astype(np.int64).tolist(),
        "reserve": tree.spare.astype(np.int64).tolist(),
        "installed": tree.installed.astype(np.int64).tolist(),
        "essential": tree.counted.tolist(),
        "load": rows.number("load"),
        "temperature_c": prediction.columns.number("temperature_c"),
        "model": by_block(prediction, "model"),
        "base_rate_per_1e6h": rates.base,
        "rate_per_1e6h": operating,
        "standby_rate_per_1e6h": standby,
        "storage_rate_per_1e6h": rates.storage,
        "share": prediction.product.shares[:-1],
        "flags": [flags[bits] for bits in rates.flags.tolist()],
    }


def factor_columns(prediction: "Prediction") -> dict[str, Floats]:
    """A column for each factor that any model has, under the key factor_NAME."""
    columns: dict[str, Floats] = {}
    for block in prediction.rates.blocks:
        for name, values in block.factors.items():
            if (key := f"factor_{name}") not in columns:
                columns[key] = np.full(len(prediction.bill.rows), np.nan)
            columns[key][block.rows] = values
    return dict(sorted(columns.items()))


def line_factors(prediction: "Prediction") -> list[dict[str, float]]:
    """Each row's factors by name."""
    factors: list[dict[str, float]] = [{}] * len(prediction.bill.rows)
    for block in prediction.rates.blocks:
        names, columns = list(block.factors), [v.tolist() for v in block.factors.values()]
        has_gaps = any(np.isnan(values).any() for values in block.factors.values())
        for row, *values in zip(block.rows.tolist(), *columns, strict=True):
            pairs = zip(names, values, strict=True)
            factors[row] = {n: v for n, v in pairs if v == v} if has_gaps else dict(pairs)
    return factors
