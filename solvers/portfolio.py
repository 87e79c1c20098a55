"""Step 2 of a year: the best stock share, and what savings and income are then worth."""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiled import Array, kernel, leaf
from solvers.grids import Grids, WealthGrid, locate
from solvers.interpolation import along, blend_rows, stencil
from solvers.powers import from_mean, mean_term, power
from solvers.problem import CONSUMPTION, SHADOW_PRICE, STOCK_SHARE, VALUE, Year

_SHARE_TOLERANCE = 2e-5
_MOST_STEPS = 60
# How far the stock share is continued beyond a corner, so that interpolation keeps the kink.
_OVERHANG = 0.5


class Outlook(NamedTuple):
    """Next year, shock by shock, as seen from one income share."""

    tables: Array  # (shock, layer, wealth), in this year's regular income
    shrink: Array  # this year's regular income over next year's
    bonus: Array  # cash paid on top of regular income
    # Left by the latest `_first_order_condition`:
    cell: Array
    position: Array
    marginal: Array  # probability x marginal utility, relative to the reference


@leaf
def _look_ahead(year: Year, expected: Array, income_share: float, outlook: Outlook) -> None:
    """Next year's income share does not depend on savings, so interpolate it once."""
    for shock in range(year.probability.size):
        income = income_share * year.growth[shock]
        regular = 1.0 - income_share + income
        rows = stencil(income / regular, expected.shape[1])
        for layer in range(3):
            scale = 1.0 if layer == SHADOW_PRICE else regular
            blend_rows(expected[layer], rows, scale, outlook.tables[shock, layer])
        outlook.shrink[shock] = 1.0 / regular
        outlook.bonus[shock] = income_share * year.payout[shock] - income


@leaf
def _first_order_condition(
    year: Year, grid: WealthGrid, outlook: Outlook, savings: float, share: float
) -> tuple[float, float, float]:
    """E[u'(c')(Rs - Rb)] and its derivative in the share, both over u'(reference)."""
    gain = curvature = reference = 0.0
    for shock in range(year.probability.size):
        excess = year.stock_return[shock] - year.bond_return[shock]
        wealth = savings * (year.bond_return[shock] + share * excess) + outlook.bonus[shock]
        cell, position = locate(grid, wealth * outlook.shrink[shock])
        left = outlook.tables[shock, CONSUMPTION, cell]
        rise = outlook.tables[shock, CONSUMPTION, cell + 1] - left
        consumption = left + position * rise
        if shock == 0:
            reference = consumption
        ratio = reference / consumption
        marginal = year.probability[shock] * power(ratio, year.risk_aversion)
        slope = rise * outlook.shrink[shock] / (grid.points[cell + 1] - grid.points[cell])
        gain += marginal * excess
        curvature += marginal * excess * excess * slope * ratio
        outlook.cell[shock] = cell
        outlook.position[shock] = position
        outlook.marginal[shock] = marginal
    return gain, -year.risk_aversion * savings * curvature / reference, reference


@leaf
def _best_share(
    year: Year, grid: WealthGrid, outlook: Outlook, savings: float, guess: float
) -> tuple[float, float, float]:
    """Newton's method inside a bracket: the share, its continuation, and the reference."""
    share = min(max(guess, 0.0), 1.0)
    # The bracket starts outside [0, 1], so that a step can land on a corner.
    low, high = -1.0, 2.0
    for _ in range(_MOST_STEPS):
        gain, derivative, reference = _first_order_condition(year, grid, outlook, savings, share)
        step = -gain / derivative if derivative < 0.0 else (2.0 if gain > 0.0 else -2.0)
        proposal = min(max(share + step, 0.0), 1.0)
        if abs(proposal - share) < _SHARE_TOLERANCE or high - low < _SHARE_TOLERANCE:
            return share, min(max(share + step, -_OVERHANG), 1.0 + _OVERHANG), reference
        if gain > 0.0:
            low = share
        else:
            high = share
        share = proposal if low < proposal < high else 0.5 * (max(low, 0.0) + min(high, 1.0))
    return math.nan, math.nan, math.nan


@leaf
def _worth(
    year: Year, outlook: Outlook, share: float, reference: float
) -> tuple[float, float, float]:
    """The consumption that the Euler equation implies, q_L / q_a, and the continuation value."""
    of_savings = of_income = mean = 0.0
    base = along(outlook.tables[0, VALUE], outlook.cell[0], outlook.position[0])
    for shock in range(year.probability.size):
        cell, position = outlook.cell[shock], outlook.position[shock]
        shadow_price = along(outlook.tables[shock, SHADOW_PRICE], cell, position)
        value = along(outlook.tables[shock, VALUE], cell, position)
        gross = share * year.stock_return[shock] + (1.0 - share) * year.bond_return[shock]
        of_savings += outlook.marginal[shock] * gross
        of_income += outlook.marginal[shock] * (
            year.payout[shock] + year.growth[shock] * shadow_price
        )
        mean += year.probability[shock] * mean_term(value, base, year.risk_aversion)
    real_worth = year.discount * of_savings / year.inflation
    consumption = reference / year.inflation * power(real_worth, -1.0 / year.risk_aversion)
    continuation = from_mean(mean, base, year.risk_aversion) / year.inflation
    return consumption, of_income / of_savings, continuation


@leaf
def _refine(grids: Grids, coarse: Array, fine: Array) -> None:
    for point in range(fine.size):
        start = grids.refinement_start[point]
        total = 0.0
        for neighbour in range(4):
            total += grids.refinement_weights[point, neighbour] * coarse[start + neighbour]
        fine[point] = total


@kernel
def after_decision(year: Year, grids: Grids, expected: Array) -> Array:
    """Tables by (layer, income share, savings), with savings on the wealth grid.

    The share s solves E[u'(c')(Rs - Rb)] = 0 or is at a corner. With R the portfolio's return,
    p' next year's shadow price of income and d = discount x inflation^(rho - 1),

        q_a = d E[u'(c') R],    q_L = d E[u'(c') (payout + growth x p')].
    """
    shocks, points = year.probability.size, grids.wealth.points.size
    outlook = Outlook(
        np.empty((shocks, 3, points)),
        np.empty(shocks),
        np.empty(shocks),
        np.empty(shocks, np.int64),
        np.empty(shocks),
        np.empty(shocks),
    )
    after = np.empty((4, grids.income_share.size, points))
    coarse = np.ones((4, grids.savings.size))
    for row in range(grids.income_share.size):
        _look_ahead(year, expected, grids.income_share[row], outlook)
        drift = 0.0
        for point in range(grids.savings.size):
            # Start from the previous row, moved by as much as the previous point has moved.
            previous = coarse[STOCK_SHARE, point]
            share, continued, reference = _best_share(
                year, grids.wealth, outlook, grids.savings[point], previous + drift
            )
            drift = continued - previous
            consumption, shadow_price, value = _worth(year, outlook, share, reference)
            coarse[CONSUMPTION, point] = consumption
            coarse[SHADOW_PRICE, point] = shadow_price
            coarse[VALUE, point] = value
            coarse[STOCK_SHARE, point] = continued
        for layer in range(4):
            _refine(grids, coarse[layer], after[layer, row])
    return after
