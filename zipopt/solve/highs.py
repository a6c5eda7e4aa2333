"""The one place that talks to PuLP (3 or 4) and its solvers."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from zipopt.arrays import Floats, Ints, group_argmin, group_starts

# Solvers take small numbers for zero, so each row is scaled to this largest coefficient.
_ROW_SIZE = 1e3


class ChoiceModel(NamedTuple):
    """One binary for each item, and one item for each group."""

    group: Ints  # numbered 0, 1, … in order
    value: Floats
    rows: Sequence[tuple[Floats, float]]  # Σ coefficients·x ≤ capacity


class Answer(NamedTuple):
    items: Ints | None  # the best choice found, not yet checked against the rows
    bound: float  # on the value of every choice; inf if there is none
    finished: bool


def solve_with_highs(model: ChoiceModel, seconds: float) -> Answer:
    import highspy
    import pulp

    program, variables = build_program(model)
    solver = pulp.HiGHS(
        msg=False,
        gapRel=0.0,
        gapAbs=0.0,
        timeLimit=None if math.isinf(seconds) else max(seconds, 1e-3),
        mip_feasibility_tolerance=1e-9,
        primal_feasibility_tolerance=1e-9,
    )
    program.solve(solver)
    # PuLP's statuses differ between versions, and call a run that timed out optimal. Ask HiGHS.
    status, info = program.solverModel.getModelStatus(), program.solverModel.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Answer(None, math.inf, True)
    finished = status == highspy.HighsModelStatus.kOptimal
    stopped = status == highspy.HighsModelStatus.kTimeLimit
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return Answer(
        chosen_items(model, variables) if found else None,
        info.mip_dual_bound if finished or stopped else -math.inf,
        finished,
    )


def build_program(model: ChoiceModel) -> tuple[Any, list[Any]]:
    """The PuLP problem and its variables. Names are numbers: no user's text enters a model."""
    import pulp

    program = pulp.LpProblem("kit", pulp.LpMinimize)
    variables = [program.add_variable(f"x{i}", cat="Binary") for i in range(len(model.group))]

    def total(coefficients: Floats, first: int = 0) -> Any:
        terms = enumerate(coefficients.tolist(), first)
        return pulp.lpSum(weight * variables[item] for item, weight in terms if weight)

    program += total(model.value)
    for first, end in pairwise([*group_starts(model.group).tolist(), len(variables)]):
        program += total(np.ones(end - first), first) == 1
    for coefficients, capacity in model.rows:
        if largest := float(np.abs(coefficients).max()):
            scale = _ROW_SIZE / largest
            program += total(coefficients * scale) <= capacity * scale
    return program, variables


def chosen_items(model: ChoiceModel, variables: Sequence[Any]) -> Ints:
    shares = np.array([variable.value() or 0.0 for variable in variables])
    return group_argmin(-shares, model.group, group_starts(model.group))
