"""Every analysis on a tariff, on a rule and on firming."""

import pytest
from pytest import approx

import sweep
from tests.cases import CERTAIN, example, study
from tests.models.assets.test_grid import CELLS, PEAK, connected
from tests.models.test_firming import firmed

pytestmark = pytest.mark.usefixtures("no_ray")


def test_sizing_finds_the_weekdays_of_a_tariff(tmp_path):
    """On 261 days a year the battery saves 48 - 22.22, and it costs 200 a year."""
    weekdays = {"time_of_use": {"peak": PEAK["time_of_use"]["peak"] | {"days": "weekdays"}}}
    source = connected(weekdays, {"batteries": {"b": CELLS | {"energy_kwh": 0}}}) | {
        "economics": {"years": 10, "discount_rate": 0, "batteries": {"b": {"capital_per_kwh": 10, "life_years": 10}}},
        "size": {"grid": {"site.batteries.b.energy_kwh": [200]}, "days": 5, "security_level": None},
        "sensitivity": {"factors": {"site.grid.time_of_use.peak.import_price": [0.2, 0.4]}},
    }
    assert sweep.size(source, tmp_path).best.saving == approx(10 * (261 * (48 - 200 / 9) - 200), rel=0.01)
    assert "Import price" in sweep.report(tmp_path).read_text(encoding="utf-8")
    assert sweep.sensitivity(source, tmp_path).outputs[0].effects[0].importance == approx(0.2 * 400)


def test_a_rule_is_tuned_by_its_fixed_reserve(tmp_path):
    """Foot-room of 1.645 standard deviations, of about 30 kW, is passed in 5 % of seconds."""
    noisy = CERTAIN | {"load": {"forecast_error_std": 0, "fluctuation_std": 0.05}}
    site = {"wind": {"profile": 500}, "min_generators_on": 1}
    source = study(site, ems={"model": "load_following"}, uncertainty=noisy, tune={"targets": "medium"})
    (answer,) = sweep.tune(source, tmp_path).targets
    assert (answer.met, answer.parameters["ems.extra_reserve_kw"]) == (True, approx(49, abs=8))
    assert "fixed rule" in sweep.report(tmp_path).read_text(encoding="utf-8")


def test_firming_is_tuned_by_its_margin_and_sized_by_its_penalty(tmp_path):
    lull = [{"hours": "05:00-06:00", "change_kw": -300}]
    source = firmed(([300] * 6 + [500] * 6) * 2, wind_errors=lull, penalty_per_kwh=1)
    target = {"column": "commitment_shortfall_kwh", "at_most": 1}
    (answer,) = sweep.tune(source | {"tune": {"targets": [target]}}, tmp_path).targets
    assert answer.met and 0 < answer.parameters["ems.firming.battery_margin"] < 0.3
    source["economics"] = {"years": 10, "batteries": {"b": {"capital_per_kwh": 100, "life_years": 10}}}
    grid = {"site.batteries.b.energy_kwh": [1200, 2400, 4800]}
    source["size"] = {"grid": grid, "weights": {"01-01": 1}, "security_level": None}
    assert sweep.size(source, tmp_path).best.parameters == {"site.batteries.b.energy_kwh": 2400}
    assert "Commitment" in sweep.report(tmp_path).read_text(encoding="utf-8")


def test_the_report_lists_outages_and_draws_them(tmp_path):
    sweep.run(example("outages"), tmp_path)
    page = sweep.report(tmp_path).read_text(encoding="utf-8")
    assert "hours 11:00-14:00" in page and "Outage" in page and "Energy from the grid" in page
