"""From the model to the solver's arrays and grids."""

from typing import NamedTuple

import numpy as np

from lifecycle.markets.yearly import Returns, unfloored_yield, yearly_returns
from lifecycle.memory import require_memory
from lifecycle.retiree.model import Model
from solvers.compiled import Array
from solvers.factors import FactorGrid
from solvers.grids import Grids, make_grids, point_count
from solvers.problem import Problem
from solvers.quadrature import gauss_hermite, split_rule

_LEAST_TOP = 256.0


class Sizes(NamedTuple):
    """The keys of the section `numerics`, all given."""

    savings_cells: int
    wealth_cells: int
    income_points: int
    level_points: int
    slope_points: int
    stock_nodes: int
    yield_nodes: int


_SIZES = {
    "draft": Sizes(2, 8, 13, 7, 3, 4, 3),
    "standard": Sizes(4, 16, 25, 13, 3, 5, 3),
    "fine": Sizes(8, 32, 41, 17, 3, 8, 4),
}


def _income_is_like_pension(model: Model) -> bool:
    annuity = model.scenario.annuity
    return annuity.kind in ("none", "fixed")


def grid_sizes(model: Model) -> Sizes:
    """The sizes that the scenario asks for, without the axes that cannot matter."""
    numerics = model.scenario.numerics
    sizes = _SIZES[numerics.accuracy]
    flat = _income_is_like_pension(model)
    if flat:
        # The time that the missing axis saves goes into the remaining one.
        sizes = sizes._replace(
            savings_cells=2 * sizes.savings_cells,
            wealth_cells=4 * sizes.wealth_cells,
            stock_nodes=2 * sizes.stock_nodes - 1,
        )
    sizes = sizes._replace(**numerics.model_dump(exclude={"accuracy"}, exclude_none=True))
    if flat:
        sizes = sizes._replace(income_points=1)
    if not model.mortality.is_random:
        sizes = sizes._replace(level_points=1, slope_points=1)
    return sizes


def market_rule(model: Model, stock_nodes: int, yield_nodes: int) -> tuple[Array, Returns]:
    """Probabilities and returns for one year's market shocks."""
    market = model.scenario.market
    if market.bond_yield_volatility == 0:
        yield_nodes = 1
    elif abs(market.correlation) > 0.7:
        # The yield's shock then drives most of the stock return too.
        yield_nodes = max(yield_nodes, stock_nodes)
    kinks = [
        lambda stock, bond: unfloored_yield(market, bond),
        lambda stock, bond: model.product.kink(yearly_returns(market, stock, bond)),
    ]
    rule = split_rule(stock_nodes, yield_nodes, kinks)
    return rule.weights, yearly_returns(market, rule.first, rule.second)


def _grid_top(model: Model) -> float:
    opening = model.opening_state(1)
    resources = opening.wealth + (1 + model.product.reserve[0]) * opening.income
    return max(_LEAST_TOP, 32 * float(resources[0]))


def _check_memory(model: Model, sizes: Sizes, top: float) -> None:
    nodes, years = sizes.level_points * sizes.slope_points, model.years + 1
    shocks, points = 4 * sizes.stock_nodes * sizes.yield_nodes, point_count(sizes.wealth_cells, top)
    states = nodes * sizes.income_points * points
    # The solution and its file image, two years' working tables, the problem, and workspace.
    needed = 28 * years * states + 48 * states + 16 * years * nodes * (nodes + shocks)
    needed += 200 * (shocks * points + point_count(sizes.savings_cells, top))
    require_memory(
        needed,
        f"A grid of {years * states:,} states",
        'Lower the sizes in [numerics], or remove them and set numerics.accuracy = "standard".',
    )


def discretise(model: Model) -> tuple[Problem, Grids, FactorGrid]:
    """The arrays that `solve_backwards` takes."""
    sizes, top, years = grid_sizes(model), _grid_top(model), range(model.years)
    _check_memory(model, sizes, top)
    angles = np.array([model.mortality.direction(year) for year in range(model.years + 1)])
    factors = FactorGrid(angles, sizes.level_points, sizes.slope_points)
    probability, returns = market_rule(model, sizes.stock_nodes, sizes.yield_nodes)
    death_rates = np.array(
        [model.mortality.death_rate(year, *factors.nodes(year)) for year in years]
    )
    payout, growth = np.empty((2, model.years, factors.size, probability.size))
    for year in years:
        payout[year], growth[year] = model.product.terms(year, death_rates[year, :, None], returns)
    if factors.size == 1:
        transition = np.ones((model.years, 1, 1))
    else:
        news = gauss_hermite(5, 5)
        transition = np.array([factors.transition(year, news) for year in years])
    problem = Problem(
        risk_aversion=model.scenario.preferences.risk_aversion,
        inflation=model.inflation,
        discount=model.discount(death_rates),
        transition=transition,
        probability=probability,
        stock_return=returns.stock,
        bond_return=returns.bond,
        price=model.price[:-1],
        payout=payout,
        growth=growth,
    )
    grids = make_grids(sizes.savings_cells, sizes.wealth_cells, sizes.income_points, top)
    return problem, grids, factors
