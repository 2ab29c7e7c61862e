"""What a case expects of failures: on paper, and against what happens to it at exaggerated rates."""

import math

import pytest
from pytest import approx

from tests.cases import DIESEL, scored
from tests.models.failures.sites import FIVE_MINUTES, SPARE, village
from tests.models.failures.test_trips import kept_full

FAILING = DIESEL | {"mttf_h": 1000, "mttr_h": 1e6}
UNLUCKY = {"simulation__random_failures": False}


def expected(spare=SPARE, diesel=FAILING, **site):
    return scored(village(generators={"diesel": diesel, "spare": spare}, **site), **UNLUCKY)


def test_each_trip_of_the_running_unit_costs_the_wait_for_the_spare():
    found = expected()
    assert found.expected_trip_interruptions == found.expected_interruptions == approx(24 / 1000)
    assert found.expected_trip_minutes == approx(0.024 * 10)
    assert found.expected_outage_kwh == approx(0.024 * 100)
    assert found.expected_outage_cost == approx(12 * 2.4)
    assert found.shed_kwh == found.failure_shed_kwh == 0


def test_a_restart_adds_to_the_wait():
    assert expected(restart_min=5).expected_trip_minutes == approx(0.024 * 15)


def test_an_outage_that_ends_before_the_spare_arrives_counts_only_as_long_as_it_lasts():
    found = expected(diesel=FAILING | {"mttr_h": 10 / 60})
    assert found.expected_trip_minutes == approx(0.024 * 10 * (1 - math.exp(-1)))


@pytest.mark.parametrize(("energy_kwh", "minutes"), [(120, 0), (60, 4)])
def test_a_battery_shortens_the_wait(energy_kwh, minutes):
    diesel = DIESEL | {"mttf_h": 1000, "mttr_h": 5000}
    found = expected(diesel=diesel, batteries=kept_full(energy_kwh, 700))
    assert found.expected_trip_minutes == approx(0.024 * minutes, rel=1e-3)


def test_n_minus_1_leaves_no_interruption():
    site = village(generators={"diesel": FAILING, "spare": SPARE})
    assert scored(site, ems__n_minus_1=True, **UNLUCKY).expected_interruptions == 0


def test_a_spare_that_fails_to_start_costs_the_wait_for_the_first_repair():
    spare = SPARE | {"start_delay_min": 0, "start_failure_rate": 0.02, "mttr_h": 10}
    found = expected(spare, FAILING | {"mttr_h": 40})
    assert found.expected_interruptions == approx(0.024 * 0.02)
    assert found.expected_outage_hours == approx(0.024 * 0.02 / (1 / 10 + 1 / 40))


def test_a_trip_with_no_spare_is_counted_once():
    found = scored(village(generators={"diesel": DIESEL | {"mttf_h": 950, "mttr_h": 50}}), **UNLUCKY)
    assert (found.expected_interruptions, found.expected_outage_hours) == approx((24 / 1000, 24 * 0.05))
    assert found.expected_trip_interruptions == 0


@pytest.mark.parametrize(("soc", "hours"), [(1, 2), (0, 0)])
def test_a_shortage_meets_the_battery_as_the_controller_left_it(soc, hours):
    """Load following never charges from the diesel. A battery that holds 2 hours leaves e^(-2/5) of the outages."""
    battery = {"bess": kept_full(1200, 700)["bess"] | {"soc_initial": soc}}
    site = village(generators={"diesel": DIESEL | {"max_kw": 600, "mttf_h": 95, "mttr_h": 5}}, batteries=battery)
    found = scored(site, ems__model="regulation" if soc else "load_following", **UNLUCKY)
    assert found.expected_outage_hours == approx(24 * 0.05 * math.exp(-hours / 5), rel=0.06)


def test_the_expected_loss_agrees_with_what_happens_when_trips_are_frequent():
    """About 700 trips in 100 days, so the plain count is good to about 4 %, and its energy to about 7 %."""
    frail = {"mttf_h": 6, "mttr_h": 0.3, "start_delay_min": 8, "min_kw": 50, "max_kw": 400}
    generators = {"a": DIESEL | frail, "b": DIESEL | frail, "c": SPARE | frail}
    site = village(generators=generators, load={"profile": [300] * 7 + [600] * 17})
    way = {"ems__model": "load_following", "ems__horizon": FIVE_MINUTES, "simulation__detail": "screening"}
    found = scored(site, simulation__duration_days=100, **way)
    assert found.failure_shed_kwh == approx(found.shed_kwh)
    assert found.expected_outage_kwh == approx(found.shed_kwh, rel=0.12)
    assert found.expected_outage_hours == approx(found.shed_hours, rel=0.1)
    assert found.expected_trip_kwh > found.shed_kwh / 2
