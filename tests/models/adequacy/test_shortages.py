"""The convolution, the Monte Carlo and the survival of outages, against sums on paper and published values."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from models.adequacy.batch import run_batch, standard_capacity
from models.adequacy.capacity import Capacity
from models.adequacy.convolution import losses
from models.adequacy.survival import survival
from tests.cases import case_of, study
from tests.models.failures.sites import LOSSLESS


def unit(max_kw, **failing):
    return {"max_kw": max_kw, "fuel_cost_per_kwh": 0.3} | failing


def site_of(units, load, **site):
    generators = {f"g{k}": one for k, one in enumerate(units)}
    return case_of(study({"generators": generators, "load": {"profile": load}} | site, simulation={"start": "stated"}))


def a_day(case):
    return [one.sum() for one in losses(standard_capacity(case))]


PAIR = [unit(100, mttf_h=90, mttr_h=10)] * 2


def test_two_units_on_paper():
    """One is out 18 % of the time and both 1 %. A loss begins when one of two that are up fails: 0.81 x 2 / 90."""
    assert a_day(site_of(PAIR, 150)) == approx([24 * 0.81 * 2 / 90, 24 * 0.19, 24 * (0.18 * 50 + 0.01 * 150)])


def test_capacity_that_equals_the_load_is_no_loss():
    assert a_day(site_of(PAIR, 100))[1:] == approx([24 * 0.01, 24 * 0.01 * 100])


def test_maintenance_takes_a_unit_out_of_the_table():
    case = site_of(PAIR, 80, maintenance={"g0": {"hours": "00:00-06:00"}})
    assert a_day(case)[1] == approx(6 * 0.1 + 18 * 0.01)


def test_wind_is_lost_with_the_last_unit_only_where_a_generator_must_run():
    assert a_day(site_of(PAIR, 80, wind={"profile": 30}))[2] == approx(24 * 0.01 * 50)
    assert a_day(site_of(PAIR, 80, wind={"profile": 30}, min_generators_on=1))[2] == approx(24 * 0.01 * 80)


@given(
    st.lists(st.tuples(st.floats(1, 100), st.floats(0, 0.5)), min_size=1, max_size=5),
    st.floats(1, 300),
    st.integers(1, 5),
    st.floats(0, 0.5),
)
def test_the_table_gives_what_counting_every_state_does(fleet, load_kw, most_on, wind_out):
    units = [unit(kw, forced_outage_rate=out) for kw, out in fleet]
    case = site_of(units, load_kw, max_generators_on=most_on, wind={"profile": 20, "forced_outage_rate": wind_out})
    expected_kw = 0
    for *ups, windy in product((0, 1), repeat=len(fleet) + 1):
        chance = math.prod(
            1 - out if up else out for up, (_, out) in zip([*ups, windy], [*fleet, (20, wind_out)], strict=True)
        )
        running_kw = sorted(up * kw for up, (kw, _) in zip(ups, fleet, strict=True))[-most_on:]
        expected_kw += chance * max(load_kw - sum(running_kw) - 20 * windy, 0)
    assert a_day(case)[2] == approx(24 * expected_kw, abs=1e-4)


def sampled(case, batches=12):
    """The mean and the standard error of a day's losses, hours and kWh."""
    by_day = [run_batch(replace(case, seed=seed)).by_day for seed in range(batches)]
    found = np.array([[one[name][0] for name in ("events", "hours", "kwh")] for one in by_day])
    return found.mean(axis=0), found.std(axis=0, ddof=1) / math.sqrt(batches)


def test_the_monte_carlo_agrees_with_the_convolution():
    units = [unit(100, mttf_h=90, mttr_h=10), unit(70, mttf_h=40, mttr_h=2), unit(50, mttf_h=200, mttr_h=30)]
    case = site_of(
        units, [60] * 7 + [110] * 10 + [160] * 4 + [90] * 3, wind={"profile": 15, "mttf_h": 50, "mttr_h": 20}
    )
    mean, error = sampled(case)
    assert (np.abs(mean - a_day(case)) < 3 * error).all() and (error < 0.02 * mean).all()


def test_a_battery_serves_the_first_hours_of_each_outage():
    """It holds 2 hours of the load and refills at once, so e^(-2/5) of the outages, and of their time, are left."""
    battery = {"bess": LOSSLESS | {"energy_kwh": 20, "c_rate": 1000}}
    mean, error = sampled(site_of([unit(20_000, mttf_h=45, mttr_h=5)], 10, batteries=battery))
    left = math.exp(-2 / 5)
    assert (np.abs(mean - np.array([24 / 50, 2.4, 24]) * left) < 3 * error).all()


def test_the_worked_case_of_reopt():
    """Two 1 kW units that each fail with a chance of 0.2 an hour, and a 1 kW battery with 1 kWh of its 2."""
    frail = unit(1, mttf_h=-1 / math.log(0.8))
    battery = {"bess": LOSSLESS | {"energy_kwh": 2, "c_rate": 0.5}}
    site = Capacity.of(site_of([frail, frail], [1, 2, 2] * 8, batteries=battery), 1)
    ready, starts = np.ones(site.kw.shape[1]), np.array([0])
    found = survival(site, np.ones((24, 1)), ready, starts, 3, np.random.default_rng(0))
    assert found[-1] == approx(0.557056, abs=1e-12)


@pytest.mark.parametrize("units", [1, 5])
def test_survival_without_a_battery_on_paper(units):
    """Any one unit carries the load. One is tried in every way, and five are sampled."""
    site = Capacity.of(site_of([unit(10, mttf_h=20)] * units, 5), 1)
    ready = np.full(site.kw.shape[1], 0.9)
    found = survival(site, np.zeros((24, 0)), ready, np.arange(24), 48, np.random.default_rng(0))
    assert found == approx(1 - (1 - 0.9 * np.exp(-np.arange(1, 49) / 20)) ** units, abs=1e-9 if units == 1 else 0.004)
