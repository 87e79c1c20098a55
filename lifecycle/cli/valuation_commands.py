"""Commands for market-consistent valuation."""

from typing import Annotated

import typer

import lifecycle
from lifecycle.cli.shared import AsJson, Scheduler, Settings, Source, Target, overrides, show

app = typer.Typer()


@app.command()
def solvency(
    scenario: Source,
    out: Target = None,
    opening_only: Annotated[
        bool, typer.Option("--opening-only", help="Skip the nested run.")
    ] = False,
    fixed_equivalent: Annotated[
        bool, typer.Option("--fixed-equivalent", help="Value the fixed annuity of equal utility.")
    ] = False,
    scheduler: Scheduler = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Draw up the economic balance sheet. With --out, it resumes."""
    result = lifecycle.solvency(
        scenario,
        out,
        opening_only=opening_only,
        fixed_equivalent=fixed_equivalent,
        scheduler=scheduler,
        overrides=overrides(settings),
        progress=True,
    )
    show(result, as_json, out)


@app.command()
def fair_value(
    scenario: Source, out: Target = None, settings: Settings = None, as_json: AsJson = False
) -> None:
    """Value a with-profits contract and compare its reserves."""
    show(lifecycle.fair_value(scenario, out, overrides=overrides(settings)), as_json, out)
