"""What is recorded about each life in each year."""

from typing import NamedTuple

import numpy as np

from lifecycle.retiree.model import Model
from lifecycle.simulation.paths import Step
from solvers.compiled import Array


class Measure(NamedTuple):
    """How a recorded amount is labelled."""

    units: str
    description: str


PROFILE_MEASURES = {
    "total_income": Measure("money", "Pension plus guaranteed annuity income"),
    "annuity_purchase": Measure("money", "Annuity premium paid"),
    "annuity_wealth": Measure("money", "Annuity reserve after the purchase"),
    "liquid_wealth": Measure("money", "Stocks plus bonds after the decision"),
    "real_consumption": Measure("money", "Consumption at first-year prices"),
    "stocks": Measure("money", "Stocks after the decision"),
    "bonds": Measure("money", "Bonds after the decision"),
    "stock_share": Measure("1", "Stocks over liquid plus annuity wealth; 0 without any"),
    "bond_share": Measure("1", "Bonds over the same"),
    "annuity_share": Measure("1", "Annuity wealth over the same"),
}
PATH_MEASURES = {
    "wealth": Measure("money", "Liquid wealth before this year's income"),
    "annuity_income": Measure("money", "Guaranteed annuity income paid this year"),
    "consumption": Measure("money", "Nominal consumption"),
    **{name: PROFILE_MEASURES[name] for name in ("stocks", "bonds", "annuity_purchase")},
    "stock_return": Measure("1", "Gross return over the coming year"),
    "bond_return": Measure("1", "Gross return over the coming year"),
    "death_rate": Measure("1", "Chance of dying in the coming year"),
    "alive": Measure("1", "1 until the life's own death, then 0"),
}


def in_money(measures: dict[str, Measure], pension: float) -> Array:
    """The factors that turn each of `measures` from pensions into its own unit."""
    return np.array([pension if measure.units == "money" else 1.0 for measure in measures.values()])


def profile_values(model: Model, step: Step) -> Array:
    """A row for each of `PROFILE_MEASURES`."""
    choices = step.choices
    values = np.empty((len(PROFILE_MEASURES), step.held.size))
    income, purchase, reserve, liquid, consumption, stocks, bonds = values[:7]
    np.add(step.state.income, 1.0, out=income)
    reserve[:] = step.reserve
    np.add(choices.stocks, choices.bonds, out=liquid)
    np.multiply(choices.consumption, model.inflation**-step.year, out=consumption)
    purchase[:], stocks[:], bonds[:] = choices.annuity_purchase, choices.stocks, choices.bonds
    total = np.maximum(liquid + reserve, np.finfo(float).tiny)
    np.divide(values[5:7], total, out=values[7:9])
    np.divide(reserve, total, out=values[9])
    return values


def path_values(step: Step, alive: Array) -> Array:
    """A row for each of `PATH_MEASURES`."""
    rows = (
        step.state.wealth,
        step.state.income,
        *step.choices,
        step.returns.stock,
        step.returns.bond,
        step.death_rate,
        alive,
    )
    return np.array(np.broadcast_arrays(*rows))
