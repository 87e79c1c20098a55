"""Step 4 of a year: consumption by the endogenous grid, joined with the purchase frontier."""

import math

from solvers.compiled import Array, kernel
from solvers.frontier import buyer_choice
from solvers.grids import Grids
from solvers.interpolation import along
from solvers.powers import lifetime_value, power
from solvers.problem import CONSUMPTION, SHADOW_PRICE, VALUE, Year

# Wanted consumption is continued up to this multiple of cash.
_MOST_WANTED = 2.0


@kernel
def before_decision(
    year: Year, grids: Grids, after: Array, frontier: Array, before: Array, wanted: Array
) -> None:
    """Fill `before` (layer, income share, wealth) and a non-buyer's `wanted` consumption.

    Savings a are chosen at the cash a + c(a). Below c(0) nothing is saved.
    """
    points = grids.wealth.points
    for row in range(grids.income_share.size):
        implied = after[CONSUMPTION, row]
        cell = 0
        for point in range(points.size):
            cash = points[point] + 1.0
            while cell < points.size - 2 and points[cell + 1] + implied[cell + 1] < cash:
                cell += 1
            left = points[cell] + implied[cell]
            position = (cash - left) / (points[cell + 1] + implied[cell + 1] - left)
            wanted[row, point] = min(cash - along(points, cell, position), _MOST_WANTED * cash)

            buys, consumption, value = False, 0.0, 0.0
            shadow_price = year.price
            if not math.isinf(year.price):
                buys, consumption, value = buyer_choice(
                    grids.wealth, frontier, year.price, points[point], grids.income_share[row]
                )
            if not buys:
                if cash <= implied[0]:
                    consumption, position = cash, 0.0
                    wanted[row, point] = max(wanted[row, point], cash)
                    scarcity = power(cash / implied[0], year.risk_aversion)
                else:
                    consumption, scarcity = along(implied, cell, position), 1.0
                shadow_price = scarcity * along(after[SHADOW_PRICE, row], cell, position)
                continuation = along(after[VALUE, row], cell, position)
                value = lifetime_value(consumption, continuation, year.horizon, year.risk_aversion)
            before[CONSUMPTION, row, point] = consumption
            before[SHADOW_PRICE, row, point] = shadow_price
            before[VALUE, row, point] = value
