"""The conventional controllers, on paper."""

import pytest
from pytest import approx

from models.specs.ems import RULES
from tests.cases import CERTAIN, DIESEL, builtin, case_of, result, simulate, study
from tests.models.assets.test_grid import CELLS, PEAK, connected

LOSSLESS = CELLS | {"energy_kwh": 1200, "charge_efficiency": 1, "discharge_efficiency": 1}
NO_RESERVE = {"spinning_reserve": {"load": 0}}


def powers(source):
    score, steps = simulate(case_of(source))
    return score, [round(step.orders.unit_kw.sum(), 6) for step in steps]


def test_load_following_empties_the_battery_and_never_charges_it_from_fuel():
    site = {"batteries": {"b": LOSSLESS | {"soc_initial": 1}}}
    assert powers(study(site, ems={"model": "load_following"} | NO_RESERVE))[1] == [0, 0] + [600] * 22


def test_cycle_charging_runs_at_full_power_up_to_its_set_point():
    """400 kW to spare fill 1,200 kWh in three hours, which then last for two."""
    source = study({"batteries": {"b": LOSSLESS}}, ems={"model": "cycle_charging"} | NO_RESERVE)
    score, power_kw = powers(source)
    assert power_kw[:10] == [1000, 1000, 1000, 0, 0] * 2
    assert score.cost_fuel == approx(15 * 260)
    source["ems"]["setpoint_soc"] = 0.6
    assert powers(source)[1][:4] == [1000, 1000, 0, 1000]


def test_the_operating_reserve_starts_a_second_unit():
    site = {"generators": {"a": DIESEL, "b": DIESEL | {"initially_on": False}}, "load": {"profile": 950}}
    hours = [result(study(site, ems={"model": "load_following"} | more)).generator_hours for more in ({}, NO_RESERVE)]
    assert hours == [48, 24]


def test_a_fixed_reserve_curtails_for_foot_room():
    source = study({"wind": {"profile": 500}}, ems={"model": "load_following", "extra_reserve_kw": 100})
    source["site"]["min_generators_on"] = 1
    assert powers(source)[1] == [400] * 24


def test_peak_shaving_fills_off_peak_and_empties_at_the_peak():
    """It fills to 160 kWh twice, and delivers 128. What it holds at the end is worth the lowest price."""
    score = result(connected(PEAK, {"batteries": {"b": CELLS}}, ems={"model": "peak_shaving"}))
    assert score.cost_grid == approx(320 + 2 * 0.1 * 160 / 0.9 - 0.3 * 128)
    assert score.cost_stored_energy == approx(-0.1 * 128)


def test_a_large_fleet_starts_in_order_of_cost():
    units = {f"u{k}": {"max_kw": 100, "fuel_cost_per_kwh": 0.3 - 0.01 * k, "no_load_cost_per_h": 1} for k in range(12)}
    source = study({"generators": units, "load": {"profile": 250}}, ems={"model": "load_following"})
    assert result(source).cost_total == approx(24 * (19 + 20 + 10.5 + 3))


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_obeys_every_limit_of_a_whole_site(rule):
    grid = {"import_kw": 1500, "export_kw": 500, "import_price": 0.2, "outages": {"hours": "10:00-20:00"}} | PEAK
    more = {"site.ets.count": 100, "site.tcl.homes": 50, "site.grid": grid, "ems.extra_reserve_kw": 300}
    score, _ = simulate(builtin("cigre", "11-22", ems__model=rule, **more))
    assert score.shed_kwh < 0.01 * score.load_kwh


@pytest.mark.parametrize("site", ["klfn", "cigre"])
def test_with_perfect_forecasts_mpc_beats_both_rules_on_an_isolated_site(site):
    hourly = {"ems.horizon": [{"steps": 24, "minutes": 60}], "uncertainty": CERTAIN, "ems.spinning_reserve.load": 0}
    mpc, *rules = (
        simulate(builtin(site, "03-10", ems__model=model, **hourly))[0].cost_total
        for model in ("regulation", "load_following", "cycle_charging")
    )
    assert mpc < min(rules)
