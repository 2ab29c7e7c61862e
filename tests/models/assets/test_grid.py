"""A connected site under the MPC: tariffs, reserve from the tie, and outages."""

import numpy as np
import pytest
from pytest import approx

import sweep
from models.simulation import simulate as any_model
from sweep import InputError
from tests.cases import CERTAIN, DIESEL, HOURLY, THESIS, all_cases, builtin, case_of, example, result, simulate, study

GRID = {"import_kw": 1000, "import_price": 0.1}
PEAK = {"time_of_use": {"peak": {"import_price": 0.3, "hours": "17:00-21:00"}}}
CELLS = {"energy_kwh": 200, "charge_efficiency": 0.9, "discharge_efficiency": 0.8, "soc_min": 0, "soc_max": 1}
CELLS |= {"soc_initial": 0, "ageing_coefficient": 0}


def connected(grid=None, site=None, **sections):
    """A flat 100 kW and no generator: at 0.1, a day costs 240."""
    return study({"generators": {}, "load": {"profile": 100}, "grid": GRID | (grid or {})} | (site or {}), **sections)


@pytest.mark.parametrize("solver", ["fast", "exact"])
def test_arbitrage_on_paper(solver):
    """Without a battery: 2,000 kWh at 0.1 and 400 at 0.3. With it, 200 / 0.9 more are cheap and 160 fewer are dear."""
    assert result(connected(PEAK), ems__solver=solver).cost_total == approx(320)
    score = result(connected(PEAK, {"batteries": {"b": CELLS}}), ems__solver=solver)
    assert score.cost_total == score.cost_grid == approx(320 + 0.1 * 200 / 0.9 - 0.3 * 160)
    assert score.import_kwh == approx(2400 + 200 / 0.9 - 160)


def test_a_negative_price_fills_the_battery():
    """One hour pays 0.05 for each of 100 + 200 kWh, of which 144 come back at 0.1."""
    paid = {"export_kw": 500, "time_of_use": {"paid": {"import_price": -0.05, "hours": "03:00-04:00"}}}
    source = connected(paid, {"batteries": {"b": CELLS}})
    assert result(source).cost_total == approx(230 - 15 - 14.4)
    assert "plans take the lower" in sweep.check(source).warnings[-1]


def test_no_arbitrage_where_losses_or_wear_take_the_gain():
    """A kWh delivered costs 0.1 / 0.72 = 0.139. Linear wear of 0.15 for each kWh stored makes that 0.326."""
    narrow = {"time_of_use": {"peak": {"import_price": 0.135, "hours": "17:00-21:00"}}}
    worn = CELLS | {"ageing_coefficient": 5e-4, "ageing_exponent": 1}
    for grid, cells in ((narrow, CELLS), (PEAK, worn)):
        assert result(connected(grid, {"batteries": {"b": cells}})).battery_charge_kwh == approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("grid", "cost", "exported"),
    [
        ({}, 180, 0),
        ({"export_kw": 150, "export_price": 0.04}, 180 - 36, 900),
        ({"export_kw": 150, "export_price": 0.04, "bill_multiplier": 2}, 360 - 36, 900),
        ({"export_kw": 150, "export_price": 0.3}, 180 - 270, 900),
        ({"net_metering": True, "bill_multiplier": 2}, 0.2 * (1800 - 1200), 1200),
    ],
)
def test_exports_and_the_multiplier(grid, cost, exported):
    """Six hours of 300 kW of sun leave 1,800 kWh to buy and 200 kW to spare."""
    score = result(connected(grid, {"solar": {"profile": [0] * 9 + [300] * 6 + [0] * 9}}))
    assert (score.cost_total, score.export_kwh, score.curtailed_kwh) == approx((cost, exported, 1200 - exported))


@pytest.mark.parametrize("solver", ["fast", "exact"])
def test_a_generator_runs_only_where_it_beats_the_grid(solver):
    """At the peak, 600 kW cost 180 an hour from the grid and 160 from the diesel, whose start costs 50."""
    diesel = DIESEL | {"initially_on": False, "start_cost": 50}
    source = connected(PEAK, {"generators": {"d": diesel}, "load": {"profile": 600}})
    assert result(source, ems__solver=solver).cost_total == approx(20 * 60 + 4 * 160 + 50)
    assert result(source, ems__solver=solver, site__generators__d__start_cost=81).cost_total == approx(1200 + 4 * 180)


def test_the_tie_holds_the_reserve_unless_it_is_to_keep_its_schedule():
    noisy = CERTAIN | {"load": {"forecast_error_std": 0, "fluctuation_std": 0.05}}
    site = {"generators": {"d": DIESEL | {"initially_on": False}}, "load": {"profile": 600}}
    held, kept = (result(connected({"holds_reserve": holds}, site, uncertainty=noisy)) for holds in (True, False))
    assert (held.lhp, held.generator_hours, held.cost_total) == approx((0, 0, 1440))
    assert kept.generator_hours == 24 and kept.shed_kwh == 0
    assert kept.lhp == approx(0.067, abs=0.02)  # Foot-room of 1.5 standard deviations; the tie takes the rest.


def test_a_tie_at_its_limit_is_a_limit_hit():
    noisy = CERTAIN | {"load": {"forecast_error_std": 0, "fluctuation_std": 0.1}}
    score = result(connected({"import_kw": 110}, uncertainty=noisy))
    assert score.lhp == approx(0.159, abs=0.02)
    assert score.shed_kwh == approx(24 * 10 * 0.0833, rel=0.15)  # The normal loss function at one.


@pytest.mark.parametrize("ends", [THESIS, {"simulation__start": "days_before"}], ids=["thesis", "value"])
@pytest.mark.parametrize("seed", range(8))
def test_with_perfect_forecasts_mpc_costs_no_more_than_any_rule(seed, ends):
    random = np.random.default_rng(seed)
    sun = np.maximum(np.sin((np.arange(24) - 6) / 12 * np.pi), 0) * random.uniform(0, 400)
    cells = CELLS | {"energy_kwh": random.uniform(100, 900), "soc_initial": random.random(), "c_rate": 0.4}
    cells |= {"ageing_coefficient": 5.23e-4 * (seed % 2)}
    grid = {
        "time_of_use": {"peak": {"import_price": random.uniform(0.1, 0.4), "hours": ["07:00-11:00", "17:00-19:00"]}}
    }
    grid |= [{}, {"net_metering": True}, {"export_kw": 50, "export_price": 0.05}][seed % 3]
    grid |= {"outages": {"hours": "11:00-14:00"}} if seed > 4 else {}
    site = {"load": {"profile": random.uniform(20, 150, 24).tolist()}, "solar": {"profile": sun.round(3).tolist()}}
    source = connected(grid, site | {"batteries": {"b": cells}}, simulation={"duration_days": 1 + seed % 4})
    rules = ("load_following", "peak_shaving", "backup", "standby")
    best = min(result(source, ems__model=rule, **ends).cost_total for rule in rules)
    assert result(source, **ends).cost_total <= best + 1e-6


def test_syeds_outage_sheds_nothing_and_curtails_less_than_the_conventional_schemes():
    """A full battery leaves the conventional schemes no room for the outage's 4 + 3.6 + 2.4 kWh of surplus."""
    mpc, exporting, not_exporting, standby = (simulate(one.job.case)[0] for one in all_cases(example("outages")))
    assert mpc.shed_kwh == 0 and mpc.curtailed_kwh < 0.5
    assert [one.curtailed_kwh for one in (exporting, not_exporting, standby)] == approx([10, 10 + 4.2, 47 - 12])


@pytest.mark.parametrize("seed", range(3))
def test_the_battery_keeps_energy_for_a_dark_outage_whatever_the_forecast(seed):
    dark = {"site.solar": None, "site.batteries.bess.soc_initial": 0.2, "simulation.seeds": seed}
    case = case_of(example("outages"), **dark, uncertainty__load__forecast_error_std={60: 0.12, 1440: 0.16})
    score, steps = simulate(case)
    assert score.shed_kwh == 0
    assert sum(step.delivery.import_kw for step in steps[44:56]) == 0


def test_fast_is_near_exact_with_generators_a_tariff_and_an_outage():
    grid = {"import_kw": 400, "export_kw": 200, "import_price": 0.15, "export_price": 0.05}
    grid |= {"time_of_use": {"p": {"import_price": 0.6, "hours": "07:00-19:00"}}, "outages": {"hours": "02:00-05:00"}}
    fast, exact = (
        simulate(builtin("klfn", "01-15", site__grid=grid, ems__horizon=HOURLY, ems__solver=solver, **THESIS))[0]
        for solver in ("fast", "exact")
    )
    assert fast.cost_total < 1.02 * exact.cost_total and fast.import_kwh > 1000


def test_the_day_ahead_model_meets_the_same_tariff_and_outage():
    """The diesel covers two hours of outage and four of peak, at 160 an hour."""
    site = {"generators": {"d": DIESEL}, "load": {"profile": 600}}
    for solver in ("fast", "exact"):
        ems = {"model": "day_ahead", "solver": solver, "scenarios": {"load": {-0.1: 0.5, 0.1: 0.5}}}
        source = connected(PEAK | {"outages": {"hours": "03:00-05:00"}}, site, ems=ems)
        assert any_model(case_of(source), traced=False)[0].cost_total == approx(18 * 60 + 6 * 160)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (connected({"import_price": None}), "add import_price"),
        (connected({"import_prices": 0.2}), "set the other to null"),
        (connected({"net_metering": True, "export_price": 0.1}), "remove the export prices"),
        (connected({"outages": {"hours": "11-14"}}), "write it as 07:00-11:00"),
        (connected({"outages": {"dates": "14-11"}}), "month comes before the day"),
        (connected({"holidays": "2016-03-01 to 03-05"}), "in the same form"),
        (connected(simulation={"plant": "transient"}), "has the grid's frequency"),
        (study(ems={"model": "backup"}), "is for a connected site"),
    ],
)
def test_what_cannot_be_run_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        case_of(source)
