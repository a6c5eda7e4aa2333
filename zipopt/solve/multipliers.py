"""Multipliers for several limits at once, by cutting planes.

Any non-negative multipliers give a valid bound, so this search needs to be good, not exact.
"""

import numpy as np

from zipopt.arrays import Floats
from zipopt.model.options import Options, OptionTable
from zipopt.solve import pricing
from zipopt.solve.problem import Effort, Problem

_MAX_CUTS = 200
_CLOSE_ENOUGH = 1e-8
_GROWTH = 4  # the most by which a multiplier grows or shrinks in one step
_MAX_REFINEMENTS = 60


def find_multipliers(
    table: OptionTable, problem: Problem, feasible: Options, effort: Effort
) -> list[float]:
    """Multipliers near the best, with the table holding each line's least score under them."""
    scales = np.array([limit.scale for limit in problem.limits])
    cuts = [_cut(problem, feasible)]
    multipliers = (abs(cuts[0][0]) or 1.0) / scales
    for _refinement in range(_MAX_REFINEMENTS):
        multipliers = _ascend(table.options, problem, multipliers, cuts, effort)
        if effort.spent or not pricing.widen_once(table, problem, multipliers.tolist(), 0.0):
            break
    found: list[float] = multipliers.tolist()
    pricing.widen(table, problem, found, 0.0)
    return found


def _cut(problem: Problem, kit: Options) -> Floats:
    """A kit's objective, then its excess over each limit."""
    excess = (limit.measure.values(kit).sum() - limit.capacity for limit in problem.limits)
    return np.array([problem.objective.values(kit).sum(), *excess])


def _ascend(
    options: Options, problem: Problem, start: Floats, cuts: list[Floats], effort: Effort
) -> Floats:
    from scipy.optimize import linprog

    scales = np.array([limit.scale for limit in problem.limits])
    best, best_bound, size, trial = start, -np.inf, 1.0, start
    for _step in range(_MAX_CUTS):
        cut = _cut(problem, pricing.score(problem, trial.tolist()).least_kit(options))
        cuts.append(cut)
        if (bound := cut[0] + cut[1:] @ trial) > best_bound:
            best, best_bound, size = trial, bound, float(abs(cut[0]) + trial @ scales) or 1.0
        # Unknowns: the rise of the bound in `size`, then the multipliers in `unit`.
        unit = np.maximum(best, 1e-3 * size / scales)
        planes = np.array(cuts)
        rows = np.column_stack([np.ones(len(planes)), -planes[:, 1:] * unit / size])
        lowest = np.where(best < unit, 0.0, 1 / _GROWTH)
        master = linprog(
            [-1.0] + [0.0] * len(best),
            A_ub=rows,
            b_ub=(planes[:, 0] - best_bound) / size,
            bounds=[(None, None), *((float(low), _GROWTH) for low in lowest)],
        )
        if master.x is None or master.x[0] < _CLOSE_ENOUGH or effort.spent:
            break
        trial = np.maximum(master.x[1:], 0) * unit
    return best
