"""Trips, spares, blackouts and maintenance in the closed loop, against sums on paper."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.cases import DIESEL, scored, study
from tests.models.failures.sites import FIVE_MINUTES, LOSSLESS, SPARE, WAYS, run, village

every_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
GRID = {"import_kw": 1000, "import_price": 0.1}


@every_way
@pytest.mark.parametrize("at", ["18:00", "18:57:30"])
def test_the_load_is_lost_from_the_trip_until_the_spare_arrives(way, at):
    found, _ = run(village(("diesel", at, 120)), **way)
    assert found.shed_kwh == approx(600 * 10 / 60)
    assert found.dark_hours == found.shed_hours == approx(10 / 60)
    assert found.longest_shed_hours == approx(10 / 60)
    assert (found.trips, found.starts) == (1, 2)


def test_the_spare_burns_its_own_fuel_until_the_repair():
    found, _ = run(village(("diesel", "18:00", 120)))
    assert found.cost_fuel == approx(22 * (10 + 0.25 * 600) + (110 / 60) * (10 + 0.4 * 600))


def test_a_start_is_at_once_by_default():
    found, _ = run(village(("diesel", "18:20", 120)), site__generators__spare__start_delay_min=0)
    assert found.shed_kwh == found.dark_hours == 0


@every_way
def test_the_other_units_take_what_they_can(way):
    small = DIESEL | {"max_kw": 400, "min_kw": 50}
    found, _ = run(
        village(("a", "07:03", 60), generators={"a": small, "b": small, "spare": SPARE | {"no_load_cost_per_h": 50}}),
        **way,
    )
    assert found.shed_kwh == approx((600 - 400) * 10 / 60)
    assert found.dark_hours == 0


@every_way
def test_with_no_spare_the_site_is_dark_until_the_repair_and_the_restart(way):
    found, _ = run(
        village(("diesel", "06:10", 95), generators={"diesel": DIESEL}, restart_min=20, min_generators_on=1), **way
    )
    assert found.dark_hours == approx(115 / 60)
    assert found.shed_kwh == approx(600 * 115 / 60)


@every_way
def test_wind_alone_cannot_hold_the_grid(way):
    found, _ = run(village(("diesel", "06:10", 150), generators={"diesel": DIESEL}, wind={"profile": 200}), **way)
    assert found.shed_kwh == approx(600 * 150 / 60)
    assert found.wind_kwh == approx(200 * (24 - 2.5))


def kept_full(energy_kwh, power_kw):
    """A battery that wears too much to be cycled for fuel."""
    size = {"energy_kwh": energy_kwh, "c_rate": power_kw / energy_kwh}
    return {"bess": LOSSLESS | size | {"replacement_cost_per_kwh": 3000, "ageing_exponent": 1}}


@pytest.mark.parametrize("way", ["fast", "five minutes", "screened"])
@pytest.mark.parametrize(("energy_kwh", "power_kw", "shed_kwh"), [(120, 700, 0), (60, 700, 40), (120, 450, 25)])
def test_a_battery_bridges_the_gap_as_far_as_its_power_and_its_energy_go(way, energy_kwh, power_kw, shed_kwh):
    found, _ = run(village(("diesel", "18:02", 120), batteries=kept_full(energy_kwh, power_kw)), **WAYS[way])
    assert found.shed_kwh == approx(shed_kwh, abs=0.01)
    assert found.dark_hours == 0


def test_a_battery_that_cannot_form_the_grid_bridges_nothing():
    site = village(("diesel", "18:02", 120), batteries=kept_full(120, 700), min_generators_on=1)
    assert run(site)[0].shed_kwh == approx(100)
    forming = {"site__batteries__bess__grid_forming": True, "site__batteries__bess__virtual_inertia_s": 2}
    assert run(site, **forming)[0].shed_kwh == approx(0, abs=0.01)


@every_way
def test_the_grid_can_trip(way):
    found, _ = run(village(("grid", "09:12", 90), generators={"spare": SPARE}, grid=GRID), **way)
    assert found.shed_kwh == approx(100)
    assert 600 * 22 - 1e-6 <= found.import_kwh <= 600 * 22.5 + 1e-6  # The spare may run on to the next plan.


@every_way
def test_wind_can_trip(way):
    site = village(
        ("wind", "12:30", 180),
        wind={"profile": 400},
        generators={"diesel": DIESEL | {"max_kw": 350, "min_kw": 0}, "spare": SPARE},
    )
    found, _ = run(site, **way)
    assert found.shed_kwh == approx((600 - 350) * 10 / 60)
    assert found.wind_kwh + found.curtailed_kwh == approx(400 * 21)


@every_way
def test_a_site_with_no_generator_is_dark_without_its_battery(way):
    site = village(("bess", "10:20", 100), generators={}, solar={"profile": 700}, batteries=kept_full(500, 500))
    found, _ = run(site, **way)
    assert found.shed_kwh == approx(600 * 100 / 60)


def test_the_plans_before_a_trip_know_nothing_of_it():
    site = village(batteries={"bess": {"energy_kwh": 2000}}, load={"profile": [400] * 12 + [900] * 12})
    site["simulation"]["trips"] = [{"unit": "diesel", "at": "18:00", "day": 2}]
    _, (calm,) = run(site)
    _, (tripped,) = run(site, simulation__trips__0__day=1)
    assert tripped.log.unit_kw[:18] == approx(calm.log.unit_kw[:18])
    assert tripped.log.store_setpoint_kw[:19] == approx(calm.log.store_setpoint_kw[:19])
    assert not tripped.log.unit_kw[18:, 0].any()


@every_way
def test_the_spare_is_started_in_time_for_maintenance(way):
    site = village(maintenance={"diesel": {"hours": "08:00-12:00"}}, min_generators_on=1)
    found, _ = run(site, site__generators__diesel__min_up_min=600, **way)
    assert found.shed_kwh == found.trips == 0
    assert found.by_unit["generators.spare.hours"] == approx(4)


@pytest.mark.parametrize("way", ["fast", "screened"])
def test_a_battery_is_filled_for_maintenance_that_nothing_else_could_cover(way):
    battery = {"bess": kept_full(1300, 650)["bess"] | {"soc_initial": 0}}
    site = village(maintenance={"diesel": {"hours": "08:00-10:00"}}, generators={"diesel": DIESEL}, batteries=battery)
    assert run(site, **WAYS[way])[0].shed_kwh == approx(0, abs=0.01)


def test_a_spare_that_fails_to_start_leaves_the_site_dark_until_a_repair():
    failing = {"site__generators__spare__start_failure_rate": 0.999999, "site__generators__spare__mttr_h": 1e6}
    found, _ = run(village(("diesel", "18:00", 90)), **failing)
    assert (found.failed_starts, found.shed_kwh) == (1, approx(900))


def test_a_unit_whose_relief_fails_to_start_keeps_running():
    cheap = SPARE | {"fuel_cost_per_kwh": 0.1, "start_failure_rate": 0.999999, "mttr_h": 1e6}
    found, _ = run(village(generators={"diesel": DIESEL, "spare": cheap}))
    assert (found.failed_starts, found.shed_kwh, found.cost_fuel) == (1, 0, approx(3840))


def test_a_study_with_no_failures_has_none_of_their_results():
    found = scored(study())
    assert found.trips is found.expected_interruptions is None


def test_the_first_rocof_after_a_trip_is_the_lost_power_over_the_inertia_that_is_left():
    """One of two units trips: 60 Hz x 300 kW / (2 x 8 s x 1000 kW) = 1.125 Hz/s. The governor is idle."""
    unit = DIESEL | {"min_kw": 300, "inertia_s": 8, "governor": {"gain": 1e-4}}
    site = village(("a", "00:02:30", 60), generators={"a": unit, "b": unit}, min_generators_on=2)
    transient = {"simulation__plant": "transient", "simulation__transient_step_s": 0.02, "ems__horizon": FIVE_MINUTES}
    found, (day,) = run(site, site__frequency={"load_damping": 0, "limit_hz": 3}, **transient)
    assert found.rocof_max_hz_per_s == approx(1.125, rel=1e-3)
    assert day.steps[0].extras.excursions.frequency_min_hz < 57
    assert day.steps[1].extras.excursions.frequency_min_hz == approx(60)


def test_relays_shed_what_the_unit_that_is_left_cannot_carry():
    unit = DIESEL | {"max_kw": 450, "min_kw": 100, "inertia_s": 4, "transient_max_fraction": 1}
    generators = {"a": unit, "b": unit, "spare": SPARE | {"no_load_cost_per_h": 80, "start_delay_min": 2}}
    transient = {"simulation__plant": "transient", "simulation__transient_step_s": 0.02, "ems__horizon": FIVE_MINUTES}
    found, _ = run(village(("a", "00:01", 60), generators=generators), site__frequency={"load_damping": 0}, **transient)
    assert found.shed_kwh == approx(150 * 2 / 60, rel=0.03)
    assert found.frequency_outside_s == approx(120, abs=2)
    assert found.frequency_min_hz < 60 - 1.2 - 1  # A quarter of the load is shed one hertz below the limit.


NAMES = st.sampled_from(["diesel", "spare", "bess", "wind", "grid"])
TRIPS = st.tuples(
    NAMES, st.builds("{}:{:02}:{:02}".format, *map(st.integers, (0, 0, 0), (4, 59, 59))), st.floats(0.1, 200)
)


@settings(max_examples=20)
@given(st.lists(TRIPS, min_size=2, max_size=6), st.sampled_from(["fast", "screened", "screened rule"]), st.booleans())
def test_power_and_energy_balance_whatever_trips(trips, way, forming):
    site = village(*trips, wind={"profile": 300}, batteries={"bess": {"energy_kwh": 300}}, restart_min=3)
    site["site"] |= {"grid": GRID | {"import_kw": 200, "export_kw": 100}, "min_generators_on": int(forming)}
    site["site"]["generators"]["spare"] = SPARE | {"min_up_min": 45, "min_down_min": 30}
    found, (day,) = run(site | {"uncertainty": {}}, **WAYS[way])
    assert found.dark_hours <= found.shed_hours + 1e-9
    assert np.isfinite(found.cost_total) and not day.log.series("shed_kw")[-len(day.log.site) // 2 :].max() > 20
