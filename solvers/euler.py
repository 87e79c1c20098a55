"""Euler errors: how far a choice is from its own first-order condition."""

import numpy as np

from solvers.compiled import Array


def euler_errors(
    consumption: Array, next_consumption: Array, weighted_return: Array, risk_aversion: float
) -> Array:
    """The consumption that u'(c) = sum(weighted_return x u'(c')) implies, over c, less 1.

    `next_consumption` and `weighted_return` have a row for each state and a column for each
    shock. The latter is probability x discount x gross return, and both are in real terms.
    """
    lowest = next_consumption.min(axis=1)
    marginal = weighted_return * (lowest[:, None] / next_consumption) ** risk_aversion
    return np.asarray(lowest * marginal.sum(axis=1) ** (-1 / risk_aversion) / consumption - 1)
