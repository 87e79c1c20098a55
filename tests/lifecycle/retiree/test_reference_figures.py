"""Standard accuracy against separate implementations of Rogalla (2014), and against econ-ark."""

import pandas as pd
import pytest

import lifecycle

CASES = [
    ("rogalla-baseline", "annuitise", 1.1475, 1.48, 0.224),
    ("rogalla-baseline", "lump-sum", 1.1462, 1.35, 0.213),
    ("rogalla-crisis", "annuitise", 1.1571, 3.84, 0.333),
    ("rogalla-crisis", "lump-sum", 1.1534, 3.85, 0.322),
    ("rogalla-zero-guarantee", "annuitise", 1.1480, 3.44, 0.198),
    ("rogalla-zero-guarantee", "lump-sum", 1.1443, 3.60, 0.187),
]


@pytest.mark.parametrize(("preset", "surplus", "consumption", "purchase", "forgone"), CASES)
def test_six_cases(shared, real_table, preset, surplus, consumption, purchase, forgone):
    changes = {
        "annuity.table": real_table,
        "annuity.surplus": surplus,
        "mortality.stochastic": False,
    }
    result = lifecycle.run(preset, overrides=changes | {"simulation.lives": 40_000})
    assert result.policy.first_year["consumption"] == pytest.approx(consumption, rel=0.003)
    assert result.policy.first_year["annuity_purchase"] == pytest.approx(purchase, abs=0.06)
    assert result.welfare.wealth_forgone == pytest.approx(forgone, abs=0.003)

    reference = pd.read_csv(shared / "figures" / "retiree-profiles.csv")
    reference = reference.set_index(["preset", "surplus", "age"]).sort_index().loc[preset, surplus]
    computed = result.population.profiles.set_index("age").loc[reference.index]
    for name, column in reference.items():
        tolerance = {"rel": 0.01} if name in ("real_consumption", "total_income") else {"abs": 0.1}
        assert list(computed[name]) == pytest.approx(list(column), **tolerance), name


def test_without_annuities(shared):
    policy = lifecycle.solve(
        overrides={
            "annuity.kind": "none",
            "market": {
                "stock_log_mean": 0.06,
                "stock_log_volatility": 0.2,
                "bond_yield_mean": 0.02,
                "bond_yield_volatility": 0,
                "inflation": 0,
            },
            "mortality": {"stochastic": False, "level_drift": 0, "slope_drift": 0},
        }
    )
    for row in pd.read_csv(shared / "figures" / "no-annuity.csv").itertuples():
        choice = lifecycle.decide(policy, row.age, row.cash - 1)
        assert choice.consumption == pytest.approx(row.consumption, rel=2e-4)
        share = choice.stocks / (choice.stocks + choice.bonds)
        assert share == pytest.approx(row.stock_share, abs=0.002)


def test_stochastic_mortality_changes_little(baseline):
    few = {"simulation.lives": 10}
    trend = lifecycle.solve(overrides={"mortality.stochastic": False})
    forgone = [lifecycle.welfare(x, overrides=few).wealth_forgone for x in (trend, baseline)]
    # The reference is 0.2 to 0.3 points, to one decimal.
    assert 0.0015 <= forgone[0] - forgone[1] < 0.0035
    purchases = [x.first_year["annuity_purchase"] for x in (trend, baseline)]
    assert purchases[0] == pytest.approx(purchases[1], abs=0.01)


def test_baseline_euler_errors(baseline):
    assert 0 < baseline.accuracy["mean_euler_error"] < 1e-4
    assert baseline.accuracy["slack_states"] > 300
