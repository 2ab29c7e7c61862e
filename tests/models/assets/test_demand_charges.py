"""Monthly demand charges: the bill, the plan, and holding the peak."""

import json

import pytest
from pytest import approx

import sweep
from models.records import State
from models.simulation import simulate as any_model
from sweep import InputError
from sweep.analyses.year.spans import in_full
from tests.cases import CERTAIN, case_of, result, scored, simulate
from tests.models.assets.test_grid import CELLS, connected

EVENING = [100] * 17 + [200] * 2 + [100] * 5
"""A day of 2,600 kWh, with two hours of 200 kW."""
BATTERY = {"batteries": {"b": CELLS | {"energy_kwh": 100}}}
"""It gives 80 kWh for 100 / 0.9, which takes 40 kW off the evening."""
SHAVED = 0.1 * (2600 - 80 + 100 / 0.9)
QUARTERS = [{"steps": 4, "minutes": 15}, {"steps": 1, "minutes": 60}, {"steps": 11, "minutes": 120}]


def billed(grid=None, site=None, load=EVENING, step_min=60, **simulation):
    """A site that pays 30 a kW, from the first of April: a day's share is 1 a kW."""
    site = {"load": {"profile": {"values": load, "step_min": step_min}}} | (site or {})
    grid = {"demand_charge_per_kw_month": 30} | (grid or {})
    return connected(grid, site, simulation={"days": ["04-01"]} | simulation)


@pytest.mark.parametrize("solver", ["fast", "exact"])
@pytest.mark.parametrize("detail", ["full", "screening"])
def test_the_peak_that_a_battery_can_shave_and_its_bill(detail, solver):
    source = billed(site=BATTERY, detail=detail)
    score = scored(source, ems__solver=solver)
    assert score.demand_charge_cost == approx(160)
    assert score.cost_total == approx(SHAVED + 160, abs=1e-3)


def test_a_battery_of_little_power_shaves_only_that():
    weak = {"batteries": {"b": CELLS | {"energy_kwh": 100, "c_rate": 0.25}}}
    assert result(billed(site=weak)).demand_charge_cost == approx(175)


def test_a_month_of_shaving_costs_its_price_times_its_peak():
    score = scored(billed(site=BATTERY, detail="screening", duration_days=30))
    assert score.demand_charge_cost == approx(30 * 160)
    assert score.cost_total == approx(30 * SHAVED + 30 * 160, abs=0.1)


@pytest.mark.parametrize("model", ["regulation", "load_following", "day_ahead"])
def test_every_model_is_billed_for_each_period_and_each_day(model):
    """Two days of 30 bear 30 x 200 kW, 15 x the morning's 100 kW, nothing for a winter period, and 60 fixed."""
    periods = {"morning": {"hours": "06:00-12:00"}, "winter": {"dates": "11-01 to 03-31"}}
    periods = {name: when | {"demand_charge_per_kw_month": 15} for name, when in periods.items()}
    score = scored(billed({"demand_periods": periods, "fixed_charge_per_month": 60}, duration_days=2), ems__model=model)
    assert score.demand_charge_cost == approx(2 * (200 + 50))
    assert score.cost_grid == approx(2 * (260 + 250 + 2))


def test_a_year_pays_twelve_peaks():
    source = billed(days=["01-01"], duration_days=365, detail="screening")
    assert scored(source, ems__model="load_following").demand_charge_cost == approx(12 * 200 * 30)


@pytest.mark.parametrize(
    ("step_min", "interval_min", "peak_kw"), [(5, 5, 400), (5, 15, 200), (5, 60, 125), (10, 15, 200)]
)
def test_the_meter_takes_the_mean_over_its_interval(step_min, interval_min, peak_kw):
    """Five minutes of 400 kW at noon, on 100 kW."""
    source = billed({"demand_interval_min": interval_min}, load=[100] * 144 + [400] + [100] * 143, step_min=5)
    ems = {"ems__model": "load_following", "ems__horizon": [{"steps": 1, "minutes": step_min}]}
    assert scored(source, **ems).demand_charge_cost == approx(peak_kw)


def test_a_periods_charge_moves_the_battery_to_its_hours():
    morning = {"demand_periods": {"a.m.": {"hours": "08:00-12:00", "demand_charge_per_kw_month": 30}}}
    score = result(billed(morning | {"demand_charge_per_kw_month": 0}, BATTERY))
    assert score.demand_charge_cost == approx(100 - 80 / 4)


def dated(days_kw):
    """A load of these evening peaks, from 20 April."""
    values = [kw if 17 <= hour < 19 else 100 for kw in days_kw for hour in range(24)]
    return {"load": {"profile": {"values": values, "step_min": 60, "start": "2023-04-20"}}}


def test_weeks_add_up_and_carry_the_month_on_in_full_detail():
    """Eleven days of April peak at 300 - 40 kW, on the tenth. Ten days of May peak at 200 - 40 kW."""
    site = BATTERY | dated([200] * 9 + [300, 150, 200] + [150] * 11)
    case = case_of(billed(site=site, days=["2023-04-20"], duration_days=21, detail="screening", start="stated"))
    score, _ = any_model(case, traced=False)
    assert score.demand_charge_cost == approx(30 * (260 * 11 / 30 + 160 * 10 / 31))
    assert sum(week["cost_grid"] for week in score.by_week) == approx(score.cost_grid)
    # The first week's peaks are sure to be passed, so they are not shaved.
    assert score.by_week[0]["battery_charge_kwh"] == approx(0, abs=1e-3)
    again, _ = simulate(in_full(case, {"by_week": json.dumps(score.by_week)}, 1, 7))
    assert again.demand_charge_cost == approx(score.by_week[1]["demand_charge_cost"])


def test_without_foresight_every_new_peak_is_shaved():
    source = billed({"demand_limit_share": 0}, BATTERY | dated([200] * 3 + [300] * 2), days=["2023-04-20"])
    days = {"simulation__duration_days": 4, "simulation__start": "stated"}
    _, steps = simulate(case_of(source, **days))
    assert max(step.delivery.import_kw for step in steps[:24]) == approx(160)


def test_a_state_that_was_stored_without_a_month_opens():
    case = case_of(billed(site=BATTERY, detail="screening"))
    stored = any_model(case, traced=False)[0].by_week[0]["start"]
    del stored["billing"]
    assert State.from_json(stored).to_json() == stored
    assert simulate(in_full(case, {"by_week": json.dumps([{"start": stored}])}, 0, 1))[0].demand_charge_cost == approx(
        160
    )


@pytest.mark.parametrize("solver", ["fast", "exact"])
@pytest.mark.parametrize("detail", ["full", "screening"])
def test_a_generator_runs_for_the_peak_and_not_for_the_base(detail, solver):
    """A kW of the evening costs 2 x 0.2 a day to generate, and a kW of the base 24 x 0.2. Either saves 1."""
    unit = {"max_kw": 300, "min_kw": 20, "fuel_cost_per_kwh": 0.3, "no_load_cost_per_h": 1}
    source = billed(site={"generators": {"g": unit}, "min_generators_on": 0}, detail=detail, duration_days=2)
    score = scored(source, ems__solver=solver)
    assert score.demand_charge_cost == approx(2 * 100)
    assert score.cost_total == approx(2 * (240 + 100 + 60 + 2))


@pytest.mark.parametrize("detail", ["full", "screening"])
def test_peaks_that_are_only_forecast_do_not_come_true(detail):
    """With errors of 15 % in the forecast and reserves to hold, at least nine tenths of the 40 kW are still shaved."""
    source = billed(site=BATTERY, detail=detail, duration_days=5)
    source["uncertainty"] = CERTAIN | {"load": {"forecast_error_std": 0.15, "fluctuation_std": 0.1}}
    score = scored(source)
    assert 160 - 1e-3 < score.demand_charge_cost / 5 < 164
    assert score.shed_kwh == approx(0, abs=1e-6)


def test_no_load_is_shed_to_cut_the_bill():
    score = result(billed(site={"shed_cost_per_kwh": 1} | BATTERY))
    assert (score.shed_kwh, score.demand_charge_cost) == approx((0, 160), abs=1e-4)


@pytest.mark.parametrize("detail", ["full", "screening"])
def test_fluctuations_do_not_make_the_peak_creep_up(detail):
    """Sun leaves 20 kW of the day's load, and swings by far more. Unheld, the meter reads 30 kW in full detail."""
    solar = {"capacity_kw": 400, "profile": {"values": [0] * 6 + [180] * 12 + [0] * 6, "step_min": 60}}
    site = {"solar": solar, "batteries": {"b": CELLS | {"energy_kwh": 3000, "soc_initial": 0.5}}}
    source = billed({"export_kw": 500}, site, [20] * 6 + [200] * 12 + [20] * 6, detail=detail)
    source["uncertainty"] = CERTAIN | {"solar": {"forecast_error_std": 0, "fluctuation_std": 0.2}}
    score = scored(source, ems__horizon=QUARTERS, ems__horizon_end="initial_charge")
    assert 20 <= score.demand_charge_cost < 25


def test_prices_in_other_money_give_the_same_plan():
    dear = {"import_price": 1000, "demand_charge_per_kw_month": 0}
    dear["demand_periods"] = {"all": {"demand_charge_per_kw_month": 3e5}}
    cells = {"batteries": {"b": BATTERY["batteries"]["b"] | {"replacement_cost_per_kwh": 3e6}}}
    source = billed(dear, cells | {"shed_cost_per_kwh": 1.2e5})
    assert result(source).cost_total == approx(1e4 * (SHAVED + 160), rel=1e-5)


def test_a_charge_for_a_megawatt_is_questioned_and_an_odd_interval_refused():
    warnings = sweep.check(billed({"demand_charge_per_kw_month": 30_000})).warnings
    assert any("demand_charge_per_kw_month is 30,000" in one for one in warnings)
    with pytest.raises(InputError, match="demand_interval_min"):
        case_of(billed({"demand_interval_min": 7}))


def test_a_sizing_on_sampled_days_is_warned_that_they_miss_the_peak():
    source = billed(site=BATTERY) | {"size": {"grid": {"site.batteries.b.energy_kwh": [50]}, "weights": {"04-01": 365}}}
    assert any("miss each month's peak" in warning for warning in sweep.check(source).warnings)
