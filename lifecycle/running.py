"""`run`: solve, simulate, measure welfare and report."""

from dataclasses import dataclass
from typing import Any

from lifecycle.equivalents.comparing import compare, solve_without_purchases
from lifecycle.equivalents.comparison import Welfare
from lifecycle.files.output import PathLike, check_writable
from lifecycle.reports.page import Page
from lifecycle.result import Result
from lifecycle.retiree.policy import Policy
from lifecycle.retiree.solving import prepare, solved
from lifecycle.scenario.loading import DEFAULT_PRESET, Overrides, ScenarioLike
from lifecycle.scenario.schema import Scenario
from lifecycle.simulation.population import Population
from lifecycle.simulation.simulating import simulate
from policies.atomic import Bytes


@dataclass(frozen=True, eq=False, repr=False)
class Run(Result):
    """A policy, the population that follows it, and its welfare against no annuities."""

    scenario: Scenario
    policy: Policy
    population: Population
    welfare: Welfare

    def summary(self) -> dict[str, Any]:
        """The figures, as `--json` prints them."""
        policy, population = self.policy, self.population
        messages = policy.accuracy["warnings"] + population.accuracy["warnings"]
        return {
            **policy.summary(),
            "welfare": self.welfare.summary(),
            **population.summary(),
            "accuracy": policy.accuracy | population.accuracy | {"warnings": messages},
            "seconds": {"solve": policy.seconds, "simulate": population.seconds},
        }

    def _page(self) -> Page:
        policy, population, welfare = (
            x._page() for x in (self.policy, self.population, self.welfare)
        )
        return Page(
            title="Retirement plan",
            command="run",
            lead=[*policy.lead, *welfare.lead],
            tables=[*welfare.tables, *population.tables],
            charts=[*population.charts, *policy.charts, *welfare.charts],
            accuracy=[*policy.accuracy, *population.accuracy],
        )

    def _files(self) -> dict[str, Bytes]:
        stored = {"policy.h5": self.policy._hdf5(), "population.h5": self.population._hdf5()}
        return stored | self.population._tables() | super()._files()


def run(
    scenario: ScenarioLike | Policy = DEFAULT_PRESET,
    out: PathLike | None = None,
    *,
    overrides: Overrides = None,
    progress: bool = False,
) -> Run:
    """Solve a scenario, simulate its retirees, and value their annuities.

    Parameters
    ----------
    scenario
        A preset's name, a TOML file or a `Scenario`; or a policy or its file, to skip the solve.
    out
        A folder for the policy, the population, the tables, the summary and the report.
    overrides
        Values by `section.key`.
    progress
        Show progress bars on standard error.
    """
    prepared = prepare(scenario, overrides)
    if out is not None:
        check_writable(out, folder=True)
    policy = solved(prepared, progress)
    population = simulate(policy, progress=progress)
    welfare = compare(policy, solve_without_purchases(policy, progress), progress)
    result = Run(policy.scenario, policy, population, welfare)
    if out is not None:
        result.write(out)
    return result
