"""What stored energy and heat are worth when a plan ends."""

import numpy as np
import pytest
from pytest import approx

from models.ems.horizon_end import Prices
from models.records import Forecast, Terms
from tests.cases import DIESEL, THESIS, case_of, fault, result, scored, simulate, study

IDEAL = {"charge_efficiency": 1, "discharge_efficiency": 1, "ageing_coefficient": 0, "soc_min": 0, "soc_max": 1}
SOLVERS = pytest.mark.parametrize("solver", ["fast", "exact"])
SHORT = [{"steps": 6, "minutes": 60}]


def days_of(*values):
    return {"profile": {"step_min": 1440, "values": values}}


def test_wind_is_not_spilt_with_room_in_the_battery():
    """The rule fills the battery to the brim, where the plan leaves about half a kWh of room for its reserve."""
    ours, rule = (scored(fault("spills-with-room"), ems__model=model) for model in ("regulation", "load_following"))
    assert ours.generator_kwh == 0
    assert ours.cost_total <= rule.cost_total + 0.38 * 0.5


def test_load_is_not_shed_with_charge_to_spare():
    assert result(fault("sheds-with-charge")).shed_kwh == approx(0, abs=1e-6)
    assert result(fault("sheds-with-charge"), **THESIS).shed_kwh > 10


@SOLVERS
def test_load_now_is_served_before_load_later(solver):
    site = {
        "generators": {},
        "load": {"profile": 10},
        "batteries": {"b": IDEAL | {"energy_kwh": 100, "soc_initial": 1}},
    }
    _, steps = simulate(case_of(study(site), ems__solver=solver))
    assert [step.delivery.shed_kw for step in steps] == approx([0] * 10 + [10] * 14, abs=1e-6)


@SOLVERS
def test_a_surplus_is_kept_for_beyond_the_horizon(solver):
    """A day's 300 kW to spare carries the next day's first twelve hours, and the diesel has the other twelve."""
    site = {"wind": days_of(900, 0), "batteries": {"b": IDEAL | {"energy_kwh": 20_000, "soc_initial": 0}}}
    source = study(site, ems={"horizon": SHORT, "solver": solver, "mip_gap": 0}, simulation={"duration_days": 2})
    assert (result(source).curtailed_kwh, result(source).generator_kwh) == approx((0, 7200), abs=400)
    assert result(source, **THESIS).curtailed_kwh > 3000


@SOLVERS
def test_spare_wind_is_kept_as_heat_for_beyond_the_horizon(solver):
    """The homes need 40 kW, so the 800 kWh of a windy day carry them through twenty calm hours."""
    heated = {"temperature": -2, "heating": {"homes": 20, "loss_kw_per_degc": 0.1}, "wind": days_of(900, 0)}
    site = heated | {"ets": {"count": 20, "soc_initial": 0, "loss_per_h": 0}}
    source = study(site, ems={"horizon": SHORT, "solver": solver, "mip_gap": 0}, simulation={"duration_days": 2})
    assert result(source).generator_kwh == approx(24 * 600 - 800)
    assert result(source, **THESIS).generator_kwh > 24 * 600 - 300


def test_nothing_is_stored_that_would_cost_more_in_wear_than_it_saves():
    """In and out again, a kWh wears 0.30 of the battery, and saves about 0.26 of fuel."""
    battery = IDEAL | {"energy_kwh": 5000, "soc_initial": 0, "ageing_coefficient": 1e-3, "ageing_exponent": 1}
    source = study({"wind": {"profile": 900}, "batteries": {"b": battery}})
    assert result(source).battery_charge_kwh == approx(0, abs=1e-6)
    assert result(source, site__batteries__b__replacement_cost_per_kwh=100).battery_charge_kwh == approx(5000)


def test_fuel_is_not_burnt_to_fill_a_store():
    battery = IDEAL | {"energy_kwh": 50_000, "soc_initial": 0}
    day = result(study({"batteries": {"b": battery}, "min_generators_on": 1}))
    assert day.generator_kwh == approx(24 * 600)


def prices(site, load_kw, wind_kw=0, tie=None):
    hours, flat = np.full(2, 12.0), np.zeros(2)
    forecast = Forecast(flat + load_kw, np.array([flat + wind_kw, flat]), flat[None], terms=tie)
    return Prices(case_of(study(site)).site, hours, 3).of(forecast)


def test_the_price_is_that_of_the_supply_that_would_be_replaced():
    """At full load the cheap unit costs 0.26 a kWh, and the dear one 0.61."""
    two = {"generators": {"cheap": DIESEL, "dear": DIESEL | {"fuel_cost_per_kwh": 0.6, "initially_on": False}}}
    assert prices(two, 600) == approx((0.26, 0.26, 0))
    assert prices(two, [600, 1100]) == approx((0.26, 0.61, 12 * 100))
    assert prices(two, [600, 1100], wind_kw=200) == approx((0.26, 0.26, 0))
    assert prices(two, 1500) == approx((0.61, 0.61, 0))
    assert prices(two | {"max_generators_on": 1}, [600, 1100]) == approx((0.26, 3, 12 * 100))
    assert prices({"generators": {}}, 600)[:2] == (3, 3)
    tie = Terms(np.full(2, 900.0), np.zeros(2), np.array([0.1, 0.4]), np.zeros(2))
    assert prices({"grid": {"import_kw": 900, "import_price": 0.1}}, 600, tie=tie) == approx((0.1, 0.1, 0))
