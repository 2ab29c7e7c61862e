"""Whole days whose answers can be worked out by hand."""

import math
from statistics import NormalDist

import pytest
from pytest import approx

from tests.cases import CERTAIN, DIESEL, case_of, result, simulate, study
from tests.models.assets.test_heaters import HEATED

FIVE_MINUTES = [{"steps": 6, "minutes": 5}, {"steps": 4, "minutes": 60}]
IDEAL = {"charge_efficiency": 1, "discharge_efficiency": 1, "soc_min": 0, "soc_max": 1, "replacement_cost_per_kwh": 0}
both_solvers = pytest.mark.parametrize("solver", ["fast", "exact"])


def swinging_load(std):
    return CERTAIN | {"load": {"forecast_error_std": 0, "fluctuation_std": std}}


@both_solvers
@pytest.mark.parametrize("model", ["basic", "regulation"])
def test_one_generator(solver, model):
    day = result(study(), ems__solver=solver, ems__model=model)
    assert day.cost_total == day.cost_fuel == approx(24 * (0.25 * 600 + 10))
    assert (day.lhp, day.starts, day.shed_kwh, day.generator_hours) == (0, 0, 0, 24)
    assert day.load_kwh == day.generator_kwh == approx(14_400)


@pytest.mark.parametrize("minutes", [5, 15])
def test_fuel_cost_of_a_flat_load_does_not_depend_on_the_step(minutes):
    curved = DIESEL | {"fuel_cost_quadratic_per_kw2h": 1e-4}
    horizon = [{"steps": 6, "minutes": minutes}, {"steps": 6, "minutes": 60}]
    day = result(study({"generators": {"diesel": curved}}), ems__horizon=horizon)
    assert day.cost_fuel == approx(24 * (1e-4 * 600**2 + 0.25 * 600 + 10))


def test_quadratic_units_share_at_equal_marginal_cost():
    # 2 * 1e-4 * 400 = 2 * 2e-4 * 200, and any other split of 600 kW costs more.
    unit = {"max_kw": 500, "fuel_cost_per_kwh": 0.2, "initially_on": True}
    units = {"a": unit | {"fuel_cost_quadratic_per_kw2h": 1e-4}, "b": unit | {"fuel_cost_quadratic_per_kw2h": 2e-4}}
    best = 24 * (0.2 * 600 + 1e-4 * 400**2 + 2e-4 * 200**2)
    assert best <= result(study({"generators": units})).cost_fuel <= 1.006 * best


def test_fuel_is_charged_on_delivered_power():
    curved = DIESEL | {"fuel_cost_quadratic_per_kw2h": 1e-4}
    day = result(study({"generators": {"diesel": curved}}, uncertainty=swinging_load(0.05)))
    assert day.cost_fuel == approx(24 * (1e-4 * (600**2 + 30**2) + 0.25 * 600 + 10))


@pytest.mark.parametrize("control", ["droop", "agc"])
def test_lhp_and_shedding_follow_the_normal_tail(control):
    # 900 kW with a standard deviation of 72 kW, under a limit of 1,000 kW.
    source = study({"load": {"profile": 900}}, uncertainty=swinging_load(0.08), simulation={"duration_days": 4})
    day = result(source, ems__horizon=FIVE_MINUTES, ems__control=control, ems__epsilon_regulation=1)
    z, normal = 100 / 72, NormalDist()
    assert day.lhp == approx(1 - normal.cdf(z), rel=0.05)
    assert day.shed_kwh == day.emergency_shed_kwh == approx(96 * 72 * (normal.pdf(z) - z * normal.cdf(-z)), rel=0.1)
    assert day.cost_shed == approx(12 * day.shed_kwh)


@both_solvers
def test_a_second_unit_starts_when_the_reserve_needs_it(solver):
    spare = {"max_kw": 400, "min_kw": 100, "fuel_cost_per_kwh": 0.3, "no_load_cost_per_h": 5, "start_cost": 7}
    site = {"generators": {"diesel": DIESEL, "spare": spare}, "load": {"profile": 900}}
    source = study(site, uncertainty=swinging_load(0.05), ems={"solver": solver, "mip_gap": 0})
    assert result(source, ems__epsilon_regulation=2).starts == 0  # 90 kW fits in 100 kW of headroom
    more = result(source, ems__epsilon_regulation=3)
    assert (more.starts, more.cost_start_stop, more.generator_hours, more.reserve_shortfall_kwh) == (1, 7, 48, 0)


def test_reserve_shrinks_with_curtailment():
    # Foot-room must cover 1 x 25 % of the wind: 600 - w - 300 = 0.25 w, so w = 240 kW of the 500 on offer.
    uncertainty = CERTAIN | {"wind": {"forecast_error_std": 0, "fluctuation_std": 0.25}}
    source = study({"wind": {"profile": 500}, "min_generators_on": 1}, uncertainty=uncertainty)
    _, steps = simulate(case_of(source, ems__epsilon_regulation=1))
    assert [step.orders.source_kw[0] for step in steps] == approx([240] * 24)
    _, steps = simulate(case_of(source, ems__model="basic"))
    assert [step.orders.source_kw[0] for step in steps] == approx([300] * 24)


def test_droop_makes_every_running_unit_keep_room():
    # 2 x 5 % of 1,000 kW is shared 400 : 1,000, so the cheap unit backs off by 100 x 4 / 14. AGC lets it run flat out.
    cheap = {"max_kw": 400, "fuel_cost_per_kwh": 0.1, "initially_on": True}
    site = {"generators": {"cheap": cheap, "diesel": DIESEL}, "load": {"profile": 1000}}
    source = study(site, uncertainty=swinging_load(0.05), ems={"epsilon_regulation": 2})
    day, steps = simulate(case_of(source, ems__control="droop"))
    assert steps[5].orders.unit_kw[0] == approx(400 - 100 * 4 / 14)
    assert day.lhp == approx(NormalDist().cdf(-2), rel=0.25)
    assert simulate(case_of(source, ems__control="agc"))[1][5].orders.unit_kw[0] == approx(400)


def test_derating_draws_both_limits_in():
    source = study({"load": {"profile": [950] * 12 + [350] * 12}}, ems={"model": "basic", "derating": 0.1})
    day = result(source)
    assert (day.shed_kwh, day.dumped_kwh) == approx((12 * (950 - 900), 12 * (400 - 350)))


def test_derating_that_crosses_the_limits_leaves_their_midpoint():
    assert result(study(), ems__derating=0.6).generator_kwh == approx(24 * 650)


@both_solvers
def test_no_step_is_infeasible(solver):
    day = result(study({"load": {"profile": [1300] * 12 + [200] * 12}}), ems__solver=solver)
    assert (day.shed_kwh, day.dumped_kwh, day.cost_shed) == approx((12 * 300, 12 * 100, 12 * 12 * 300))


def test_missing_reserve_is_reported_and_no_load_is_shed_to_make_it():
    day = result(study({"load": {"profile": 990}}, uncertainty=swinging_load(0.01)), ems__epsilon_regulation=5)
    assert day.reserve_shortfall_kwh == approx(24 * (5 * 9.9 - 10))
    assert day.shed_kwh == day.emergency_shed_kwh


@both_solvers
def test_ramp_limit(solver):
    # 120 kW an hour at most: the dear unit covers 280 kW, 160 kW and 40 kW while the cheap one climbs from 400.
    slow = {"max_kw": 1000, "fuel_cost_per_kwh": 0.1, "ramp_kw_per_min": 2, "initially_on": True, "start_cost": 1e4}
    units = {"slow": slow, "dear": {"max_kw": 1000, "fuel_cost_per_kwh": 1, "initially_on": True}}
    source = study({"generators": units, "load": {"profile": [400] * 12 + [800] * 12}})
    _, steps = simulate(case_of(source, ems__solver=solver, ems__mip_gap=0))
    assert [step.orders.unit_kw[1] for step in steps[11:16]] == approx([0, 280, 160, 40, 0], abs=1e-4)


@both_solvers
def test_minimum_up_time_is_kept_across_steps(solver):
    peaker = {
        "max_kw": 400,
        "min_kw": 100,
        "fuel_cost_per_kwh": 0.5,
        "min_up_min": 150,
        "start_cost": 7,
        "stop_cost": 2,
    }
    site = {"generators": {"diesel": DIESEL, "peaker": peaker}, "load": {"profile": [600] * 10 + [1100] + [600] * 13}}
    horizon = [{"steps": 4, "minutes": 30}, {"steps": 4, "minutes": 60}]
    day = result(study(site), ems__solver=solver, ems__horizon=horizon, ems__mip_gap=0)
    assert (day.generator_hours, day.cost_start_stop, day.shed_kwh) == (24 + 2.5, 9, 0)


def test_curtailment_can_have_a_price():
    day = result(study({"wind": {"profile": 900}, "curtailment_cost_per_kwh": 0.07}))
    assert (day.generator_hours, day.cost_total) == approx((0, 0.07 * 300 * 24))


@pytest.mark.parametrize(
    "nothing",
    [
        {"batteries": {"b": {"energy_kwh": 0}}},
        {"batteries": {"b": {"energy_kwh": 100, "c_rate": 0}}},
        {"wind": {"capacity_kw": 0, "speed": 9}},
        {"solar": {"capacity_kw": 0, "profile": 100}},
        HEATED | {"ets": {"count": 10, "unit_kwh": 0}},
        {"generators": {"diesel": DIESEL, "none": DIESEL | {"max_kw": 0}}},
    ],
)
def test_a_size_of_zero_is_no_asset(nothing):
    assert result(study(nothing)).cost_total == approx(3840)


@both_solvers
def test_a_site_with_no_generator_sheds_what_wind_cannot_serve(solver):
    day = result(study({"generators": {}, "wind": {"profile": 450}}), ems__solver=solver)
    assert (day.shed_kwh, day.renewable_kwh) == approx((24 * 150, 24 * 450))


def test_days_in_a_row_carry_their_state():
    cold = DIESEL | {"initially_on": False, "start_cost": 40}
    days = result(study({"generators": {"diesel": cold}}), simulation__duration_days=3)
    assert (days.starts, days.cost_total) == approx((1, 3 * 3840 + 40))


def test_a_fleet_too_large_for_proposals_is_dived():
    units = {f"u{k}": {"max_kw": 100, "fuel_cost_per_kwh": 0.2 + k / 100, "no_load_cost_per_h": 1} for k in range(16)}
    day = result(study({"generators": units}), ems__horizon=[{"steps": 4, "minutes": 60}])
    assert day.fallbacks > 0
    assert day.cost_total == approx(24 * math.fsum(1 + 100 * (0.2 + k / 100) for k in range(6)))
