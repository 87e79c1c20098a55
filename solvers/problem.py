"""What the solver takes and what it gives."""

from typing import NamedTuple

from solvers.compiled import Array

# The layers of a table. Before the decision they are functions of wealth; after it, of savings.
CONSUMPTION, SHADOW_PRICE, VALUE, STOCK_SHARE = range(4)
# The layers of the purchase frontier.
FRONTIER_CONSUMPTION, FRONTIER_SAVINGS, FRONTIER_VALUE = range(3)


class Problem(NamedTuple):
    """A saver with a pension of 1, two assets, and an income stream that she can only buy.

    `year` runs over every year but the last, in which all is consumed. `node` is the exogenous
    state, which moves independently of the market `shock`.

    Attributes
    ----------
    inflation
        The yearly factor by which prices rise. All amounts are nominal.
    discount : (year, node)
        The weight of next year's utility, survival included.
    transition : (year, node, node)
        Weights that give an expectation over next year's nodes. Rows add up to 1.
    probability, stock_return, bond_return : (shock,)
        The quadrature rule and the gross returns at its nodes.
    price : (year,)
        The cost of one unit of income; infinite where none is for sale.
    payout, growth : (year, node, shock)
        The cash that a unit pays next year, and the units that it has become by then.
        `payout` is at least `growth`: a unit pays 1, and the rest is a cash bonus.
    """

    risk_aversion: float
    inflation: float
    discount: Array
    transition: Array
    probability: Array
    stock_return: Array
    bond_return: Array
    price: Array
    payout: Array
    growth: Array


class Year(NamedTuple):
    """One year of a `Problem` at one exogenous node."""

    risk_aversion: float
    inflation: float
    discount: float
    horizon: float
    price: float
    probability: Array
    stock_return: Array
    bond_return: Array
    payout: Array
    growth: Array


class Solution(NamedTuple):
    """Optimal choices as smooth branches. The look-up joins them, so the kinks stay sharp.

    Attributes
    ----------
    consumption : (year, income share, wealth, node)
        When buying nothing, over regular income. It exceeds cash where borrowing is wanted.
    stock_share : (year, income share, savings, node)
        Of savings, continued beyond [0, 1].
    value : (year, income share, wealth, node)
        The constant consumption, at this year's prices, as good as the optimal plan, over
        regular income.
    frontier : (year, 2, resources, node)
        A buyer's consumption and savings, the latter continued below 0. Her resources are
        wealth + (1 + price) x annuity income, and all three are in pensions.
    """

    consumption: Array
    stock_share: Array
    value: Array
    frontier: Array
