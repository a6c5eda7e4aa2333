"""Seeded forms of any size. `python -m benchmarks.generator LINES FILE.csv [SEED]` writes one."""

import csv
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from zipopt.model.form import Form
from zipopt.model.parts import PartsList


def random_form(lines: int, seed: int = 0, strategies: Sequence[int] = (1, 2, 3, 4)) -> Form:
    """Log-normal quantities, rates and prices (to the kopeck), with the strategies mixed evenly."""
    rng = np.random.default_rng(seed)
    quantity = np.ceil(rng.lognormal(1.2, 1.0, lines))
    rate = np.round(rng.lognormal(1.6, 1.2, lines), 4) + 1e-4
    strategy = rng.choice(np.array(strategies, dtype=float), lines)
    time = np.where(strategy < 3, rng.choice([4380, 8760], lines), rng.integers(48, 721, lines))
    # A planner sets the minimum level above the demand during a delivery.
    demand = quantity * rate * 1e-6 * time
    minimum = np.ceil(3 * demand) + rng.integers(1, 4, lines)
    emergency = rng.integers(24, 121, lines)
    numbers = {
        "quantity": quantity,
        "rate_per_1e6h": rate,
        "unit_cost": np.round(rng.lognormal(7.0, 1.5, lines), 2) + 0.01,
        "strategy": strategy,
        "time_h": time.astype(float),
        "second_parameter": np.select([strategy == 2, strategy == 4], [emergency, minimum], 0.0),
    }
    numbers["unit_cost"] = numbers["unit_cost"].round(2)
    return Form(PartsList([f"Part {line + 1}" for line in range(lines)], numbers))


def write_csv(form: Form, path: Path) -> None:
    numbers = form.parts.numbers
    cells = ([f"{value:.12g}" for value in column.tolist()] for column in numbers.values())
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["name", *numbers])
        writer.writerows(zip(form.parts.names, *cells, strict=True))


if __name__ == "__main__":
    write_csv(random_form(int(sys.argv[1]), *map(int, sys.argv[3:])), Path(sys.argv[2]))
