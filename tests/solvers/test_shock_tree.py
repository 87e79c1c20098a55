"""The solver against direct optimisation of every choice on a three-year tree of shocks."""

import numpy as np
import pytest
from scipy.optimize import minimize

from policies.rules import DecisionRules, State
from solvers.backward_induction import solve_backwards
from solvers.factors import FactorGrid
from solvers.grids import make_grids
from solvers.problem import Problem

PROBABILITY = np.array([0.3, 0.45, 0.25])
STOCK = np.array([0.78, 1.12, 1.45])
BOND = np.array([1.04, 1.02, 1.05])
SURPLUS = np.array([0.0, 0.02, 0.07])


def tree_problem(risk_aversion, lump_sum, loading):
    payout = np.tile(1 + SURPLUS, (3, 1, 1))
    return Problem(
        risk_aversion=risk_aversion,
        inflation=1.02,
        discount=0.96 * np.array([[0.95], [0.9], [0.85]]),
        transition=np.ones((3, 1, 1)),
        probability=PROBABILITY,
        stock_return=STOCK,
        bond_return=BOND,
        price=loading * np.array([2.45, 1.62, 0.83]),
        payout=payout,
        growth=np.ones_like(payout) if lump_sum else payout,
    )


def certainty_equivalent(fractions, problem, wealth, income):
    """Choices are three fractions at each of the 1 + 3 + 9 nodes, so all are feasible."""
    fractions = np.split(fractions.reshape(13, 3), [1, 4])
    cash, income, weight = np.array([wealth + 1 + income]), np.array([income]), np.ones(1)
    consumed, weights, first = [], [], None
    for year, (eaten, annuitised, risked) in enumerate(part.T for part in fractions):
        consumption = eaten * cash
        premium = annuitised * (cash - consumption)
        stocks = risked * (cash - consumption - premium)
        bonds = cash - consumption - premium - stocks
        first = first or [x[0] for x in (consumption, stocks, bonds, premium)]
        consumed.append(consumption / problem.inflation**year)
        weights.append(weight)
        held = income + premium / problem.price[year]
        cash = np.outer(stocks, STOCK) + np.outer(bonds, BOND) + 1
        cash = (cash + np.outer(held, problem.payout[year])).ravel()
        income = np.outer(held, problem.growth[year]).ravel()
        weight = np.outer(weight, problem.discount[year] * PROBABILITY).ravel()
    consumed = np.concatenate([*consumed, cash / problem.inflation**3])
    weights = np.concatenate([*weights, weight])
    order = 1 - problem.risk_aversion
    if order == 0:
        return np.exp(np.average(np.log(consumed), weights=weights)), first
    return np.average(consumed**order, weights=weights) ** (1 / order), first


@pytest.mark.parametrize(
    ("risk_aversion", "lump_sum", "loading", "wealth", "income"),
    [
        (5.0, False, 1.0, 4.0, 0.0),
        (5.0, True, 1.0, 6.0, 0.5),
        (1.0, False, 1.05, 3.0, 0.0),
        (2.5, False, 1.3, 9.0, 1.0),
        (8.0, False, 0.9, 0.3, 0.0),
    ],
)
def test_solver_matches_direct_optimisation(risk_aversion, lump_sum, loading, wealth, income):
    problem = tree_problem(risk_aversion, lump_sum, loading)
    best = minimize(
        lambda x: -100 * certainty_equivalent(x, problem, wealth, income)[0],
        np.full(39, 0.5),
        method="SLSQP",
        bounds=[(0.01, 1), (0, 1), (0, 1)] * 13,
        options={"ftol": 1e-14, "maxiter": 1000},
    )
    value, choices = certainty_equivalent(best.x, problem, wealth, income)

    grids = make_grids(16, 64, 65, 256)
    factors = FactorGrid(np.zeros(4), 1, 1)
    price = np.append(problem.price, np.inf)
    rules = DecisionRules(solve_backwards(problem, grids), grids.wealth, factors, price)
    state = State.on_trend(wealth, income)
    solved = np.ravel(rules.choose(0, state))
    assert rules.value(0, state)[0] == pytest.approx(value, rel=1e-5)
    assert solved[0] == pytest.approx(choices[0], rel=1e-4)
    assert solved[1:] == pytest.approx(choices[1:], abs=5e-3)
