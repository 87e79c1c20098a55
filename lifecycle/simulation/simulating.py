"""`simulate`: from a policy to a population."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from lifecycle.equivalents.utility import Estimate
from lifecycle.errors import InputError
from lifecycle.files.output import PathLike, check_writable, csv_bytes, save
from lifecycle.result import warn
from lifecycle.retiree.policy import Policy, open_policy
from lifecycle.scenario.loading import Overrides
from lifecycle.simulation.blocks import reduce_blocks
from lifecycle.simulation.draws import Block, blocks
from lifecycle.simulation.measures import PATH_MEASURES, PROFILE_MEASURES, in_money
from lifecycle.simulation.paths import Step, follow
from lifecycle.simulation.population import QUANTILES, Population, make_tables
from lifecycle.simulation.recording import Recorder

_POOR_SHARE_OFF_GRID = 0.01


def record_population(
    policy: Policy, lives_of: Callable[[Block], Iterable[Step]], keep_paths: bool, progress: bool
) -> Population:
    """The population whose years `lives_of` gives, block by block."""
    started = time.perf_counter()
    model, scenario = policy._model, policy.scenario
    lives, pension = scenario.simulation.lives, scenario.retiree.pension
    recorder = Recorder(model, policy._rules, keep_paths)
    totals = reduce_blocks(
        lambda block: recorder.record(block, lives_of(block)),
        blocks(scenario.simulation.seed, lives),
        "Simulating",
        progress,
    )
    units = in_money(PROFILE_MEASURES, pension)
    means = totals.weighted / totals.survival[:, None] * units
    if not np.isfinite(means).all():
        raise InputError(
            f"{scenario.name}: the simulation gave amounts that are not finite, as nobody survives "
            "or wealth overflows. Lower retiree.max_age, or check [mortality] and [market]."
        )
    quantiles = (
        np.array([histogram.quantiles(QUANTILES) for histogram in recorder.histograms]) * units
    )
    paths = None
    if recorder.paths is not None:
        recorder.paths *= in_money(PATH_MEASURES, pension)[:, None, None]
        paths = dict(zip(PATH_MEASURES, recorder.paths, strict=True))

    share, messages = totals.left_grid / lives, []
    if share > _POOR_SHARE_OFF_GRID:
        messages.append(
            f"{share:.1%} of lives left the grid, where choices are extrapolated. "
            "Solving for a larger retiree.wealth widens the grid."
        )
    warn(messages)
    level, error = totals.equivalents.level(0)
    return Population(
        scenario,
        *make_tables(model.ages, means, quantiles, totals.alive),
        Estimate(level * pension, error and error * pension),
        {"share_off_grid": share, "warnings": messages},
        time.perf_counter() - started,
        paths,
    )


def simulate(
    policy: Policy | PathLike,
    lives: int | None = None,
    seed: int | None = None,
    out: PathLike | None = None,
    *,
    paths: bool = False,
    overrides: Overrides = None,
    progress: bool = False,
) -> Population:
    """Simulate retirees who follow a policy, under continuous shocks and individual deaths.

    Parameters
    ----------
    policy
        A policy, or its file.
    lives, seed
        Those of the policy's scenario by default.
    out
        A name ending in .h5 stores the population, one ending in .csv its profiles, and any
        other is a folder for all of its files.
    paths
        Keep every life's path. Only then does memory grow with `lives`.
    overrides
        Values by `section.key`, of the keys that do not change the policy.
    """
    given = {"simulation.lives": lives, "simulation.seed": seed}
    changes = {**(overrides or {}), **{name: x for name, x in given.items() if x is not None}}
    opened = open_policy(policy, changes)
    suffix = Path(out or "").suffix.lower()
    if out is not None:
        target = check_writable(out, folder=suffix not in (".h5", ".hdf5", ".csv"))
        if not isinstance(policy, Policy) and target.exists() and target.samefile(policy):
            raise InputError(
                f"{out}: the population would replace its own policy. Use another name."
            )
    model, rules = opened._model, opened._rules
    population = record_population(
        opened,
        lambda block: follow(model, rules, block, model.opening_state(block.size)),
        paths,
        progress,
    )
    if out is not None:
        if suffix == ".csv":
            save({Path(out): csv_bytes(population.profiles)})
        elif suffix in (".h5", ".hdf5"):
            population.save(out)
        else:
            population.write(out)
    return population
