"""Backward induction: from the last year, in which all is consumed, to the first."""

from collections.abc import Callable
from functools import partial
from operator import call

import numpy as np

from solvers.compiled import Array, kernel, leaf
from solvers.consumption import before_decision
from solvers.expectation import average_over_nodes, between_yields
from solvers.frontier import purchase_frontier
from solvers.grids import Grids
from solvers.portfolio import after_decision
from solvers.problem import CONSUMPTION, STOCK_SHARE, VALUE, Problem, Solution, Year
from solvers.threads import ordered_map

# Seven digits are three more than the method gives, and halve the memory and the file.
Task = Callable[[], object]
STORED_TYPE = np.float32


class SolverError(ArithmeticError):
    """A year's tables are not finite and positive, or a search did not converge."""

    def __init__(self, year: int) -> None:
        super().__init__(f"the solver broke down in year {year}")
        self.year = year


@leaf
def _is_positive(values: Array) -> bool:
    count = 0
    for value in values:
        count += value > 0.0
    return count == values.size


@kernel
def _solve_state(
    year: Year, grids: Grids, averaged: Array, outcome_weights: Array, before: Array, kept: Array
) -> bool:
    """Fill `before` for the year before, and `kept` for the solution.

    Return whether both are sound.
    """
    after = after_decision(year, grids, between_yields(averaged, outcome_weights))
    frontier = purchase_frontier(year, grids.wealth, after)
    wanted = np.empty(before.shape[1:])
    before_decision(year, grids, after, frontier, before, wanted)
    row, total = 0, 0.0
    for table in (wanted, after[STOCK_SHARE], before[VALUE], frontier[:2]):
        for values in table:
            for point in range(values.size):
                kept[row, point] = values[point]
                total += kept[row, point]
            row += 1
    # np.isfinite subtracts a number from itself, which the reordering of sums turns into 0.
    return bool(abs(total) < np.inf and _is_positive(before[CONSUMPTION].ravel()))


def _solve_year(
    problem: Problem, grids: Grids, index: int, following: Array, into: Solution, chore: Task
) -> tuple[Array, Task]:
    """Solve one year, and do `chore` beside it.

    Return its tables by (yield state, node, ...), for the year before, and the task that stores
    them. That is a slow transposition, which would keep all other cores waiting if done here.
    """
    (yields, nodes, _, rows, points), tastes = following.shape, problem.tastes
    transition, later = problem.transition[index], into.horizon[index + 1, :nodes]
    living = problem.discount[index] * (transition * later).sum(axis=1)
    horizons = 1.0 + living + problem.bequest_discount[index] * tastes.bequest_strength
    before, kept = (
        np.empty_like(following),
        np.empty((yields, nodes, 3 * rows + 2, points), STORED_TYPE),
    )

    def solve_node(node: int) -> bool:
        averaged = np.array(
            [
                average_over_nodes(x, transition[node], later, float(tastes.risk_aversion))
                for x in following
            ]
        )
        common = (
            problem.inflation,
            problem.discount[index, node],
            problem.bequest_discount[index, node],
        )
        scalars = (
            *tastes,
            *common,
            problem.bequest_shift[index],
            horizons[node],
            problem.price[index],
        )
        sound = True
        for state, market in enumerate(problem.markets):
            arrays = (
                *market[:3],
                market.payout[index, node],
                market.growth[index, node],
                market.outcome,
            )
            year = Year._make([*map(float, scalars), *arrays])
            sound &= _solve_state(
                year,
                grids,
                averaged,
                market.outcome_weights,
                before[state, node],
                kept[state, node],
            )
        return sound

    def store() -> None:
        by_node = kept.reshape(yields * nodes, -1, points).transpose(1, 2, 0)
        for table, part in zip(into, np.split(by_node, rows * np.arange(1, 4)), strict=False):
            table[index] = part

    tasks: list[Task] = [chore, *(partial(solve_node, node) for node in range(nodes))]
    # A single node is done sooner than threads are started.
    if not all(list(ordered_map(call, tasks) if nodes > 1 else map(call, tasks))[1:]):
        raise SolverError(index)
    into.horizon[index] = np.tile(horizons, yields)
    return before, store


def _nothing() -> None:
    """There is no year to store yet."""


def solve_backwards(
    problem: Problem, grids: Grids, on_year: Callable[[], object] = lambda: None
) -> Solution:
    """Solve `problem`, calling `on_year` after each year. Nodes are solved in parallel."""
    if any((x.payout < x.growth).any() or (x.growth <= 0).any() for x in problem.markets):
        raise ValueError("growth must be positive, and payout at least as large")
    (years, nodes), yields = problem.discount.shape, len(problem.markets)
    rows, points = grids.income_share.size, grids.wealth.points.size
    stored = [
        np.zeros((years + 1, size, points, yields * nodes), STORED_TYPE)
        for size in (rows, rows, rows, 2)
    ]
    solution = Solution._make([*stored, np.ones((years + 1, yields * nodes))])
    cash = grids.wealth.points + 1.0
    solution.consumption[-1] = 2.0 * cash[:, None]  # Above cash, so the look-up gives all of it.
    solution.value[-1] = cash[:, None]
    tables = np.zeros((yields, nodes, 3, rows, points))
    tables[:, :, CONSUMPTION] = tables[:, :, VALUE] = cash
    store: Task = _nothing
    for index in reversed(range(years)):
        tables, store = _solve_year(problem, grids, index, tables, solution, store)
        on_year()
    store()
    return solution
