"""Every model command prints its figures, writes its files, and reads them back."""

import json

import pytest
import xarray

import lifecycle

FEW = ["--set", "simulation.paths=40"]
CASES = [
    (
        ["insurer", "maurer-actuarial", "--grid", *FEW],
        {"premium", "equivalent_annuity", "mean_irr", "shortfall_probability", "max_balance_error"},
    ),
    (["insurer", "bruszas-printed", "--set", "simulation.paths=1"], {"premium"}),
    (["two-period", "maurer-two-period"], {"smoothing_factor", "welfare_gain", "insurer_gain"}),
    (
        ["buckets", "balter-werker", *FEW],
        {"assumed_rate", "expected_payment", "optimal_rate", "utility_loss"},
    ),
    (["solvency", "bruszas-fitted", "--opening-only"], {"opening"}),
    (["solvency", "bruszas-fitted", "--set", "simulation.paths=2"], {"opening", "value_at_risk"}),
    (["fair-value", "ballotta", *FEW], {"benefit_value", "default_option", "default_probability"}),
]


@pytest.mark.parametrize(("arguments", "keys"), CASES)
def test_model_commands(command, tmp_path, arguments, keys):
    code, printed, _ = command(*arguments, "--json", "--out", tmp_path)
    assert code == 0
    assert keys <= set(printed)
    assert json.loads((tmp_path / "summary.json").read_text()) == printed | {"format_version": 1}
    path = tmp_path / f"{arguments[0]}.h5"
    stored = lifecycle.load(path)
    assert stored.summary() == printed
    assert "<p>" in stored._repr_html_()
    assert "<img" in (tmp_path / "report.html").read_text()
    with xarray.open_dataset(path, engine="h5netcdf") as data:
        assert all("units" in variable.attrs for variable in data.variables.values())


@pytest.mark.parametrize("name", ["insurer", "two-period", "buckets", "solvency", "fair-value"])
def test_the_wrong_kind_of_scenario_is_explained(command, name):
    code, _, error = command(name, "rogalla-baseline")
    assert code == 2
    assert "start from the preset" in error
