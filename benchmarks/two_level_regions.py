"""Where the two-level model is within 15 % of simulation, for single kits on strategy 3.

python -m benchmarks.two_level_regions [CASES]
"""

import itertools
import math
import sys
from collections import defaultdict
from random import Random

import numpy as np

from benchmarks.two_level_cases import form_of
from zipopt.model.result import KitResult
from zipopt.model.settings import Settings
from zipopt.model.structure import structure_of
from zipopt.simulation.run import simulate

PRECISION = 0.04  # of a simulated deficiency, at 95 %
AVAILABILITIES = (0.9, 0.985)  # better lines take long to simulate
GROUP_TIME = 1500.0


def case(number: int) -> KitResult:
    """Unlike the optimiser's kits, these include starved group kits and very large lots."""
    random = Random(number)

    def between(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    products, group = random.choice((2, 3, 5, 10, 20, 40)), random.choice((1, 2, 3, 3, 4, 4))
    demand = between(0.5, min(10 * products, 150))
    second = {2: 120, 4: int(demand * random.uniform(0, 1.1))}.get(group, 0)
    line = {"quantity": 1, "unit_cost": 1, "rate_per_1e6h": 1e6 * demand / products / GROUP_TIME}
    line |= {"strategy": 3, "time_h": random.choice((24, 150)), "group_strategy": group}
    line |= {"group_time_h": GROUP_TIME, "group_second_parameter": second}
    structure = structure_of(form_of([line], Settings(structure="two-level", products=products)))
    lot = math.ceil(demand * between(0.1, 6))
    group_stock = second + lot if group == 4 else round(demand * random.uniform(0, 1.4))
    kits = (structure.evaluate(np.array([n]), np.array([group_stock])) for n in itertools.count())
    return next(kit for kit in kits if kit.availability >= AVAILABILITIES[0])


def region(kit: KitResult) -> str:
    single, group = kit.kits
    if group.strategy[0] <= 2:
        return "Group strategy 1 or 2"
    if kit.coupling == ("distribution-tail",):
        return "Group strategy 4, `distribution-tail`"
    if group.demand[0] >= 4 and single.stock[0] <= 3:
        return "Group strategy 3 or 4, `distribution`, a_g ≥ 4 and n_o ≤ 3"
    return "Group strategy 3 or 4, `distribution`, a_g < 4 or n_o > 3"


def main(cases: int = 300) -> None:
    errors = defaultdict(list)
    kits = (kit for kit in map(case, itertools.count()) if kit.availability <= AVAILABILITIES[1])
    for kit in itertools.islice(kits, cases):
        simulated = simulate(kit.as_form(), precision=PRECISION * kit.deficiency).kit.deficiency
        errors[region(kit)].append(kit.deficiency / simulated.value - 1)
    print("| Region | Cases | Least | Median | Greatest | Past 15 % |\n|---|--:|--:|--:|--:|--:|")
    for name, found in sorted(errors.items()):
        cells = " | ".join(f"{round(100 * e):+d} %" for e in np.quantile(found, (0, 0.5, 1)))
        print(f"| {name} | {len(found)} | {cells} | {(np.abs(found) > 0.15).sum()} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
