"""Hours with unserved load, the reserve in kW, and the causes of limit hits."""

from itertools import groupby
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from models.result import CAUSE_COLUMNS
from models.spells import longest_spell
from tests.cases import CERTAIN, DIESEL, THESIS, scored, study

NOISY = CERTAIN | {"load": {"forecast_error_std": 0, "fluctuation_std": 0.05}}


def spells(flags):
    return [len(list(same)) if flag else 0 for flag, same in groupby(flags)]


def test_spells_put_together_from_steps_are_those_of_the_seconds():
    random = np.random.default_rng(0)
    for _ in range(300):
        seconds = random.random((2, 5, 4)) < random.random()  # Two days of five steps.
        going_on, longest = 0, 0
        for day in seconds:
            by_step = np.array([(one[0], max(one), one[-1]) for one in map(spells, day)]) / 4
            found, going_on = longest_spell(*by_step.T, going_on)
            longest = max(longest, found)
        assert 4 * longest == max(spells(seconds.ravel()))


@pytest.mark.parametrize("model", ["regulation", "load_following"])
@pytest.mark.parametrize("detail", ["full", "screening"])
def test_a_spell_of_unserved_load_runs_on_past_midnight(model, detail):
    """The load is above the diesel's 1,000 kW from 22:00 to 03:00, and from 12:00 to 13:00."""
    load = [1100 if hour in (22, 23, 0, 1, 2, 12) else 600 for hour in range(24)]
    source = study({"load": {"profile": load}}, ems={"model": model}, simulation={"duration_days": 2, "detail": detail})
    found = scored(source)
    assert (found.shed_kwh, found.shed_hours, found.longest_shed_hours) == approx((1200, 12, 5))


def test_a_day_ahead_plan_has_its_unserved_hours():
    load = [1100 if hour in (7, 8, 9, 18) else 600 for hour in range(24)]
    no_reserve = {"model": "day_ahead", "spinning_reserve": {"load": 0}}
    found = scored(study({"load": {"profile": load}}, ems=no_reserve))
    assert (found.shed_hours, found.longest_shed_hours) == approx((4, 3))


@pytest.mark.parametrize("detail", ["full", "screening"])
def test_the_reserve_in_kw_is_the_standard_deviations_of_the_load(detail):
    source = study({"load": {"profile": [500] * 12 + [700] * 12}}, uncertainty=NOISY, simulation={"detail": detail})
    found = scored(source, ems__epsilon_regulation=2, ems__extra_reserve_kw=10)
    assert (found.reserve_kw, found.reserve_max_kw) == approx((2 * 0.05 * 600 + 10, 2 * 0.05 * 700 + 10))


@pytest.mark.parametrize("detail", ["full", "screening"])
def test_only_running_units_have_their_derating_counted_as_reserve(detail):
    spare = DIESEL | {"fuel_cost_per_kwh": 0.5, "initially_on": False}
    source = study({"generators": {"diesel": DIESEL, "spare": spare}}, ems={"model": "basic", "derating": 0.1})
    assert scored(source, simulation__detail=detail).reserve_kw == approx(100)


@pytest.mark.parametrize(("load_kw", "cause"), [(950, "lhp_max_power"), (320, "lhp_min_power")])
def test_hits_are_put_down_to_the_limit_that_is_near(load_kw, cause):
    found = scored(study({"load": {"profile": load_kw}}, uncertainty=NOISY), ems__epsilon_regulation=0)
    room = min(1000 - load_kw, load_kw - 300) / (0.05 * load_kw)
    assert getattr(found, cause) == found.lhp == approx(NormalDist().cdf(-room), rel=0.15)


@pytest.mark.parametrize(
    ("load_kw", "soc", "cause"), [(1050, 0.1, "lhp_battery_empty"), (200, 0.9, "lhp_battery_full")]
)
def test_hits_are_put_down_to_a_battery_that_is_empty_or_full(load_kw, soc, cause):
    battery = {"energy_kwh": 0.01, "c_rate": 10_000, "soc_min": 0.1, "soc_max": 0.9, "soc_initial": soc}
    site = {"load": {"profile": load_kw}, "batteries": {"bess": battery}}
    found = scored(study(site, uncertainty=NOISY, ems={"model": "load_following"}), **THESIS)
    assert getattr(found, cause) > 0.4 * found.lhp > 0.2
    assert sum(getattr(found, column) for column in CAUSE_COLUMNS) == approx(found.lhp)


def test_a_screened_case_has_each_days_figures():
    site = {"load": {"profile": {"step_min": 1440, "values": [500, 1100, 700]}}}
    found = scored(study(site, simulation={"duration_days": 3, "detail": "screening"})).by_day
    assert (found["generator_kwh"], found["shed_hours"]) == ([12_000, 24_000, 16_800], [0, 24, 0])
