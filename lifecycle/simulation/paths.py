"""Following a block of lives from the first decision to the last.

Every path runs to the last age, and carries its chance of being alive. Weighting by that chance
gives expectations over survivors without the noise of the deaths themselves.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lifecycle.markets.yearly import Returns, yearly_returns
from lifecycle.retiree.model import Model
from lifecycle.simulation.draws import Block, Stream
from policies.rules import Choices, DecisionRules, State
from solvers.compiled import Array


class Step(NamedTuple):
    """One year of a block of lives. Amounts are nominal, in pensions."""

    year: int
    state: State
    choices: Choices
    held: Array  # annuity income after the purchase
    survival: Array  # the chance of having lived to this year
    weight: Array  # of this year's utility
    death_rate: Array
    returns: Returns  # over the coming year


def follow(model: Model, rules: DecisionRules, block: Block, state: State) -> Iterator[Step]:
    """The years of the lives that start in `state`."""
    market = model.scenario.market
    stocks, yields, news = map(block.generator, (Stream.STOCK, Stream.YIELD, Stream.MORTALITY))
    survival, weight, zero = np.ones(block.size), np.ones(block.size), np.zeros(block.size)
    is_random = model.mortality.is_random
    for year in range(model.years + 1):
        choices = rules.choose(year, state)
        held = model.income_held(year, state, choices)
        walks = state.first_walk, state.second_walk
        death_rate = model.mortality.death_rate(year, *(walks if is_random else ()))
        yield_shock = block.normals(yields) if market.bond_yield_volatility else zero
        returns = yearly_returns(market, block.normals(stocks), yield_shock)
        yield Step(year, state, choices, held, survival, weight, death_rate, returns)
        if year == model.years:
            return
        terms = model.product.terms(year, death_rate, returns)
        if is_random:
            walks = walks[0] + block.normals(news), walks[1] + block.normals(news)
        state = State(*model.settle(choices, held, returns, terms), *walks)
        survival = survival * (1 - death_rate)
        weight = weight * model.discount(death_rate)
