import json
import subprocess
import sys

import pandas as pd
import pytest

import lifecycle

QUICK = ("--set", "numerics.accuracy=draft", "--set", "simulation.lives=500")
CHOICES = {"consumption", "stocks", "bonds", "annuity_purchase"}


def test_run_writes_everything(command, tmp_path):
    code, printed, _ = command(
        "run", "--out", tmp_path, "--json", *QUICK, "--set", "name=<script>x"
    )
    assert code == 0
    assert set(printed["first_year"]) == CHOICES
    assert {"wealth_forgone", "wealth_added", "consumption_gain"} <= set(printed["welfare"])
    assert set(printed["seconds"]) == {"solve", "simulate"}
    assert {"mean_euler_error", "share_off_grid"} <= set(printed["accuracy"])
    assert json.loads((tmp_path / "summary.json").read_text()) == printed | {"format_version": 1}
    stored = lifecycle.load(tmp_path / "population.h5").profiles
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "profiles.csv")[stored.columns], stored)
    assert lifecycle.load(tmp_path / "policy.h5").first_year == printed["first_year"]
    page = (tmp_path / "report.html").read_text()
    assert "<script" not in page
    assert "&lt;script&gt;x" in page
    assert "approximation to DAV 2004 R" in page


def test_solve_simulate_and_decide_agree(command, tmp_path):
    path = tmp_path / "policy.h5"
    _, solved, _ = command("solve", "rogalla-crisis", "--out", path, "--json", *QUICK)
    _, decided, _ = command("decide", path, "--age", 65, "--wealth", 4, "--json")
    _, simulated, _ = command("simulate", path, "--lives", 30, "--seed", 2, "--json")
    assert {name: decided[name] for name in CHOICES} == solved["first_year"]
    assert simulated["profiles"][0]["annuity_purchase"] == pytest.approx(
        decided["annuity_purchase"]
    )
    assert (simulated["profiles"][0]["alive"], simulated["seed"]) == (30, 2)


def test_welfare_reads_as_words(command):
    code, printed, _ = command("welfare", "rogalla-crisis", "--against", "rogalla-baseline", *QUICK)
    assert code == 0
    assert "less than with rogalla-baseline" in " ".join(printed.split())


def test_presets_and_init(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "rogalla-zero-guarantee" in command("presets")[1]
    command("init", "rogalla-crisis")
    command("init", "mine.toml", "--set", "retiree.age=60")
    assert lifecycle.load_scenario("scenario.toml").market.inflation == 0.016
    assert lifecycle.load_scenario("mine.toml").retiree.age == 60


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "rogalla-baseline", "--set", "retiree.welth=3"], "retiree.wealth"),
        (["solve", "rogalla-baseline", "--set", "wealth"], "section.key=value"),
        (["solve", "missing.toml"], "missing.toml"),
        (["solve", "rogalla-baseline", "--out", "."], "must be a file"),
        (["simulate", "missing.h5"], "missing.h5"),
        (["simulate", "POLICY", "--lives", "0"], "at least 1"),
        (["decide", "POLICY", "--age", "64", "--wealth", "1"], "65 to 100"),
        (["decide", "POLICY", "--age", "70", "--wealth", "nan"], "wealth is nan"),
        (["decide", "POLICY", "--age", "70", "--wealth", "-1"], "wealth is -1"),
    ],
)
def test_bad_input_exits_with_two(command, policy_file, arguments, message):
    code, printed, error = command(*(policy_file if x == "POLICY" else x for x in arguments))
    assert (code, printed) == (2, "")
    assert message in error


def test_help_imports_nothing_heavy():
    code = "import sys, lifecycle.cli; print({'numpy', 'numba', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_every_public_name_is_documented_and_none_is_hidden_by_a_module():
    for name in lifecycle.__all__:
        assert callable(getattr(lifecycle, name))
        assert getattr(lifecycle, name).__doc__
