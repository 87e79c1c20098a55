"""Finding the life table that a scenario names."""

from pathlib import Path

import numpy as np

from lifecycle.errors import InputError
from lifecycle.files.delimited import Row, split_rows
from lifecycle.files.numbers import parse_number
from lifecycle.files.text import MEGABYTE, read_text
from lifecycle.mortality import dav_fit
from lifecycle.mortality.life_table import LifeTable
from lifecycle.scenario.schema import Scenario


def _cell(path: Path, row: Row, column: int, what: str) -> float:
    text = row.cells[column] if column < len(row.cells) else ""
    number = parse_number(text, decimal_comma=True)
    if number is None:
        raise InputError(f"{path}, line {row.line}: {what} is {text!r:.40}. Give a number.")
    return number


def _read_file(path: Path) -> LifeTable:
    rows = iter(split_rows(read_text(path, 32 * MEGABYTE), path))
    for row in rows:
        header = [cell.lower() for cell in row.cells]
        if header.count("age") == header.count("q") == 1:
            break
    else:
        raise InputError(f"{path}: no row names the columns age and q, once each. Add that header.")
    rates: dict[int, float] = {}
    for row in rows:
        if any(row.cells[len(header) :]):
            raise InputError(
                f"{path}, line {row.line}: more cells than the header has. With decimal commas, "
                "separate cells by semicolons."
            )
        age, rate = (_cell(path, row, header.index(name), name) for name in ("age", "q"))
        if not (age.is_integer() and 0 <= age <= 150) or age in rates:
            raise InputError(
                f"{path}, line {row.line}: age {age:g} is repeated or not a whole age."
            )
        if not 0 <= rate <= 1:
            raise InputError(
                f"{path}, line {row.line}: q = {rate:g} is not between 0 and 1. "
                "Give fractions, not rates per hundred or thousand."
            )
        rates[int(age)] = rate
    if not rates:
        raise InputError(f"{path}: there are no rows below the header.")
    ages = range(min(rates), max(rates) + 1)
    if missing := [age for age in ages if age not in rates]:
        raise InputError(f"{path}: age {missing[0]} is missing. Give a row for every age.")
    return LifeTable(path.name, ages[0], np.array([rates[age] for age in ages]))


def cohort_table(source: str, sex: str, birth_year: int) -> LifeTable:
    """The rates that apply to one cohort."""
    if source in (dav_fit.AGGREGATE, dav_fit.SELECT):
        return dav_fit.fitted_cohort(sex, birth_year, source)
    if source.startswith("soa:"):
        import pymort

        rates = pymort.MortXML.from_id(int(source[4:])).Tables[-1].Values["vals"]
        return LifeTable(source, int(rates.index[0]), rates.to_numpy())
    return _read_file(Path(source))


def pricing_table(scenario: Scenario, sex: str) -> LifeTable:
    """The rates that a scenario prices on, at every age from `retiree.age` to before `max_age`."""
    annuity, retiree = scenario.annuity, scenario.retiree
    women = float(sex == "female") if annuity.unisex_share is None else annuity.unisex_share
    rates = np.zeros(retiree.max_age - retiree.age)
    for column, weight in (("male", 1 - women), ("female", women)):
        if weight:
            table = cohort_table(
                annuity.table, column, retiree.year - retiree.age - annuity.age_shift
            )
            shifted = LifeTable(table.name, table.first_age - annuity.age_shift, table.q)
            rates += weight * shifted.between(retiree.age, retiree.max_age)
    return LifeTable(table.name, retiree.age, rates)
