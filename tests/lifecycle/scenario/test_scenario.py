import pytest

import lifecycle


def load(tmp_path, text):
    (tmp_path / "mine.toml").write_text(text)
    return lifecycle.load_scenario(tmp_path / "mine.toml")


def test_files_extend_files_and_presets(tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base" / "b.toml").write_text(
        'extends = "rogalla-crisis"\n[retiree]\nwealth = 9\nage = 60\n[annuity]\ntable = "q.csv"'
    )
    scenario = load(tmp_path, 'extends = "base/b.toml"\nretiree.age = 70')
    assert (scenario.name, scenario.retiree.age, scenario.retiree.wealth) == ("mine", 70, 9)
    assert scenario.market.inflation == 0.016
    assert scenario.annuity.table == str(tmp_path / "base" / "q.csv")


def test_harmless_spellings_are_accepted(tmp_path):
    text = '[Annuity]\nKind = " Fixed"\nloading = 6,5 %\nfor_sale = True\n[simulation]\nlives = 1e3'
    (tmp_path / "mine.toml").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    scenario = lifecycle.load_scenario(tmp_path / "mine.toml")
    assert (scenario.annuity.kind, scenario.annuity.loading) == ("fixed", 0.065)
    assert scenario.simulation.lives == 1000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[preferences]\nrisk_aversoin = 3",
            r"mine.toml, line 2.*mean preferences.risk_aversion\?",
        ),
        ("[retiree]\ninflation = 0.02", r"mean market.inflation\?"),
        ("[retire]\nage = 60", r"mean retiree.age\?"),
        ("\n[annuity]\nguaranteed_rate = 3.5", "line 3.*for 3.5% write 0.035"),
        ("[market]\ncorrelation = -1.2", "at least -1 and at most 1.$"),
        ("[retiree]\nwealth = nan", "finite"),
        ("[retiree]\nwealth = true", "valid number"),
        ("[retiree]\nage = 100", "line 2.*must be above age"),
        ('[annuity]\nkind = "tontine"', "'participating'"),
        ("[market]\ninflation = 1,250", "line 2.*ambiguous"),
        ("[numerics]\nwealth_cells = 20", "power of 2"),
        ('extends = "mine.toml"', "cycle"),
        ('extends = "rogalla-basline"', r"mean rogalla-baseline\?"),
        ("format_version = 2", "Upgrade"),
        ("retiree = 3", "is a section"),
        ("a = " + "[" * 5000, "nested too deeply"),
    ],
)
def test_bad_scenarios_name_place_cause_and_fix(tmp_path, text, message):
    with pytest.raises(lifecycle.InputError, match=message):
        load(tmp_path, text)


@pytest.mark.parametrize("key", ["income_points", "level_points"])
def test_a_grid_too_large_for_memory_is_refused(key):
    with pytest.raises(lifecycle.InputError, match="GB of memory"):
        lifecycle.solve(overrides={f"numerics.{key}": 10**7})


@pytest.mark.parametrize("preset", lifecycle.presets())
def test_a_written_scenario_reads_back(tmp_path, preset):
    name = {"name": 'a "b" \\ \u00e9\n'}
    lifecycle.init(preset, tmp_path / "s.toml", overrides=name)
    assert lifecycle.load_scenario(tmp_path / "s.toml") == lifecycle.load_scenario(preset, name)


def test_init_never_overwrites(tmp_path):
    (tmp_path / "s.toml").write_text("mine")
    with pytest.raises(lifecycle.InputError, match="exists already"):
        lifecycle.init(out=tmp_path / "s.toml")
    assert (tmp_path / "s.toml").read_text() == "mine"


@pytest.mark.parametrize(
    "name", ["Пенсия".encode("cp1251"), "年金生活".encode("gbk"), "Müller".encode() + b"\xeb"]
)
def test_text_that_is_not_western_is_not_garbled_silently(tmp_path, name):
    (tmp_path / "s.toml").write_bytes(b'\nname = "' + name + b'"')
    with pytest.warns(lifecycle.ResultWarning, match="line 2: the file is not UTF-8"):
        lifecycle.load_scenario(tmp_path / "s.toml")
