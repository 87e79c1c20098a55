"""One year of a retiree's life, defined once for the solver and the simulator.

Amounts are in pensions, and `year` counts from 0 at the first decision.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifecycle.annuities.products import FixedAnnuity, Terms, make_product
from lifecycle.coupling.derived import as_retirees_see_it
from lifecycle.markets.yearly import Returns
from lifecycle.mortality.cbd import CairnsBlakeDowd, actual_mortality
from lifecycle.mortality.life_table import LifeTable
from lifecycle.mortality.reading import pricing_table
from lifecycle.scenario.schema import Scenario
from policies.rules import Choices, State
from solvers.compiled import Array


@dataclass(frozen=True, eq=False)
class Model:
    """A scenario together with its pricing table, so that it needs no file."""

    scenario: Scenario
    priced_death_rates: Array
    table_name: str

    @classmethod
    def of(cls, scenario: Scenario) -> "Model":
        """Read the table that the scenario names, and derive what its provider decides."""
        retiree, annuity = scenario.retiree, scenario.annuity
        if annuity.kind == "none" and retiree.annuity_income == 0:
            table = LifeTable("none", retiree.age, np.ones(retiree.max_age - retiree.age))
        else:
            table = pricing_table(scenario, retiree.sex)
        return cls(as_retirees_see_it(scenario, table.q), table.q, table.name)

    @property
    def years(self) -> int:
        """The number of years that have a next one."""
        return self.scenario.retiree.max_age - self.scenario.retiree.age

    @property
    def ages(self) -> Array:
        """The age at every decision."""
        return self.scenario.retiree.age + np.arange(self.years + 1)

    @property
    def inflation(self) -> float:
        """The yearly factor by which prices rise."""
        return 1 + self.scenario.market.inflation

    @cached_property
    def mortality(self) -> CairnsBlakeDowd:
        """The retiree's own mortality."""
        return actual_mortality(self.scenario, self.scenario.retiree.sex)

    @cached_property
    def product(self) -> FixedAnnuity:
        """The annuity."""
        return make_product(self.scenario.annuity, self.priced_death_rates)

    @cached_property
    def price(self) -> Array:
        """The premium for a unit of income by year; infinite where none is sold."""
        annuity, reserve = self.scenario.annuity, self.product.reserve
        sold = (reserve > 0) & (annuity.for_sale and annuity.kind != "none")
        return np.where(sold, (1 + annuity.loading) * reserve, np.inf)

    def opening_state(self, lives: int) -> State:
        """The scenario's retiree, `lives` times."""
        retiree = self.scenario.retiree
        wealth = np.full(lives, retiree.wealth / retiree.pension)
        return State.on_trend(wealth, retiree.annuity_income / retiree.pension)

    def discount(self, death_rate: Array) -> Array:
        """The weight of next year's utility."""
        preferences = self.scenario.preferences
        return preferences.discount_factor * (1 - preferences.survival_discounting * death_rate)

    def income_held(self, year: int, state: State, choices: Choices) -> Array:
        """Annuity income after this year's purchase."""
        return np.asarray(state.income + choices.annuity_purchase / self.price[year])

    @staticmethod
    def invested(choices: Choices, returns: Returns) -> Array:
        """What stocks and bonds have become."""
        return np.asarray(choices.stocks * returns.stock + choices.bonds * returns.bond)

    def arrive(
        self, wealth: Array, income: Array, walks: tuple[Array, ...], returns: Returns
    ) -> State:
        """The state at the start of a year, after one with `returns`."""
        return State(wealth, income, *walks)

    @staticmethod
    def settle(
        choices: Choices, held: Array, returns: Returns, terms: Terms
    ) -> tuple[Array, Array]:
        """Next year's wealth and annuity income. A cash bonus is part of wealth."""
        wealth = Model.invested(choices, returns)
        if terms.payout is not terms.growth:
            wealth = wealth + held * (terms.payout - terms.growth)
        return wealth, held * terms.growth
