"""Sensitivity, on a diesel whose day costs 24 * (fuel * load + no_load)."""

import pandas as pd
import pytest
from pytest import approx

import sweep
from tests.analyses.test_sizing import SOLAR, flat_sun
from tests.cases import study
from tests.running import in_this_process as command
from tests.running import write_study

pytestmark = pytest.mark.usefixtures("no_ray")

FUEL, NO_LOAD = (f"site.generators.diesel.{key}" for key in ("fuel_cost_per_kwh", "no_load_cost_per_h"))
LOAD = "site.load.scale"


def analysis(method, factors, site=None, **options):
    ems = {"horizon": [{"steps": 1, "minutes": 1440}]}
    return study(site, ems=ems, sensitivity={"method": method, "factors": factors} | options)


def effects(found, output=0):
    return {effect.factor: effect for effect in found.outputs[output].effects}


def product_indices(mean_a, variance_a, mean_b, variance_b, variance_c=0):
    """First-order and total indices of a and b, then that of c, in a * b + c."""
    alone_a, alone_b, together = variance_a * mean_b**2, variance_b * mean_a**2, variance_a * variance_b
    whole = alone_a + alone_b + together + variance_c
    return [part / whole for part in (alone_a, alone_b, alone_a + together, alone_b + together, variance_c)]


def test_sobol_indices_of_two_ranges(tmp_path):
    factors = {FUEL: {"low": 0.02, "high": 0.5}, LOAD: {"low": 0.5, "high": 1.5}}
    found = effects(sweep.sensitivity(analysis("sobol", factors, samples=64), tmp_path))
    ours = [found[FUEL].first_order, found[LOAD].first_order, found[FUEL].importance, found[LOAD].importance]
    on_paper = product_indices(0.26, 0.48**2 / 12, 1, 1 / 12)[:4]
    assert ours == approx(on_paper, abs=0.03)
    assert found[FUEL].interval[0] < on_paper[2] < found[FUEL].interval[1]


def test_sobol_indices_of_choices_and_whole_numbers_with_equal_points_run_once(tmp_path):
    """Each home adds 50 kW of heating to 400 kW, and the control changes nothing."""
    heating = {"homes": 0, "loss_kw_per_degc": 5, "setpoint_degc": 10, "included_in_load": False}
    site = {"load": {"profile": 400}, "heating": heating, "temperature": 0}
    homes = "site.heating.homes"
    factors = {FUEL: [0.1, 0.2, 0.3], homes: {"low": 0, "high": 3}, NO_LOAD: [0, 40], "ems.control": ["droop", "agc"]}
    result = sweep.sensitivity(analysis("sobol", factors, site, samples=2048), tmp_path)
    found = effects(result)
    ours = [
        found[FUEL].first_order,
        found[homes].first_order,
        *(found[key].importance for key in (FUEL, homes, NO_LOAD)),
    ]
    assert ours == approx(product_indices(0.2, 0.02 / 3, 475, 2500 * 1.25, 400), abs=0.005)
    assert found["ems.control"].importance == approx(0, abs=1e-9)
    assert (result.points, result.simulated) == (2048 * 6, 3 * 4 * 2 * 2)
    assert result.outputs[1].effects == []  # The LHP is always zero.
    assert sweep.sensitivity(analysis("sobol", factors, site, samples=2048), tmp_path).outputs == result.outputs


def test_morris_on_a_sum(tmp_path):
    factors = {LOAD: {"low": 0.5, "high": 1.5}, NO_LOAD: {"low": 0, "high": 30}, "ems.control": ["droop", "agc"]}
    found = effects(sweep.sensitivity(analysis("morris", factors, samples=4), tmp_path))
    assert list(found) == [LOAD, NO_LOAD, "ems.control"]
    assert [effect.importance for effect in found.values()] == approx([3600, 720, 0], abs=1e-3)
    assert (found[LOAD].mu, found[LOAD].sigma, found["ems.control"].mu) == (approx(3600), approx(0, abs=1e-3), None)


def test_a_tornado_states_its_cases_first_and_pairs_its_days(tmp_path, caplog):
    site = {"load": {"profile": {"values": [500, 600, 700] + [600] * 362, "step_min": 1440}}}
    source = analysis("tornado", {FUEL: {"low": 0.2, "high": 0.35}, NO_LOAD: [0, 10, 20]}, site)
    source["simulation"] = {"days": ["01-01", "01-02", "01-03"]}
    said = []
    result = sweep.sensitivity(source, tmp_path, on_progress=lambda _: said.append(caplog.text))
    assert "6 distinct points: 18 cases" in said[0]
    assert sweep.check(source).analyses["sensitivity"].cases == 18
    low, high = effects(result)[FUEL].swings
    assert (result.outputs[0].centre, low.change, high.change) == approx((3840, -720, 1440))
    assert high.interval == approx((1440 - 4.303 * 240 / 3**0.5, 1440 + 4.303 * 240 / 3**0.5), rel=1e-3)
    assert effects(result)[NO_LOAD].swings[0].interval == approx((-240, -240))
    assert pd.read_csv(tmp_path / "sensitivity.csv")["swing_change"].tolist() == approx([-720, 1440, -240, 0, 240])


def test_the_saving_of_a_sized_design_follows_prices(tmp_path):
    factors = {"economics.solar.capital_per_kw": {"low": 1000, "high": 2500}, FUEL: [0.2, 0.3]}
    source = flat_sun([1000]) | {"sensitivity": {"factors": factors, "outputs": ["saving", "capital"]}}
    result = sweep.sensitivity(sweep.size(source, tmp_path).study, tmp_path)
    assert result.outputs[0].centre == approx(4.38e6 - 2e6)
    changes = {key: [swing.change for swing in effect.swings] for key, effect in effects(result).items()}
    assert changes == {FUEL: approx([-876_000, 876_000]), "economics.solar.capital_per_kw": approx([1e6, -5e5])}
    assert result.simulated == 2 * 2 * 2  # Two other fuel costs, with and without the solar, on two days.
    assert SOLAR in sweep.Results(tmp_path).cases


@pytest.mark.parametrize("method", ["tornado", "morris", "sobol"])
def test_failed_cases_are_named_and_give_no_wrong_index(tmp_path, method):
    factors = {"site.generators.diesel.max_kw": [1000, 1e18], NO_LOAD: [0, 20]}
    path = write_study(tmp_path, analysis(method, factors, samples=4))
    ran = command("sensitivity", path, "--out", tmp_path / "out", "--json")
    assert ran.status == 1
    assert {one["point"]["site.generators.diesel.max_kw"] for one in ran.json["failures"]} == {1e18}
    assert [one["factor"] for one in ran.json["outputs"][0]["effects"]] == ([NO_LOAD] if method == "tornado" else [])
    assert "max_kw=1e+18" in command("sensitivity", path, "--out", tmp_path / "out").out
    assert "HiGHS refused" in sweep.report(tmp_path / "out").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"factors": {}}, "there are none"),
        ({"factors": {LOAD: {"low": 2, "high": 1}}}, "must be below high"),
        ({"factors": {LOAD: {"low": 2}}}, "or a list of choices"),
        ({"factors": {LOAD: {"low": -1, "high": 1}}}, r"site\.load\.scale: must be"),
        ({"factors": {"site.lode.scale": [1, 2]}}, "Did you mean 'load'"),
        ({"factors": {"economics.years": [10, 20]}}, "changes no result column"),
        ({"outputs": "cost"}, "there is no result 'cost'"),
        ({"method": "sobol", "samples": 100}, "use 64 or 128"),
    ],
)
def test_a_bad_analysis_is_refused(tmp_path, options, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.sensitivity(
            analysis("tornado", {LOAD: [1, 2]}), tmp_path, overrides={f"sensitivity.{k}": v for k, v in options.items()}
        )
