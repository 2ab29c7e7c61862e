"""The N-1 reserve: what it runs, what it keeps in a battery, and that a trip then sheds nothing."""

import pytest
from pytest import approx

from sweep import InputError
from tests.cases import DIESEL, case_of
from tests.models.failures.sites import LOSSLESS, SPARE, WAYS, run, village

predictive = pytest.mark.parametrize("way", [WAYS[name] for name in WAYS if "rule" not in name])


@predictive
def test_a_second_unit_runs_and_a_trip_sheds_nothing(way):
    assert run(village(), ems__n_minus_1=True, **way)[0].cost_fuel == approx(24 * (20 + 0.25 * 500 + 0.4 * 100))
    for unit in ("diesel", "spare"):
        assert run(village((unit, "18:07", 120)), ems__n_minus_1=True, **way)[0].shed_kwh == 0


@predictive
def test_a_battery_keeps_the_energy_to_stand_in_until_the_spare_arrives(way):
    """600 kW for ten minutes is 100 kWh. It is not charged otherwise, as stored energy has been given no worth."""
    battery = {"bess": LOSSLESS | {"energy_kwh": 400, "c_rate": 2, "soc_initial": 0}}
    site = village(("diesel", "18:07", 120), batteries=battery, stored_energy_value_per_kwh=0)
    found, (day,) = run(site, ems__n_minus_1=True, **way)
    settled = slice(len(day.log.site) // 12, len(day.log.site) * 18 // 24)
    assert found.shed_kwh == approx(0, abs=0.01)
    assert not day.log.unit_on[settled, 1].any()
    assert day.log.store_path_kwh[settled] == approx(100, abs=0.1)
    assert run(site, **way)[0].shed_kwh == approx(100, abs=0.1)


@predictive
def test_no_load_is_shed_to_fill_a_battery_for_it(way):
    battery = {"bess": LOSSLESS | {"energy_kwh": 400, "c_rate": 2, "soc_initial": 0}}
    site = village(generators={"diesel": DIESEL | {"max_kw": 605, "start_delay_min": 10}}, batteries=battery)
    assert run(site, ems__n_minus_1=True, **way)[0].shed_kwh == approx(0, abs=0.01)


@predictive
def test_a_battery_that_cannot_hold_the_grid_does_not_replace_the_second_unit(way):
    site = village(batteries={"bess": {"energy_kwh": 1000}}, min_generators_on=1)
    assert run(site, ems__n_minus_1=True, **way)[0].generator_hours == approx(48)


def test_the_grid_is_a_unit_that_may_be_lost():
    site = village(("grid", "09:00", 60), generators={"spare": SPARE}, grid={"import_kw": 900, "import_price": 0.1})
    assert run(site, ems__n_minus_1=True)[0].shed_kwh == 0


def test_wind_is_covered_only_if_it_can_fail():
    unit = DIESEL | {"max_kw": 400, "min_kw": 0}
    site = village(generators={"a": unit, "b": unit, "c": unit}, wind={"profile": 700}, load={"profile": 900})
    assert run(site, ems__n_minus_1=True)[0].generator_hours == approx(48)
    failing = {"site__wind__mttf_h": 1000, "simulation__random_failures": False}
    assert run(site, ems__n_minus_1=True, **failing)[0].generator_hours == approx(72)


def test_where_it_cannot_be_held_the_load_is_still_served_and_the_shortfall_is_reported():
    found, _ = run(village(generators={"diesel": DIESEL | {"min_kw": 0}}, load={"profile": 50}), ems__n_minus_1=True)
    assert (found.shed_kwh, found.reserve_shortfall_kwh) == (0, approx(24 * 50))


def test_a_rule_refuses_it():
    with pytest.raises(InputError, match=r"cannot hold ems\.n_minus_1"):
        case_of(village(), ems__n_minus_1=True, ems__model="load_following")
