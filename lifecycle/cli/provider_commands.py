"""Commands for the insurer and the variable annuity."""

from typing import Annotated

import typer

import lifecycle
from lifecycle.cli.shared import AsJson, Settings, Source, Target, overrides, show

app = typer.Typer()


@app.command()
def insurer(
    scenario: Source,
    out: Target = None,
    grid: Annotated[
        bool, typer.Option("--grid", help="Also find the best portfolio and blend.")
    ] = False,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Run an insurer's surplus engine on a closed pool."""
    result = lifecycle.insurer(
        scenario, out, grid=grid, overrides=overrides(settings), progress=True
    )
    show(result, as_json, out)


@app.command()
def two_period(
    scenario: Source, out: Target = None, settings: Settings = None, as_json: AsJson = False
) -> None:
    """Find the best payout smoothing over two periods."""
    show(lifecycle.two_period(scenario, out, overrides=overrides(settings)), as_json, out)


@app.command()
def buckets(
    scenario: Source, out: Target = None, settings: Settings = None, as_json: AsJson = False
) -> None:
    """Give a variable annuity's payments, risks and utility."""
    show(lifecycle.buckets(scenario, out, overrides=overrides(settings)), as_json, out)
