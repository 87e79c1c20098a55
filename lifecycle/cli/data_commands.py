"""Commands for users' own data."""

import re
from pathlib import Path
from typing import Annotated

import typer

import lifecycle
from lifecycle.cli.shared import (
    AsJson,
    Folder,
    Scheduler,
    Settings,
    Source,
    Target,
    overrides,
    print_json,
    show,
)
from lifecycle.errors import InputError

app = typer.Typer()
Sex = Annotated[str | None, typer.Option(help="male, female or total.")]
Part = Annotated[
    str | None, typer.Option(help="A word or number that picks one of several tables.")
]


@app.command()
def table(
    file: Annotated[str, typer.Argument(help="A file, soa:NUMBER or dav2004r-fit.")],
    sex: Sex = None,
    year: Annotated[str | None, typer.Option(help="The period, such as 2019 or 2018-2020.")] = None,
    birth_year: Annotated[int | None, typer.Option(help="The cohort.")] = None,
    part: Part = None,
    select_age: Annotated[int | None, typer.Option(help="Use select rates from this age.")] = None,
    improvement: Annotated[str | None, typer.Option(help="An improvement scale.")] = None,
    base_year: Annotated[
        int | None, typer.Option(help="The year that the scale starts from.")
    ] = None,
    age_shift: Annotated[int, typer.Option(help="Added to the age before reading.")] = 0,
    unisex_share: Annotated[float | None, typer.Option(help="Women's weight in a blend.")] = None,
    as_json: AsJson = False,
) -> None:
    """Show what is read from a life table."""
    found = lifecycle.table(
        file,
        sex,
        year,
        birth_year=birth_year,
        part=part,
        select_age=select_age,
        improvement=improvement,
        base_year=base_year,
        age_shift=age_shift,
        unisex_share=unisex_share,
    )
    if as_json:
        print_json(found.summary())
    else:
        print(found)


def _range(flag: str, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    found = re.fullmatch(r"\s*(\d{1,4})\s*[-:,]\s*(\d{1,4})\s*", text)
    if not found or int(found[1]) >= int(found[2]):
        raise InputError(f"{flag} {text}: give the first and the last, such as 65-95 or 1980-2010.")
    return int(found[1]), int(found[2])


@app.command()
def calibrate(
    section: Annotated[str, typer.Argument(metavar="mortality|market")],
    files: Annotated[list[str], typer.Argument(metavar="FILE...")],
    sex: Sex = None,
    part: Part = None,
    ages: Annotated[
        str | None, typer.Option(metavar="FIRST-LAST", help="65-109 by default.")
    ] = None,
    years: Annotated[str | None, typer.Option(metavar="FIRST-LAST", help="All by default.")] = None,
    method: Annotated[str, typer.Option(help="least-squares or likelihood.")] = "least-squares",
    smooth: Annotated[bool, typer.Option(help="Smooth raw rates from age 95 on.")] = True,
    drop_cohorts: Annotated[int, typer.Option(help="First and last cohorts to leave out.")] = 0,
    centre_age: Annotated[float, typer.Option(help="Give the factors for age less this.")] = 0.0,
    out: Folder = None,
    as_json: AsJson = False,
) -> None:
    """Fit [mortality] or [market] to data, and print the section."""
    result = lifecycle.calibrate(
        section,
        *files,
        sex=sex,
        part=part,
        ages=_range("--ages", ages),
        years=_range("--years", years),
        method=method,
        smooth=smooth,
        drop_cohorts=drop_cohorts,
        centre_age=centre_age,
        out=out,
    )
    show(result, as_json, out)


@app.command()
def retirees(
    scenario: Source,
    file: Annotated[Path, typer.Argument(help="CSV or xlsx: id, age, sex, wealth, pension.")],
    out: Target = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Give choices and welfare for a file of retirees."""
    result = lifecycle.retirees(
        scenario, file, out, scheduler=scheduler, overrides=overrides(settings), progress=True
    )
    show(result, as_json, out)
