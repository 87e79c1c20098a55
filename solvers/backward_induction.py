"""Backward induction: from the last year, in which all is consumed, to the first."""

from collections.abc import Callable

import numpy as np

from solvers.compiled import Array, kernel
from solvers.consumption import before_decision
from solvers.expectation import average_over_nodes
from solvers.frontier import purchase_frontier
from solvers.grids import Grids
from solvers.portfolio import after_decision
from solvers.problem import CONSUMPTION, STOCK_SHARE, VALUE, Problem, Solution, Year
from solvers.threads import ordered_map

# Seven digits are three more than the method gives, and halve the memory and the file.
STORED_TYPE = np.float32


class SolverError(ArithmeticError):
    """A year's tables are not finite and positive, or a search did not converge."""

    def __init__(self, year: int) -> None:
        super().__init__(f"the solver broke down in year {year}")
        self.year = year


@kernel
def _solve_node(
    year: Year, grids: Grids, following: Array, weights: Array, horizons: Array, before: Array
) -> tuple[Array, Array, Array]:
    expected = average_over_nodes(following, weights, horizons, year.risk_aversion)
    after = after_decision(year, grids, expected)
    frontier = purchase_frontier(year, grids.wealth, after)
    wanted = np.empty(before.shape[1:])
    before_decision(year, grids, after, frontier, before, wanted)
    return wanted, after[STOCK_SHARE], frontier[:2]


def _solve_year(
    problem: Problem, grids: Grids, index: int, following: Array, horizons: Array, into: Solution
) -> tuple[Array, Array]:
    """Fill one year of the solution. Return its tables and horizons, for the year before."""
    transition = problem.transition[index]
    own_horizons = 1.0 + problem.discount[index] * (transition * horizons).sum(axis=1)
    before = np.empty_like(following)

    def solve_node(node: int) -> tuple[Array, Array, Array]:
        year = Year(
            float(problem.risk_aversion),
            float(problem.inflation),
            problem.discount[index, node],
            own_horizons[node],
            problem.price[index],
            problem.probability,
            problem.stock_return,
            problem.bond_return,
            problem.payout[index, node],
            problem.growth[index, node],
        )
        return _solve_node(year, grids, following, transition[node], horizons, before[node])

    for node, (wanted, share, frontier) in enumerate(ordered_map(solve_node, range(len(before)))):
        into.consumption[index, ..., node] = wanted
        into.stock_share[index, ..., node] = share
        into.frontier[index, ..., node] = frontier
        into.value[index, ..., node] = before[node, VALUE]
    finite = all(np.isfinite(table[index]).all() for table in into)
    if not (finite and before[:, CONSUMPTION].min() > 0 and before[:, VALUE].min() > 0):
        raise SolverError(index)
    return before, own_horizons


def solve_backwards(
    problem: Problem, grids: Grids, on_year: Callable[[], object] = lambda: None
) -> Solution:
    """Solve `problem`, calling `on_year` after each year. Nodes are solved in parallel."""
    if (problem.payout < problem.growth).any() or (problem.growth <= 0).any():
        raise ValueError("growth must be positive, and payout at least as large")
    years, nodes = problem.discount.shape
    rows, points = grids.income_share.size, grids.wealth.points.size
    solution = Solution(
        *(np.zeros((years + 1, size, points, nodes), STORED_TYPE) for size in (rows, rows, rows, 2))
    )
    cash = grids.wealth.points + 1.0
    solution.consumption[-1] = 2.0 * cash[:, None]  # Above cash, so the look-up gives all of it.
    solution.value[-1] = cash[:, None]
    tables = np.zeros((nodes, 3, rows, points))
    tables[:, CONSUMPTION] = tables[:, VALUE] = cash
    horizons = np.ones(nodes)
    for index in reversed(range(years)):
        tables, horizons = _solve_year(problem, grids, index, tables, horizons, solution)
        on_year()
    return solution
