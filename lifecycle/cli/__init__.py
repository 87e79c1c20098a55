"""The `lifecycle` command. Each subcommand is a thin call to the function of the same name."""

import atexit
import gc
import io
import sys
import warnings
from functools import partial
from typing import Annotated, Any

import typer

import lifecycle
from lifecycle.cli import (
    data_commands,
    provider_commands,
    retiree_commands,
    scenario_commands,
    study_commands,
    valuation_commands,
)
from lifecycle.errors import InputError, ResultWarning

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for commands in (
    retiree_commands,
    provider_commands,
    valuation_commands,
    data_commands,
    study_commands,
    scenario_commands,
):
    app.add_typer(commands.app)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"lifecycle-solver {lifecycle.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Optimal consumption, investment and annuity choices in retirement."""


def _show_once(shown: set[str], message: Warning | str, *_: Any, **__: Any) -> None:
    if str(message) not in shown:
        shown.add(str(message))
        print(f"Warning: {message}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input exits with 2, and an interrupt with 130."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot show must not cost the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    # The libraries' many objects live to the end, and searching them for cycles is slow.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    with warnings.catch_warnings():
        warnings.simplefilter("default", ResultWarning)
        warnings.showwarning = partial(_show_once, set())
        try:
            app(arguments, prog_name="lifecycle")
        except InputError as error:
            print(f"Error: {error}", file=sys.stderr)
            sys.exit(2)
        except MemoryError:
            print("Error: memory ran out. Use smaller grids or fewer paths.", file=sys.stderr)
            sys.exit(2)
