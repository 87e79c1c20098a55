"""`welfare`: money equivalents of the gap between two policies."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from lifecycle.equivalents.comparison import Welfare
from lifecycle.equivalents.utility import Equivalents, Estimate, LifetimeUtility
from lifecycle.files.output import PathLike, check_writable
from lifecycle.reports.sentences import solver_accuracy
from lifecycle.retiree.policy import Policy
from lifecycle.retiree.solving import prepare, solve_model, solved
from lifecycle.scenario.loading import DEFAULT_PRESET, Overrides, ScenarioLike, load_scenario
from lifecycle.simulation.blocks import reduce_blocks
from lifecycle.simulation.draws import Block, blocks
from lifecycle.simulation.paths import follow
from policies.rules import State
from solvers.compiled import Array


class Start(NamedTuple):
    """A policy, followed from a given wealth in money."""

    policy: Policy
    wealth: float

    @classmethod
    def own(cls, policy: Policy) -> "Start":
        """The start that the policy's scenario describes."""
        return cls(policy, policy.scenario.retiree.wealth)

    def value(self) -> float:
        """The certainty equivalent, in money."""
        return float(_values(self.policy, self.wealth)[0])

    def utility(self, block: Block) -> LifetimeUtility:
        """Simulated lifetime utility."""
        model, scenario = self.policy._model, self.policy.scenario
        account = LifetimeUtility(self.value(), scenario.preferences.risk_aversion, block.size)
        state = _opening(self.policy, np.full(block.size, self.wealth))
        for step in follow(model, self.policy._rules, block, state):
            to_real_money = scenario.retiree.pension / model.inflation**step.year
            account.add(step.choices.consumption * to_real_money, step.weight)
        return account


def _opening(policy: Policy, wealth: Array | float) -> State:
    retiree = policy.scenario.retiree
    return State.on_trend(wealth / retiree.pension, retiree.annuity_income / retiree.pension)


def _values(policy: Policy, wealth: Array | float) -> Array:
    return policy._rules.value(0, _opening(policy, wealth)) * policy.scenario.retiree.pension


def matching(start: Start, target: float) -> Start | None:
    """The same policy at the wealth that makes it worth `target`, unless that is negative."""

    def gap(wealth: float) -> float:
        return start._replace(wealth=wealth).value() - target

    if gap(start.wealth) == 0:
        return start
    if gap(0.0) > 0:
        return None
    high = start.wealth + target
    while gap(high) < 0:
        high *= 2
    return start._replace(wealth=brentq(gap, 0.0, high, xtol=1e-13 * high))


def simulated_wealth(matched: Start, log_gap: Estimate) -> Estimate:
    """The matching wealth by simulation: one Newton step on the simulated gap that is left."""
    step = 1e-4 * (matched.wealth + matched.policy.scenario.retiree.pension)
    slope = (
        float(np.diff(np.log(_values(matched.policy, matched.wealth + np.array([0, step]))))[0])
        / step
    )
    error = log_gap.standard_error
    return Estimate(matched.wealth - log_gap.estimate / slope, error and error / slope)


def _caveats(policy: Policy, against: Policy) -> list[str]:
    first, second = (
        (
            x.scenario.preferences,
            x.scenario.mortality,
            x.scenario.retiree.age,
            x.scenario.retiree.max_age,
        )
        for x in (policy, against)
    )
    if first == second:
        return []
    return [
        "The scenarios differ in preferences, mortality or ages. Each is measured by its own "
        "certainty-equivalent consumption, which puts no value on a longer life."
    ]


def compare(policy: Policy, against: Policy, progress: bool) -> Welfare:
    """All measures, from the value functions and from paths that share their random numbers."""
    own, other = Start.own(policy), Start.own(against)
    # For each measure: whose wealth moves, what it must match, and the sign of a gain.
    moves = {"wealth_forgone": (own, other, -1), "wealth_added": (other, own, 1)}
    matches = {name: matching(moved, fixed.value()) for name, (moved, fixed, _) in moves.items()}
    starts = list(dict.fromkeys([own, other, *filter(None, matches.values())]))
    sums = reduce_blocks(
        lambda block: Equivalents.of([start.utility(block) for start in starts]),
        blocks(policy.scenario.simulation.seed, policy.scenario.simulation.lives),
        "Simulating welfare",
        progress,
    )

    notes = _caveats(policy, against)
    amounts: dict[str, float | None] = dict.fromkeys(moves)
    fractions: dict[str, float | None] = dict.fromkeys(moves)
    simulated: dict[str, Estimate | None] = dict.fromkeys(moves)
    for name, (moved, fixed, sign) in moves.items():
        matched, title = matches[name], name.replace("_", " ").capitalize()
        if matched is not None:
            amounts[name] = sign * (matched.wealth - moved.wealth) + 0.0
        if moved.wealth == 0:
            notes.append(f"{title} does not exist as a share, because the retiree has no wealth.")
        elif matched is None:
            notes.append(f"{title} does not exist: even the loss of all wealth leaves a gap.")
        else:
            fractions[name] = sign * (matched.wealth / moved.wealth - 1) + 0.0
            log_gap = sums.log_ratio(starts.index(matched), starts.index(fixed))
            wealth, error = simulated_wealth(matched, log_gap)
            simulated[name] = Estimate(
                sign * (wealth / moved.wealth - 1) + 0.0, error and error / moved.wealth
            )
    simulated["consumption_gain"] = sums.gain(0, starts.index(other))

    wealths = np.linspace(0, 2 * max(own.wealth, other.wealth, policy.scenario.retiree.pension), 41)
    curves = pd.DataFrame(
        np.array([_values(policy, wealths), _values(against, wealths)]).T, wealths
    )
    return Welfare(
        policy.scenario,
        against.scenario,
        fractions["wealth_forgone"],
        fractions["wealth_added"],
        own.value() / other.value() - 1,
        amounts["wealth_forgone"],
        amounts["wealth_added"],
        own.value(),
        other.value(),
        simulated,
        notes,
        curves.set_axis(["This scenario", "The comparison"], axis="columns"),
        solver_accuracy(policy.accuracy, policy._model.table_name),
    )


def solve_without_purchases(policy: Policy, progress: bool) -> Policy:
    """The default comparison: the same retiree, who keeps any annuities and can buy none."""
    scenario = policy.scenario
    if scenario.retiree.annuity_income > 0:
        changes = {"name": "no further annuities", "annuity.for_sale": False}
    else:
        changes = {"name": "no annuities", "annuity.kind": "none"}
    model = replace(policy._model, scenario=load_scenario(scenario, changes))
    if not np.isfinite(policy._model.price).any():
        return replace(policy, scenario=load_scenario(scenario, {"name": changes["name"]}))
    return solve_model(model, progress)


def welfare(
    scenario: ScenarioLike | Policy = DEFAULT_PRESET,
    against: ScenarioLike | Policy | None = None,
    out: PathLike | None = None,
    *,
    overrides: Overrides = None,
    progress: bool = False,
) -> Welfare:
    """Measure in money how much better one scenario is than another.

    Parameters
    ----------
    scenario, against
        Scenarios, policies, or the files of either. `against` is by default the same retiree
        with no annuities on sale.
    out
        A folder for the summary and the report.
    overrides
        Values by `section.key`. They apply to both scenarios.
    """
    first = prepare(scenario, overrides)
    second = None if against is None else prepare(against, overrides)
    if out is not None:
        check_writable(out, folder=True)
    policy = solved(first, progress)
    other = (
        solve_without_purchases(policy, progress) if second is None else solved(second, progress)
    )
    result = compare(policy, other, progress)
    if out is not None:
        result.write(out)
    return result
