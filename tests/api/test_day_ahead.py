"""Every analysis on the day-ahead model."""

import pytest
from pytest import approx

import sweep
from tests.cases import CERTAIN
from tests.models.test_day_ahead import TWO, ahead

pytestmark = pytest.mark.usefixtures("no_ray")


def test_tuning_raises_the_spinning_reserve_until_the_second_unit_runs(tmp_path):
    source = ahead({"generators": TWO, "load": {"profile": 900}}, scenarios={"load": {-0.01: 0.5, 0.01: 0.5}})
    source |= {"uncertainty": CERTAIN | {"load": {"forecast_error_std": 0.1}}, "tune": {"targets": "high"}}
    source["ems"] |= {"shed_only_when_short": True, "day_ahead": {"step_min": 360, "replays": 20}}
    (answer,) = sweep.tune(source, tmp_path).targets
    assert (answer.met, answer.parameters["ems.spinning_reserve.load"]) == (True, approx(91 / 909, abs=0.02))
    assert "committed once" in sweep.report(tmp_path).read_text(encoding="utf-8")


def test_sizing_and_sensitivity_count_the_grids_bill(tmp_path):
    """Each kW of solar saves 0.2 kW at 0.3, or 525.60 a year."""
    site = {"generators": {}, "grid": {"import_kw": 900, "import_price": 0.3}}
    source = ahead(site | {"solar": {"capacity_kw": 0, "profile": {"values": [0.2], "unit": "pu"}}}) | {
        "economics": {"years": 10, "discount_rate": 0, "solar": {"capital_per_kw": 2000, "life_years": 10}},
        "size": {"grid": {"site.solar.capacity_kw": [1500]}, "weights": {"01-01": 1}, "security_level": None},
        "sensitivity": {"factors": {"site.grid.import_price": [0.2, 0.4]}, "outputs": "cost_realised"},
    }
    best = sweep.size(source, tmp_path).best
    assert (best.saving, best.renewable_share, best.diesel_litres) == approx((1500 * (5256 - 2000), 0.5, 0))
    assert "Imported" in sweep.report(tmp_path).read_text(encoding="utf-8")
    assert sweep.sensitivity(source, tmp_path).outputs[0].effects[0].importance == approx(0.2 * 600 * 24)
    assert sweep.check(source).estimated_cpu_s > 0
