"""Houses, their virtual battery, and the homes one by one."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import sweep
from models.assets.thermostats.flexibility import flexibility
from models.assets.thermostats.houses import baseline_terms, leak_per_h, population, wall_weather_degc
from models.assets.thermostats.spec import Tcl
from models.assets.thermostats.tracking import Relays, Tracker, follow, steady_temperatures
from models.plant import swing
from tests.cases import builtin, case_of, simulate, study
from tests.models.test_frequency import UNIT, fluctuating, load_step, transient

ALIKE = {"spread_fraction": 0, "temperature_error_degc": 0}
WINDOWS, WALLS, FLOOR = 0.15 * 226.8 * 2e-3, (0.85 * 226.8 + 108) * 0.35e-3, 108 * 0.4e-3
"""The default house's conductances, in kW/K."""
BASELINE_KW = ((WINDOWS + WALLS) * 21 + FLOOR * 16) / 2.5
"""At 0 degrees, with no sun."""


def with_homes(homes, site=None, **tcl):
    return {"temperature": 0, "tcl": {"homes": homes} | ALIKE | tcl} | (site or {})


def limits(source):
    case = case_of(source)
    return flexibility(case.site.tcl, case, case.profiles.load_kw)


def test_the_virtual_battery_of_equal_homes_on_paper():
    found = limits(study(with_homes(100)))
    expected = (100 * BASELINE_KW, 100 * (5.6 - BASELINE_KW), 100 * 583.2 * 3.43e-3 * 0.3125 / 2.5)
    assert (found.discharge_kw[0], found.charge_kw[0], found.energy_kwh[0]) == approx(expected)
    assert limits(study(with_homes(5000))).discharge_kw[0] == 600  # All of the load.
    assert limits(study(with_homes(100, {"temperature": 30}))).energy_kwh[0] == 0
    cooling = limits(study(with_homes(100, {"temperature": 42}, mode="cooling", ground_degc=37)))
    assert cooling.discharge_kw[0] == approx(100 * BASELINE_KW)


def test_variety_and_uncertain_weather_narrow_the_limits():
    equal, varied = limits(study(with_homes(100))), limits(study(with_homes(100, spread_fraction=0.05)))
    unsure = limits(study(with_homes(100, temperature_error_degc=1)))
    assert 0.7 < varied.energy_kwh[0] / equal.energy_kwh[0] < 1
    # The warmest of 100 samples is about 2.5 standard deviations up, and only the windows feel it at once.
    assert equal.discharge_kw[0] - unsure.discharge_kw[0] == approx(100 * 2.5 * WINDOWS / 2.5, rel=0.35)


def test_the_decoupled_house_follows_the_third_order_one():
    """A day of changing weather, with the unit cycling about the decoupled model's baseline every 20 minutes."""
    house = population(Tcl(spread_fraction=0), 1)
    hour = (np.arange(288) + 0.5) / 12
    air, sun = 2 - 6 * np.cos(2 * np.pi * (hour - 3) / 24), np.maximum(-0.3 * np.cos(2 * np.pi * hour / 24), 0)
    walls = wall_weather_degc(house, air, sun, 1 / 12)
    departure_kw = 1.0 * np.tile([1, -1, -1, 1], 72)
    power_kw = np.array([np.ones(288), air, sun, walls]).T @ baseline_terms(house)[:, 0] + departure_kw

    def rates(_, degc, k):
        inside, wall, floor = degc
        heat_kw = 2.5 * power_kw[k] + 0.25 * 34.02 * sun[k] + WINDOWS * (air[k] - inside)
        heat_kw += 2 * WALLS * (wall - inside) + 2 * FLOOR * (floor - inside)
        wall_kw = 0.007 * 300.78 * sun[k] + 2 * WALLS * (air[k] + inside - 2 * wall)
        return [heat_kw / 2.0004, wall_kw / (0.017 * 300.78), 2 * FLOOR * (5 + inside - 2 * floor) / (0.055 * 108)]

    degc, offset, leak = steady_temperatures(house, walls[0])[:, 0], 0, leak_per_h(house)[0]
    for k in range(288):
        before, degc = degc, solve_ivp(rates, (0, 1 / 12), degc, args=(k,), rtol=1e-8).y[:, -1]
        offset += (2.5 * departure_kw[k] / 2.0004 / leak - offset) * (1 - np.exp(-leak / 12))
        assert (21 + offset, 10.5 + walls[k], 13) == approx((degc[0], (before[1] + degc[1]) / 2, degc[2]), abs=0.01)


def homes_at_rest(count, **tcl):
    houses = population(Tcl(**tcl), count)
    degc = steady_temperatures(houses, 0)
    degc[0] += houses.deadband_degc * np.random.default_rng(0).uniform(-1, 1, count)
    return houses, degc, Relays.all_off(count)


def test_left_to_their_thermostats_the_homes_draw_the_baseline():
    houses, degc, relays = homes_at_rest(200, spread_fraction=0)
    running = []
    for _ in range(600):
        assert follow(houses, degc, relays, 0.0, 0.0, np.full(30, np.nan))[1] < 0.005
        running.append(relays.on.mean())
    assert 5.6 * np.mean(running[100:]) == approx(BASELINE_KW, rel=0.02)


def test_two_megawatts_are_held_until_a_little_past_the_energy_limit():
    """Córdova's Figure 5.6b, where the limit comes at 12.8 minutes and tracking is lost at 13.9."""
    source = study(with_homes(1800, {"load": {"profile": 5000}}, spread_fraction=0.05))
    found, (houses, degc, relays) = limits(source), homes_at_rest(1800)
    leak = leak_per_h(houses).mean()
    limit_min = -60 / leak * np.log(1 - leak * found.energy_kwh[0] / 2000)
    wanted_kw = np.full(6, found.discharge_kw[0] - 2000)
    lost_min = next(k / 10 for k in range(300) if follow(houses, degc, relays, 0.0, 0.0, wanted_kw)[0] > 6)
    assert 10 < limit_min < lost_min < 1.25 * limit_min


def one_home(lockout_s):
    houses = population(Tcl(spread_fraction=0), 1)
    return houses, steady_temperatures(houses, 0), Relays.all_off(1, lockout_s)


@pytest.mark.parametrize(("lockout_s", "held_s"), [(0, 1), (1, 1), (59.5, 60), (60, 60)])
def test_a_unit_is_held_on_and_then_off_for_its_lockout(lockout_s, held_s):
    """It is always asked to switch, and misses by all of its power while it may not."""
    (houses, degc, relays), running, errors_kw = one_home(lockout_s), [], []
    for _ in range(3 * held_s):
        errors_kw.append(follow(houses, degc, relays, 0.0, 0.0, 5.6 * ~relays.on)[0])
        running.append(relays.on[0])
    assert running == [True] * held_s + [False] * held_s + [True] * held_s
    assert errors_kw == approx(3 * ([0] + [5.6] * (held_s - 1)))


def test_a_lockout_overrules_the_thermostat():
    """Over ten minutes the walls hardly warm, so the inside rises as a first-order lag."""
    houses, degc, relays = one_home(600)
    kw_per_k = WINDOWS + 2 * WALLS + 2 * FLOOR
    rise_degc = 2.5 * (5.6 - BASELINE_KW) / kw_per_k * (1 - np.exp(-kw_per_k / 2 / 6))
    outside_degc = follow(houses, degc, relays, 0.0, 0.0, np.append(5.6, np.full(900, np.nan)))[1]
    assert outside_degc == approx(rise_degc - 0.3125, rel=0.01)


def test_tracked_homes_begin_free_to_switch_and_stay_locked_from_step_to_step():
    """All of 100 homes stop at once. Asked for their whole power a second later, those that ran are missing."""
    case = case_of(study(with_homes(100, track_homes=True, lockout_s=60)))
    tracker, baseline_kw = Tracker(case.site.tcl, case), 100 * BASELINE_KW
    assert tracker.track(np.array([0, baseline_kw])).error_kw < 5.6 / 2
    assert tracker.track(np.array([baseline_kw - 560])).error_kw == approx(baseline_kw, abs=5.6)


def test_a_lockout_needs_tracked_homes():
    with pytest.raises(sweep.InputError, match="set track_homes: true"):
        case_of(study(with_homes(100, lockout_s=60)))


def test_1800_homes_track_a_day_of_regulation_within_their_deadbands():
    settings = {"ems__model": "frequency", "ems__control": "droop", "simulation__plant": "transient"}
    result, steps = simulate(builtin("cigre", "10-15", site__tcl={"homes": 1800, "track_homes": True}, **settings))
    assert max(np.ptp(step.delivery.virtual_path_kw) for step in steps) > 500
    assert result.tcl_tracking_error_kw < 6
    assert result.tcl_outside_deadband_degc < 0.005


@pytest.mark.parametrize("delay_s", [1, 3])
def test_an_order_is_held_spread_and_delayed(delay_s):
    """The first sample that sees the step is at one period. It begins to arrive one later."""
    _, flows, _ = load_step(transient(with_homes(100, delay_s=delay_s)), 100, seconds=200)
    moved_kw = flows[swing.HOMES] - flows[swing.HOMES, 0]
    assert np.flatnonzero(moved_kw > 1e-6)[0] == 2 * delay_s
    gain_kw = 100 * BASELINE_KW / 0.05
    assert moved_kw[-1] == approx(100 * gain_kw / (20_000 + gain_kw + 0.8 * 700), rel=1e-3)


def test_a_slow_link_with_no_filter_is_unstable():
    site = {"generators": {"diesel": UNIT | {"max_kw": 1500}}, "load": {"profile": 1400}}
    site["generators"]["diesel"]["droop"] = 0.15
    rows = [
        sweep.simulate(fluctuating(transient(with_homes(700, site, filter_s=lag)), load=0.01)) for lag in (None, 0.1)
    ]
    assert [row["unstable_s"] for row in rows] == [0, 86_400]


@pytest.mark.parametrize("solver", ["fast", "exact"])
def test_the_homes_carry_a_peak_and_get_their_heat_back(solver):
    """An hour 30 kW above the diesel's rating takes 30 kWh of the 47 between the 100 homes' limits."""
    site = with_homes(100, {"load": {"profile": [600] * 12 + [1030] + [600] * 11}})
    result, steps = simulate(case_of(study(site, ems={"solver": solver, "mip_gap": 0})))
    assert (result.shed_kwh, steps[12].orders.virtual_kw[0]) == approx((0, 30), abs=1e-3)
    assert result.cost_total == approx(3840 + 0.25 * 430, abs=1.5)
    assert result.cost_total >= 3840 + 0.25 * 430 - 1e-6
    assert max(abs(step.after.virtual_kwh[0]) for step in steps) <= 25.1


def test_homes_need_a_temperature():
    with pytest.raises(sweep.InputError, match=r"add site\.temperature"):
        case_of(study({"tcl": {"homes": 1}}))
