"""Nothing earns money by wasting energy: not by dumping it, burning it in a battery's losses, or leaking it as heat."""

import pytest
from pytest import approx

from tests.cases import DIESEL, HOURLY, fault, scored, study

WAYS = {
    "fast": {},
    "exact": {"ems__solver": "exact"},
    "screened": {"simulation__detail": "screening"},
    "day_ahead": {"ems__model": "day_ahead", "ems__day_ahead__replays": 1},
    "rule": {"ems__model": "load_following"},
}
each_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)

LOAD_ALONE = 10 * (18 * 0.2 - 6 * 0.5)
"""The bill for 10 kW, with six hours at -0.5."""
WITH_A_CYCLE = LOAD_ALONE - 0.5 * 80 / 0.95 - 0.2 * 80 * 0.95
"""The battery takes in its 80 kWh at the negative price, and gives them back at the usual one."""


def test_the_site_buys_only_what_it_can_use():
    found = scored(fault("dump-earns"))
    wear = 300 * 100 * 5.23e-4 * 0.8**2.03
    assert (found.dumped_kwh, found.cost_grid, found.cost_total) == approx((0, WITH_A_CYCLE, WITH_A_CYCLE + wear))


def test_a_day_that_begins_half_full_also_has_that_charge_to_spend():
    found = scored(fault("dump-earns"), simulation__start="stated")
    assert found.cost_grid == approx(WITH_A_CYCLE - 0.2 * 40 * 0.95)
    assert found.cost_total == approx(-48, abs=1)


@each_way
def test_no_controller_dumps_what_it_is_paid_to_take(way):
    found = scored(fault("dump-earns"), ems__horizon=HOURLY, site__batteries={}, **way)
    assert (found.dumped_kwh, found.cost_total) == approx((0, LOAD_ALONE))


@each_way
def test_a_battery_does_not_burn_energy_by_charging_and_discharging_at_once(way):
    """With no wear, only its efficiency stands in the way. Its energy must add up as a real battery's does."""
    free = {"site__batteries__bess__replacement_cost_per_kwh": 0}
    found = scored(fault("dump-earns"), ems__horizon=HOURLY, **free, **way)
    assert found.dumped_kwh == approx(0, abs=1e-6)
    assert found.battery_discharge_kwh == approx(0.95**2 * found.battery_charge_kwh, abs=1e-3)
    # At most it also serves the load in the paid hours, and is paid for the losses of that.
    assert found.cost_total >= WITH_A_CYCLE - 0.5 * 60 * (1 / 0.95**2 - 1)


@each_way
def test_heaters_are_no_dump_load_in_summer(way):
    homes = {"site__heating": {"homes": 20, "loss_kw_per_degc": 0.1}, "site__ets": {"count": 20, "loss_per_h": 0.05}}
    found = scored(fault("dump-earns"), ems__horizon=HOURLY, site__batteries={}, site__temperature=25, **homes, **way)
    assert (found.ets_charge_kwh, found.cost_total) == approx((0, LOAD_ALONE), abs=1e-6)


def test_heaters_still_buy_a_cold_days_heat_while_they_are_paid_to():
    heating = {"homes": 20, "loss_kw_per_degc": 0.05, "included_in_load": False}
    homes = {"site__heating": heating, "site__ets": {"count": 20, "loss_per_h": 0}, "site__temperature": 8}
    found = scored(fault("dump-earns"), ems__horizon=HOURLY, site__batteries={}, **homes)
    assert found.cost_grid == approx(LOAD_ALONE - 0.5 * 24 * 10)


@each_way
def test_a_surplus_is_exported_at_a_negative_price_and_only_the_rest_is_dumped(way):
    """The diesel must run at 300 kW for a load of 100, and the tie takes 150."""
    site = {"load": {"profile": 100}, "min_generators_on": 1, "shed_cost_per_kwh": 1}
    site["grid"] = {"import_kw": 0, "export_kw": 150, "export_price": -3}
    found = scored(study(site), **way)
    assert (found.export_kwh, found.dumped_kwh) == approx((24 * 150, 24 * 50))


@each_way
def test_wind_is_not_dumped_to_escape_the_price_of_curtailing(way):
    site = {"generators": {"diesel": DIESEL | {"min_kw": 0}}, "wind": {"profile": 700}}
    found = scored(study(site | {"shed_cost_per_kwh": 1, "curtailment_cost_per_kwh": 0.5}), **way)
    assert (found.dumped_kwh, found.cost_curtailment) == approx((0, 0.5 * 24 * 100), abs=1e-6)


def test_firming_takes_nothing_from_the_grid_to_waste():
    site = {"generators": {}, "load": {"profile": 0}, "wind": {"profile": 100}, "batteries": {"b": {"energy_kwh": 100}}}
    site["grid"] = {"import_kw": 200, "import_price": -0.5, "export_kw": 100, "export_price": 0.05}
    found = scored(study(site, ems={"model": "firming"}))
    assert (found.import_kwh, found.dumped_kwh, found.cost_grid) == approx((0, 0, -0.05 * 2400), abs=1e-3)
