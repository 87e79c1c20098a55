"""Euler errors at states that survivors reach, under denser quadrature than the solve used."""

from typing import Any

import numpy as np

from lifecycle.retiree.discretisation import grid_sizes, market_rule
from lifecycle.retiree.model import Model
from lifecycle.simulation.draws import Block
from lifecycle.simulation.paths import Step, follow
from policies.rules import Choices, DecisionRules, State
from solvers.compiled import Array
from solvers.euler import euler_errors
from solvers.quadrature import gauss_hermite
from solvers.threads import ordered_map

_LIVES = 512
_STATES_A_YEAR = 24
# Savings below this share of cash count as a binding constraint.
_SLACK = 1e-6


class _Checker:
    """Evaluates the Euler equation of savings with the policy's own choices next year."""

    def __init__(self, model: Model, rules: DecisionRules) -> None:
        self.model, self.rules = model, rules
        sizes = grid_sizes(model)
        probability, self.returns = market_rule(
            model, 2 * sizes.stock_nodes + 1, sizes.yield_nodes + 2
        )
        # The mortality news is integrated directly, not through the solver's transition weights.
        self.news = gauss_hermite(2, 2) if model.mortality.is_random else gauss_hermite(1, 1)
        self.probability = self.news.weights[:, None] * probability

    def errors(self, step: Step, lives: Array) -> Array:
        """Signed errors of `lives`. For those who save nothing, the better asset is used."""
        model, returns = self.model, self.returns

        def pick(values: Array) -> Array:
            return np.broadcast_to(values, step.held.shape)[lives, None, None]

        choices, death_rate = Choices(*map(pick, step.choices)), pick(step.death_rate)
        terms = model.product.terms(step.year, death_rate, returns)
        following = np.broadcast_arrays(
            *model.settle(choices, pick(step.held), returns, terms),
            pick(step.state.first_walk) + self.news.first[:, None],
            pick(step.state.second_walk) + self.news.second[:, None],
        )
        state = State(*(np.array(values).ravel() for values in following))
        later = self.rules.choose(step.year + 1, state).consumption.reshape(lives.size, -1)

        def error(gross: Array) -> Array:
            weighted = model.discount(death_rate) * self.probability * gross / model.inflation
            return euler_errors(
                choices.consumption.ravel(),
                later / model.inflation,
                np.broadcast_to(weighted, following[0].shape).reshape(later.shape),
                model.scenario.preferences.risk_aversion,
            )

        savings = choices.stocks + choices.bonds
        if savings.all():
            return error((choices.stocks * returns.stock + choices.bonds * returns.bond) / savings)
        return np.minimum(error(returns.stock), error(returns.bond))


def measure_accuracy(model: Model, rules: DecisionRules) -> dict[str, Any]:
    """Relative consumption errors where savings are positive, weighted by survival.

    If nobody ever saves, the errors are the amounts by which somebody should have.
    """
    steps = list(follow(model, rules, Block(0, 0, _LIVES)))[:-1]
    slack = [
        step.choices.stocks + step.choices.bonds > _SLACK * step.choices.consumption
        for step in steps
    ]
    anyone_saves = any(map(np.any, slack))
    checker = _Checker(model, rules)

    def check(step: Step) -> tuple[Array, Array]:
        eligible = np.flatnonzero(slack[step.year]) if anyone_saves else np.arange(_LIVES)
        lives = eligible[:_STATES_A_YEAR]
        if not lives.size:
            return np.empty(0), np.empty(0)
        errors = checker.errors(step, lives)
        errors = np.abs(errors) if anyone_saves else np.maximum(-errors, 0.0)
        return errors, step.survival[lives] * eligible.size / lives.size

    errors, weights = map(np.concatenate, zip(*ordered_map(check, steps), strict=True))
    return {
        "mean_euler_error": float(np.average(errors, weights=weights)),
        "max_euler_error": float(errors.max()),
        "slack_states": errors.size if anyone_saves else 0,
    }
