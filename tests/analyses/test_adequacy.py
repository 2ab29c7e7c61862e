"""`sweep adequacy`, and failures in sizing and tuning: against published values and sums on paper."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

import sweep
from sweep.cli.commands import app
from sweep.study.unserved import outages_in_words
from tests.cases import DIESEL, case_of, study
from tests.models.failures.sites import LOSSLESS, SPARE, village

pytestmark = pytest.mark.usefixtures("no_ray")
UNIT = {"max_kw": 100, "fuel_cost_per_kwh": 0.3, "mttf_h": 900, "mttr_h": 100}
RULE = {"model": "load_following"}


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr("models.adequacy.batch._MOST_PASSES", 100)


def pair(load_kw=150, **site):
    return study({"generators": {"a": UNIT, "b": UNIT}, "load": {"profile": load_kw}} | site, ems=RULE)


def test_rts_gmlc(shared, tmp_path):
    folder = shared / "data" / "rts"
    lines = (folder / "G2020.txt").read_text().splitlines()[7:]
    rows = [line.split(",") for line in lines]
    units = {
        f"g{k}": {"max_kw": 1000 * float(row[0]), "forced_outage_rate": float(row[2]), "fuel_cost_per_kwh": 0.1}
        for k, row in enumerate(rows)
    }
    hours = pd.read_csv(folder / "H2020.txt", skiprows=2, nrows=8784, header=None, usecols=range(2, 7)).to_numpy()
    index = pd.date_range("2020-01-01", periods=8784, freq="h")
    load, others = (pd.Series(1000 * hours @ mw, index) for mw in ([8191.8, 0, 0, 0, 0], [0, 1000, 810, 250, 250]))
    site = {"generators": units, "load": {"profile": load}, "wind": {"profile": others}}
    found = sweep.adequacy({"site": site}, tmp_path)
    assert len(units) == 73 and found.method == "convolution"
    assert (found.lolh, found.lole_days, found.eue_kwh) == approx((0.236470, 0.100005, 36_850), rel=2e-4)


def test_the_command_gives_a_year_and_its_months(tmp_path):
    path = tmp_path / "study.yaml"
    path.write_text(json.dumps(pair()))
    done = CliRunner().invoke(app, ["adequacy", str(path), "--out", str(tmp_path / "out"), "--json"])
    found = json.loads(done.stdout)
    assert [found[name] for name in ("lolh", "lole_days", "eue_kwh")] == approx([8760 * 0.19, 365 * 0.19, 8760 * 10.5])
    assert found["months"][1] == approx({"month": 2, "lolh": 672 * 0.19, "lole_days": 28 * 0.19, "eue_kwh": 672 * 10.5})
    assert found["answer"] == "Expect about 16 interruptions and 1,700 hours without power a year."
    assert found["answer"] in CliRunner().invoke(app, ["adequacy", str(path), "--out", str(tmp_path / "out")]).stdout
    assert found["answer"] in sweep.report(tmp_path / "out").read_text()


def test_the_monte_carlos_interval_covers_the_exact_value_and_is_as_narrow_as_asked(tmp_path):
    options = {"adequacy": {"monte_carlo": True, "precision": 0.03}}
    found = sweep.adequacy(pair(80), tmp_path, overrides=options)
    for exact, (low, high) in ((87.6, found.lolh_interval), (87.6 * 80, found.eue_kwh_interval)):
        assert low < exact < high < low * 1.03 / 0.97
    assert found.precise and found.simulated and not sweep.adequacy(pair(80), tmp_path, overrides=options).simulated


def test_a_precision_that_is_not_reached_is_said(tmp_path):
    options = {"adequacy": {"monte_carlo": True, "precision": 1e-5, "max_years": 1}}
    found = sweep.adequacy(pair(80), tmp_path, overrides=options)
    assert not found.precise and "Raise adequacy.max_years" in found.notes[0]


def test_trips_are_added_to_the_shortages(tmp_path):
    """The diesel trips 8.76 times a year, and each time the spare takes ten minutes."""
    site = village(generators={"diesel": DIESEL | {"mttf_h": 1000, "mttr_h": 1000}, "spare": SPARE})
    found = sweep.adequacy(
        site, tmp_path, overrides={"ems.model": "load_following", "simulation.random_failures": False}
    )
    assert found.lolh == 0
    assert (found.interruptions, found.trip_minutes, found.trip_kwh) == approx((8.76, 87.6, 876), rel=1e-3)
    assert found.answer.startswith("Failures bring about 8.8 interruptions and 1.5 hours without power a year.")


@pytest.mark.parametrize(("model", "hours"), [("backup", 5), ("load_following", 0)])
def test_an_outage_of_the_grid_meets_the_battery_as_it_is_run(tmp_path, model, hours):
    """Full, it lasts five hours. Load following uses it up and never charges it from the grid."""
    site = {"generators": {}, "load": {"profile": 10}, "grid": {"import_kw": 50, "import_price": 0.2}}
    site["batteries"] = {"bess": LOSSLESS | {"energy_kwh": 50}}
    found = sweep.adequacy(study(site, ems={"model": model}, adequacy={"longest_outage_h": 8}), tmp_path)
    assert [(one.hours, one.chance) for one in found.survival] == [(k, k <= hours) for k in range(1, 9)]
    assert "Outages of the grid" in sweep.report(tmp_path).read_text()


def test_a_standby_generator_must_start_and_keep_running(tmp_path):
    standby = UNIT | {"mttf_h": 95, "mttr_h": 5, "start_failure_rate": 0.02}
    site = pair(50, generators={"a": standby}, grid={"import_kw": 100, "import_price": 0.1})
    found = sweep.adequacy(site, tmp_path, overrides={"adequacy": {"operation": False, "longest_outage_h": 24}})
    assert found.survival[-1].chance == approx(0.95 * 0.98 * math.exp(-24 / 95))
    assert "interruptions after trips are left out" in found.notes[0]


def sized(tmp_path, seed=0, **limits):
    site = pair(80, generators={"a": UNIT, "b": UNIT | {"max_kw": 0}}, shed_cost_per_kwh=0.5)
    site["economics"] = {"years": 1, "discount_rate": 0, "generators": {"b": {"capital_per_kw": 1e5}}}
    site["size"] = {"points": [{"site.generators.b.max_kw": 100}], "security_level": None, "full_detail": "none"}
    site["size"] |= {"max_shed_fraction": None} | limits
    return sweep.size(site | {"simulation": {"seeds": [seed]}}, tmp_path)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_sizing_prices_the_expected_loss_whatever_the_years_own_luck(tmp_path, seed):
    found = sized(tmp_path, seed)
    one, two = found.designs
    assert (one.outage_hours, two.outage_hours) == approx((876, 87.6))
    assert (one.shed_kwh, one.breakdown["penalties"]) == approx((876 * 80, 876 * 80 * 0.5))
    assert sum(month.shed_kwh for month in one.months[:2]) == approx(59 * 2.4 * 80, rel=1e-3)
    assert "about 8.8 interruptions and 880 hours without power a year" in found.answer


@pytest.mark.parametrize("limit", [{"max_outage_hours": 100}, {"max_interruptions": 2}])
def test_a_sizing_keeps_to_its_limits_on_outages(tmp_path, limit):
    found = sized(tmp_path, **limit)
    assert found.best.parameters == {"site.generators.b.max_kw": 100}
    assert found.as_it_stands.breaks == ["outages"]


def test_tuning_finds_the_reserve_that_keeps_to_a_limit_on_interruptions(tmp_path):
    """Above 400 kW of reserve, 60 of them for a tenth of the load, a rule runs the spare too."""
    site = village(generators={"diesel": DIESEL | {"mttf_h": 1000, "mttr_h": 10}, "spare": SPARE})
    site["tune"] = {"targets": "low", "parameters": {"ems.extra_reserve_kw": {"low": 0, "high": 500}}}
    (free,) = sweep.tune(site, tmp_path, overrides={"ems.model": "load_following"}).targets
    limited = {"ems.model": "load_following", "tune.max_interruptions": 1}
    (held,) = sweep.tune(site, tmp_path, overrides=limited).targets
    assert (free.parameters["ems.extra_reserve_kw"], free.interruptions) == approx((0, 8.76))
    assert free.cost_total == approx(3840 + 12 * 2.4, rel=1e-3)
    assert held.met and 340 < held.parameters["ems.extra_reserve_kw"] < 390 and held.interruptions == 0


def test_n_minus_1_is_swept_and_reported(tmp_path):
    site = village(("diesel", "18:00", 60), generators={"diesel": DIESEL | {"mttf_h": 1e5}, "spare": SPARE})
    results = sweep.run(site | {"sweep": {"grid": {"ems.n_minus_1": [False, True]}}}, tmp_path)
    assert results.cases["shed_kwh"].tolist() == approx([100, 0])
    page = sweep.report(tmp_path).read_text()
    assert "N-1 reserve" in page and "failures would bring no interruptions" in page and "A day in detail" in page
    assert "does not break down" not in page


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"simulation__trips": [{"unit": "diesl", "at": "18:00"}]}, r"trips\.0\.unit.*Did you mean 'diesel'"),
        ({"simulation__trips": [{"unit": "diesel", "at": "25:00"}]}, "not a time of day"),
        ({"site__maintenance": {"spar": {"dates": "06-01"}}}, "in maintenance, the site has no 'spar'"),
        ({"site__generators__diesel": DIESEL | UNIT | {"max_kw": 900, "forced_outage_rate": 0.3}}, "two of the three"),
        ({"site__generators__diesel__forced_outage_rate": 5}, "less than 1"),
        ({"site__generators__diesel__mttf_h": 99, "ems__model": "day_ahead"}, "random_failures.*set this to false"),
        ({"site__batteries": {"spare": {"energy_kwh": 9}}, "site__maintenance": {"spare": {}}}, r"or batteries\.spare"),
    ],
)
def test_bad_input_is_refused_with_its_fix(overrides, message):
    with pytest.raises(sweep.InputError, match=message):
        case_of(village(), **overrides)


def test_a_trip_of_what_a_design_lacks_is_no_trip():
    assert not case_of(village(("spare", "18:00")), site__generators__spare__max_kw=0).trips


def test_an_assumed_repair_time_is_said():
    site = village(generators={"diesel": DIESEL | {"forced_outage_rate": 0.05}})
    assert any("taken to last 24 hours" in warning for warning in sweep.check(site).warnings)


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ((3.04, 2.01), "about 3 interruptions and 2 hours without power a year"),
        ((0.08, 0.25), "about one interruption in 12 years, and on average 15 minutes without power a year"),
        ((0, np.float64(8760)), "about 8,800 hours without power a year"),
        ((0, 0), "no interruptions"),
    ],
)
def test_the_sentence(figures, words):
    assert outages_in_words(*figures) == words
