"""The transient plant against formulas and SciPy, and the frequency EMS against cases worked out on paper."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from pytest import approx
from scipy import integrate, interpolate, signal, special

import sweep
from models.mpc import closed_loop
from models.plant import swing
from models.plant.plant import Plant
from models.plant.transient import TransientPlant
from models.signals.world import World
from tests.cases import CERTAIN, DIESEL, builtin, case_of, simulate, study

UNIT = DIESEL | {"droop": 0.05, "inertia_s": 2}
BATTERY = {"energy_kwh": 500, "droop": 0.05}
TRANSIENT = {"plant": "transient"}


def transient(site=None, **ems):
    site = {"generators": {"diesel": UNIT}} | (site or {})
    return study(site, ems={"control": "droop"} | ems, simulation=TRANSIENT)


def load_step(source, step_kw, seconds=60, wind_kw=0):
    """The frequency's deviation in Hz after each of the integrator's steps, and the flows, from the first dispatch."""
    case = case_of(source)
    first, plant = next(closed_loop(case)), TransientPlant(case)
    before_kw, wind = first.forecast.load_kw[0] + wind_kw, np.full(seconds, float(wind_kw))
    machines = plant.machines(first.before, first.orders, next(World(case).seconds()).means)
    speeds, flows, _ = machines.run(
        np.full(seconds, before_kw + step_kw), wind, machines.at_rest(before_kw, wind_kw), plant.rate
    )
    return 60 * speeds, flows, np.arange(len(speeds)) / plant.rate


def test_a_load_step_gives_the_rocof_and_the_deviation_of_the_formulas():
    hz, _, time_s = load_step(transient({"frequency": {"load_damping": 0}}), 100)
    assert hz[1] / time_s[1] == approx(-100 * 60 / (2 * 2 * 1000))
    assert hz[-1] == approx(-60 * 100 / (1000 / 0.05))


def test_the_battery_the_load_and_voltage_control_all_stiffen_the_frequency():
    hz, flows, _ = load_step(transient({"batteries": {"b": BATTERY}, "frequency": {"vfc_gain": 0.2}}), 200)
    speed = -200 / (20_000 + 10_000 + 800 * (0.8 + 0.2 * 1.5))
    assert hz[-1] == approx(60 * speed)
    assert flows[:2, -1] == approx([600 - 20_000 * speed, -10_000 * speed])


def test_a_grid_forming_battery_adds_inertia_at_once_and_another_does_not():
    for forming, inertia_kws in ((True, 2000 + 3 * 500), (False, 2000)):
        site = {"batteries": {"b": BATTERY | {"virtual_inertia_s": 3, "grid_forming": forming}}}
        source = transient(site | {"frequency": {"load_damping": 0}})
        hz, _, time_s = load_step(source, 100)
        assert hz[1] / time_s[1] == approx(-100 * 60 / (2 * inertia_kws))


def test_an_agc_brings_the_frequency_back():
    hz, _, time_s = load_step(transient({"frequency": {"load_damping": 0}}, control="agc"), 100, seconds=120)
    assert hz[time_s == 20] / hz[time_s == 10] == approx(np.exp(-1), rel=0.02)
    assert hz[-1] == approx(0, abs=1e-4)


@pytest.mark.parametrize(
    ("shedding", "shed_kw", "low_hz"), [("linear", 100, 1.2 + 100 / 1200 / 0.25), ("stepped", None, None)]
)
def test_a_load_beyond_the_transient_limit_is_shed(shedding, shed_kw, low_hz):
    frequency = {"load_damping": 0, "shedding": shedding, "reconnect_s": 600}
    hz, flows, _ = load_step(transient({"frequency": frequency, "load": {"profile": 900}}), 300)
    if shedding == "linear":
        assert (flows[0, -1], flows[swing.SHED, -1], hz[-1]) == approx((1100, shed_kw, -low_hz))
    else:  # Whole stages of 5 %, which stay open though the frequency has come back.
        assert flows[swing.SHED, -1] / 60 == approx(np.ceil((-hz.min() - 1.2) / 0.2))
        assert hz[-1] == approx(-60 * (300 - flows[swing.SHED, -1]) / 20_000)


def test_wind_is_curtailed_above_the_limit():
    hz, flows, _ = load_step(transient({"frequency": {"load_damping": 0}}), -500, wind_kw=800)
    over_hz = (500 - 400) / (20_000 / 60 + 0.25 * 800)
    assert (hz[-1], flows[swing.CURTAILED, -1]) == approx((1.2 + over_hz, 0.25 * 800 * over_hz))


def test_an_empty_battery_stops_and_the_diesel_takes_over():
    battery = {"energy_kwh": 2, "c_rate": 250, "droop": 0.05, "discharge_efficiency": 1}
    _, flows, _ = load_step(transient({"batteries": {"b": battery}, "frequency": {"load_damping": 0}}), 300, 120)
    assert (flows[1].sum() / 3600, flows[0, -1]) == approx((0.8, 900), rel=1e-3)


def test_the_linear_response_is_that_of_the_transfer_functions():
    s, one = Polynomial([0, 1]), Polynomial([1])
    delay = [
        Polynomial(part.coeffs[::-1])
        for part in interpolate.pade((-0.024) ** np.arange(7) / special.factorial(range(7)), 3)
    ]
    forward = (
        40 * (1 + 0.2 * s) * (1 + 0.25 * s),
        s * (1 + 0.01 * s + 0.0002 * s**2) * (1 + 0.009 * s) * (1 + 0.0384 * s),
    )
    engine = forward[0] * delay[0], forward[1] * delay[1]
    parts = [
        (1000 * engine[0] * (1 + 0.2 * s - 0.05 * 2 * 2 * s), engine[1] * (1 + 0.2 * s) + 0.05 * engine[0]),
        (10_000 + 2 * 500 * s, (1 + 0.05 * s) * (1 + 0.02 * s)),
        (700 * 0.2 * 1.5 * one, 1 + 0.2 * s),
    ]
    top, bottom = 2 * 2000 * s + 700 * 0.8, one
    for numerator, denominator in parts:
        top, bottom = top * denominator + numerator * bottom, bottom * denominator
    site = {"batteries": {"b": BATTERY | {"virtual_inertia_s": 1}}, "frequency": {"vfc_gain": 0.2}}
    hz, _, time_s = load_step(transient(site), 100, seconds=5)
    expected = -60 * 100 * signal.step((bottom.coef[::-1], top.coef[::-1]), T=time_s)[1]
    assert hz == approx(expected, abs=0.01 * np.abs(expected).max())


def test_the_response_with_limits_and_shedding_is_that_of_scipys_integrator():
    box = signal.tf2ss(
        np.polymul([0.2, 1], [0.25, 1]), np.polymul(np.polymul([0.0002, 0.01, 1], [0.009, 1]), [0.0384, 1])
    )

    def rates(_, state):
        speed, shed, throttle, sensed, *inner = state
        push = 40 * (box[2] @ inner)[0]
        surplus_kw = 1000 * min(throttle, 1.1) - 1250 * (1 + 0.8 * speed) * (1 - shed)
        error = -speed - 0.05 * (sensed - 0.9)
        wanted = max(0.25 * (-60 * speed - 1.2), 0)
        return [
            surplus_kw / 4000,
            (wanted - shed) / 0.1,
            push * (throttle < 1.1 or push < 0),
            (1.25 * (1 + 0.8 * speed) * (1 - shed) - sensed) / 0.2,
            *(box[0] @ inner + box[1][:, 0] * error),
        ]

    site = {"generators": {"diesel": UNIT | {"governor": {"delay_s": 0}}}, "load": {"profile": 900}}
    hz, _, time_s = load_step(transient(site), 350, seconds=4)
    solved = integrate.solve_ivp(rates, (0, 4), [0, 0, 0.9, 0.9, 0, 0, 0, 0], t_eval=time_s, rtol=1e-8, atol=1e-11)
    assert hz.min() < -1.5
    assert hz == approx(60 * solved.y[0], abs=0.01)


@pytest.fixture(scope="module")
def windy_day():
    case = builtin("cigre", "06-07", simulation__plant="transient", ems__model="frequency", ems__control="droop")
    return case, *simulate(case)


def test_halving_the_step_hardly_changes_the_noncompliance(windy_day):
    case, result, steps = windy_day
    finer = Plant(replace(case, transient_step_s=case.transient_step_s / 2))
    again = [
        finer.run(step.before, step.orders, real, None)[1]
        for step, real in zip(steps, World(case).seconds(), strict=True)
    ]
    assert result.noncompliance_s > 100
    assert sum(one.excursions.noncompliance_s for one in again) == approx(result.noncompliance_s, rel=0.05)


def test_the_quasi_steady_estimate_is_near_the_transient(windy_day):
    _, result, _ = windy_day
    assert 0 < result.frequency_estimate_error_hz < 0.03
    assert result.unstable_s == 0
    parts = (result.frequency_outside_s, result.rocof_outside_s)
    assert max(parts) <= result.noncompliance_s <= sum(parts)


def fluctuating(source, **stds):
    changed = {name: {"forecast_error_std": 0, "fluctuation_std": std} for name, std in stds.items()}
    return source | {"uncertainty": CERTAIN | changed}


def test_time_outside_the_limit_is_the_normal_tail():
    """A standard deviation of 60 kW is 0.18 Hz, so a limit of 0.27 Hz is 1.5 of them."""
    frequency = {"load_damping": 0, "limit_hz": 0.27, "shed_fraction_per_hz": 0}
    result, _ = simulate(case_of(fluctuating(transient({"frequency": frequency}), load=0.1)))
    assert result.frequency_outside_s == approx(86_400 * 0.1336, rel=0.1)


def test_an_oscillation_and_a_collapse_are_reported_as_unstable():
    sluggish = {"generators": {"diesel": UNIT | {"governor": {"delay_s": 0.3}}}}
    row = sweep.simulate(fluctuating(transient(sluggish), load=0.01))
    assert (row["status"], row["unstable_s"], row["noncompliance_s"]) == ("ok", 86_400, 86_400)
    unguarded = {"load": {"profile": 1000}, "frequency": {"shed_fraction_per_hz": 0}}
    result, _ = simulate(case_of(fluctuating(transient(unguarded, model="basic"), load=0.2)))
    assert (result.frequency_min_hz, result.shed_kwh) == (54, approx(result.unstable_s / 3.6, rel=0.05))


def first_orders(source):
    return next(closed_loop(case_of(source))).orders


WINDY = {"wind": {"capacity_kw": 5000, "profile": 1500}, "load": {"profile": 2000}}


@pytest.mark.parametrize("solver", ["fast", "exact"])
def test_wind_is_curtailed_to_what_droop_and_the_load_can_regulate(solver):
    """At 1.2 Hz a 2,000 kW unit gives 800 kW, and the load 1.6 % and 0.6 % of 2,000. That is 2 * 0.4 of the wind."""
    site = WINDY | {"generators": {"diesel": UNIT | {"max_kw": 2000}}, "frequency": {"vfc_gain": 0.2}}
    source = transient(site, model="frequency", epsilon_regulation=2, solver=solver, mip_gap=0)
    orders = first_orders(fluctuating(source, wind=0.4))
    assert (orders.source_kw[0], orders.reserve_shortfall_kw) == approx((844 / 0.8, 0))


@pytest.mark.parametrize("solver", ["fast", "exact"])
@pytest.mark.parametrize(("epsilon_ramp", "running", "wind_kw"), [(0, 1, 1500), (10, 2, 4000 / 6 / 0.5)])
def test_a_ramp_reserve_starts_a_unit_for_its_inertia(solver, epsilon_ramp, running, wind_kw):
    """Each unit's 2,000 kW s meet 2 * 0.5 / (0.1 * 60) of that a second. The wind's ramp is 0.25 * 0.2 of it."""
    site = WINDY | {"generators": {"a": UNIT, "b": UNIT | {"initially_on": False}}}
    source = transient(site, model="frequency", epsilon_regulation=0, epsilon_ramp=epsilon_ramp, solver=solver)
    source = fluctuating(source, wind=0.25)
    source["uncertainty"]["wind"]["fluctuation_autocorrelation"] = 0.98
    orders = first_orders(source)
    assert (orders.unit_on.sum(), orders.source_kw[0]) == approx((running, wind_kw))


@pytest.mark.parametrize(("model", "missing_kw"), [("regulation", 95 - 50), ("frequency", 0)])
def test_regulation_may_use_the_transient_limit(model, missing_kw):
    source = transient({"load": {"profile": 950}}, model=model, epsilon_regulation=2)
    assert first_orders(fluctuating(source, load=0.05)).reserve_shortfall_kw == approx(missing_kw)


def test_an_extra_reserve_starts_a_second_unit():
    site = {"generators": {"a": DIESEL | {"min_kw": 100}, "b": DIESEL | {"min_kw": 100}}, "load": {"profile": 800}}
    running = [
        first_orders(study(site, ems={"model": "basic", "extra_reserve_kw": kw})).unit_on.sum() for kw in (199, 250)
    ]
    assert running == [1, 2]


def test_a_site_with_no_inertia_is_refused_and_a_grid_forming_battery_runs_alone():
    site = {"generators": {}, "batteries": {"b": BATTERY}, "wind": {"capacity_kw": 900, "profile": 700}}
    with pytest.raises(sweep.InputError, match="needs inertia"):
        case_of(transient(site))
    forming = {"site__batteries__b__grid_forming": True, "site__batteries__b__virtual_inertia_s": 4}
    result, _ = simulate(case_of(fluctuating(transient(site), load=0.02), **forming))
    assert (result.shed_kwh, result.unstable_s, result.frequency_outside_s) == (0, 0, 0)
