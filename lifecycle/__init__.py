"""Optimal consumption, investment and annuity choices in retirement.

The names in `__all__` are the whole public interface. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lifecycle.annuities.custom import Product as Product
    from lifecycle.batch.sweep_table import Sweep as Sweep
    from lifecycle.batch.sweeping import sweep as sweep
    from lifecycle.calibration.calibrating import calibrate as calibrate
    from lifecycle.calibration.result import Calibration as Calibration
    from lifecycle.equivalents.comparing import welfare as welfare
    from lifecycle.equivalents.comparison import Welfare as Welfare
    from lifecycle.equivalents.costing import RuleCosts as RuleCosts
    from lifecycle.equivalents.costing import rules as rules
    from lifecycle.equivalents.ranking import Comparison as Comparison
    from lifecycle.equivalents.ranking import compare as compare
    from lifecycle.errors import InputError as InputError
    from lifecycle.errors import ResultWarning as ResultWarning
    from lifecycle.insurance.running import insurer as insurer
    from lifecycle.insurance.study import InsurerStudy as InsurerStudy
    from lifecycle.insurance.two_periods import TwoPeriodStudy as TwoPeriodStudy
    from lifecycle.insurance.two_periods import two_period as two_period
    from lifecycle.mortality.life_table import LifeTable as LifeTable
    from lifecycle.mortality.showing import table as table
    from lifecycle.replication.findings import Replication as Replication
    from lifecycle.replication.replicating import replicate as replicate
    from lifecycle.retiree.deciding import Decision as Decision
    from lifecycle.retiree.deciding import decide as decide
    from lifecycle.retiree.policy import Policy as Policy
    from lifecycle.retiree.simple_rules import Situation as Situation
    from lifecycle.retiree.solving import solve as solve
    from lifecycle.rosters.running import retirees as retirees
    from lifecycle.rosters.study import Roster as Roster
    from lifecycle.running import Run as Run
    from lifecycle.running import run as run
    from lifecycle.scenario.loading import load_scenario as load_scenario
    from lifecycle.scenario.loading import presets as presets
    from lifecycle.scenario.schema import Scenario as Scenario
    from lifecycle.scenario.template import init as init
    from lifecycle.simulation.population import Population as Population
    from lifecycle.simulation.simulating import simulate as simulate
    from lifecycle.stored import load as load
    from lifecycle.valuation.fair_value_study import FairValueStudy as FairValueStudy
    from lifecycle.valuation.fair_values import fair_value as fair_value
    from lifecycle.valuation.solvencies import solvency as solvency
    from lifecycle.valuation.solvency_study import SolvencyStudy as SolvencyStudy
    from lifecycle.variable_annuity.design import BucketDesign as BucketDesign
    from lifecycle.variable_annuity.study import BucketStudy as BucketStudy
    from lifecycle.variable_annuity.study import buckets as buckets

# Each name is imported on first use, which keeps numba and pandas out of `lifecycle --help`.
# No subpackage may share a name with a function here: importing it would hide the function.
_EXPORTS = {
    "annuities.custom": ("Product",),
    "batch.sweep_table": ("Sweep",),
    "batch.sweeping": ("sweep",),
    "calibration.calibrating": ("calibrate",),
    "calibration.result": ("Calibration",),
    "equivalents.comparing": ("welfare",),
    "equivalents.comparison": ("Welfare",),
    "equivalents.costing": ("RuleCosts", "rules"),
    "equivalents.ranking": ("Comparison", "compare"),
    "errors": ("InputError", "ResultWarning"),
    "insurance.running": ("insurer",),
    "insurance.study": ("InsurerStudy",),
    "insurance.two_periods": ("TwoPeriodStudy", "two_period"),
    "mortality.life_table": ("LifeTable",),
    "mortality.showing": ("table",),
    "replication.findings": ("Replication",),
    "replication.replicating": ("replicate",),
    "retiree.deciding": ("Decision", "decide"),
    "retiree.policy": ("Policy",),
    "retiree.simple_rules": ("Situation",),
    "retiree.solving": ("solve",),
    "rosters.running": ("retirees",),
    "rosters.study": ("Roster",),
    "running": ("Run", "run"),
    "scenario.loading": ("load_scenario", "presets"),
    "scenario.schema": ("Scenario",),
    "scenario.template": ("init",),
    "simulation.population": ("Population",),
    "simulation.simulating": ("simulate",),
    "stored": ("load",),
    "valuation.fair_value_study": ("FairValueStudy",),
    "valuation.fair_values": ("fair_value",),
    "valuation.solvencies": ("solvency",),
    "valuation.solvency_study": ("SolvencyStudy",),
    "variable_annuity.design": ("BucketDesign",),
    "variable_annuity.study": ("BucketStudy", "buckets"),
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("lifecycle-solver")
    if name not in _HOMES:
        raise AttributeError(f"module 'lifecycle' has no attribute {name!r}")
    return getattr(import_module(f"lifecycle.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
