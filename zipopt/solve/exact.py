"""The exact search for a problem with one limit."""

import math
from collections.abc import Sequence

from zipopt.i18n import Catalogue
from zipopt.model.options import Options, OptionTable, TableFullError
from zipopt.solve import pricing
from zipopt.solve.problem import Effort, Problem, Solution
from zipopt.solve.relaxation import Knapsack, relax
from zipopt.solve.states import StateSearch

_ = Catalogue("planning")

# A narrow pass finds a good kit quickly, and that kit lets a wider pass drop most states.
WIDTHS = (1_000, 16_000, 128_000, 1_000_000)


def solve_exact(
    table: OptionTable,
    problem: Problem,
    effort: Effort,
    *,
    known: Options | None = None,
    widths: Sequence[int] = WIDTHS,
) -> Solution:
    """The best kit. `known` is one that keeps within the limit, and is returned unless beaten."""
    relaxation, bound = pricing.settle(table, problem, effort)
    kit, value = relaxation.kit, relaxation.value
    if known is not None and (known_value := problem.objective.total(known)) <= value:
        kit, value = known, known_value
    improvement = problem.least_improvement(value, [relaxation.multiplier])
    passes = list(widths)
    while passes and bound <= value - improvement and not effort.spent:
        effort.report(_("Proving the optimum"))
        search = StateSearch(relaxation, value, improvement, passes[0])
        outcome = search.run(effort, last=passes[0] == WIDTHS[-1])
        if outcome.choice is not None:
            kit = relaxation.knapsack.options.take(outcome.choice)
            value = problem.objective.total(kit)
        try:
            slack = value - improvement - relaxation.bound
            grew = slack >= 0 and pricing.widen(table, problem, [relaxation.multiplier], slack)
        except TableFullError:
            break
        if grew:
            relaxation = relax(Knapsack.of(table.options, problem), relaxation.multiplier)
        else:
            bound = max(bound, min(outcome.bound, value))
        if not grew or outcome.bound < math.inf:
            passes.pop(0)
    proven = bound > value - improvement
    return Solution(kit, value, value if proven else bound, proven)
