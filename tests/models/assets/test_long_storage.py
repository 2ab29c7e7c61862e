"""Ratings in kW, self-discharge, slow stores and long storage, against values worked out on paper."""

import numpy as np
import pytest
from pytest import approx

from models.adequacy.capacity import Capacity, serve
from models.adequacy.histories import without_failures
from models.assets.batteries.asset import Batteries
from models.assets.batteries.spec import Battery, PriceKeys, SiteKeys
from models.mpc import closed_loop
from models.plant.sharing import Cells, Units, share_power
from models.start import begun
from sweep.errors import InputError
from tests.cases import DIESEL, case_of, result, scored, simulate, study

WHOLE = {"soc_min": 0, "soc_max": 1, "ageing_coefficient": 0}
LOSSLESS = WHOLE | {"charge_efficiency": 1, "discharge_efficiency": 1}
HYDROGEN = WHOLE | {"energy_kwh": 20_000, "charge_kw": 200, "discharge_kw": 50, "holds_reserve": False}
HYDROGEN |= {"charge_efficiency": 0.6, "discharge_efficiency": 0.5}
FLEXIBLE = {"max_kw": 1000, "min_kw": 0, "fuel_cost_per_kwh": 0.25}
STATED = {"simulation__start": "stated"}
WAYS = {
    "fast": {},
    "exact": {"ems__solver": "exact", "ems__horizon": [{"steps": 6, "minutes": 240}]},
    "screened": {"simulation__detail": "screening"},
    "rule": {"ems__model": "load_following"},
    "screened rule": {"ems__model": "load_following", "simulation__detail": "screening"},
}


def sunny_mornings(**stores):
    """A load of 100 kW, with 300 kW to spare for eight hours and no sun for sixteen."""
    solar = {"profile": [400] * 8 + [0] * 16}
    return study({"generators": {"diesel": FLEXIBLE}, "load": {"profile": 100}, "solar": solar, "batteries": stores})


def run(source, **overrides):
    return (scored if "simulation__detail" in overrides else result)(source, **STATED, **overrides)


def test_power_in_kw_stays_when_the_energy_changes_and_is_the_same_as_its_c_rate():
    assert [Battery(energy_kwh=kwh, power_kw=50).max_charge_kw for kwh in (0, 100, 400)] == [0, 50, 50]
    by_kw, by_rate = (
        run(sunny_mornings(b={"energy_kwh": 800} | one)) for one in ({"power_kw": 50}, {"c_rate": 1 / 16})
    )
    assert by_kw == by_rate
    assert by_kw.battery_charge_kwh > 300


@pytest.mark.parametrize(
    ("store", "model", "words"),
    [
        ({"power_kw": 5, "c_rate": 2}, "basic", "both give its power"),
        ({"power_kw": 5, "charge_kw": 1, "discharge_kw": 2}, "basic", "remove one of the three"),
        ({"holds_reserve": False, "virtual_inertia_s": 2, "grid_forming": True}, "basic", "too slow"),
        (HYDROGEN, "day_ahead", "lasts 200 hours"),
    ],
)
def test_what_cannot_be_right_is_refused(store, model, words):
    with pytest.raises(InputError, match=words):
        case_of(sunny_mornings(b={"energy_kwh": 10} | store), ems__model=model)


def test_charging_discharging_and_energy_are_priced_apart_and_the_fixed_price_once():
    prices = {"capital_per_kwh": 10, "charge_capital_per_kw": 1000, "discharge_capital_per_kw": 2000}
    prices |= {"discharge_upkeep_per_kw_year": 30, "capital_fixed": 7}
    sites = SiteKeys(batteries={"h2": HYDROGEN}), SiteKeys(batteries={"h2": HYDROGEN | {"energy_kwh": 0}})
    items = Batteries().purchases(*sites, PriceKeys(batteries={"h2": prices}))
    assert [(one.change, one.value, one.upkeep_a_year, one.prices.capital_fixed) for one in items] == [
        ("add 20,000 kWh of battery (h2)", 200_000, 0, 7),
        ("add 200 kW of charging (h2)", 200_000, 0, 0),
        ("add 50 kW of discharging (h2)", 100_000, 1500, 0),
    ]


@pytest.mark.parametrize("way", WAYS)
def test_the_battery_fills_first_and_hydrogen_takes_the_rest_within_its_ratings(way):
    """Of 2,400 kWh to spare the battery takes 1,000. The fuel cell could give 800, so nearly all the rest is taken."""
    battery = LOSSLESS | {"energy_kwh": 1000, "power_kw": 125, "soc_initial": 0}
    found = run(sunny_mornings(h2=HYDROGEN | {"soc_initial": 0}, bess=battery), **WAYS[way])
    assert found.by_unit["batteries.h2.charge_kwh"] == approx(1400, abs=1)
    assert found.battery_charge_kwh == approx(2400, abs=1)
    assert found.cost_total == approx(0.25 * (1600 - 1000 - 1400 * 0.3), abs=0.5)


@pytest.mark.parametrize("model", ["regulation", "load_following", "day_ahead"])
def test_each_rating_binds_its_own_way(model):
    """The night gets 40 kW for sixteen hours from one store, and the other takes 20 kW for eight."""
    store = LOSSLESS | {"energy_kwh": 900, "soc_initial": 0}
    weak, slow_to_fill = (
        scored(sunny_mornings(b=store | {"charge_kw": inward, "discharge_kw": outward}), ems__model=model, **STATED)
        for inward, outward in ((150, 40), (20, 100))
    )
    assert (weak.cost_fuel, slow_to_fill.battery_charge_kwh) == approx((0.25 * (1600 - 640), 160), abs=0.1)


def test_cycle_charging_burns_no_fuel_to_make_hydrogen():
    found = run(study({"batteries": {"h2": HYDROGEN | {"soc_initial": 0}}}), ems__model="cycle_charging")
    assert (found.battery_charge_kwh, found.cost_fuel) == approx((0, 3840))


@pytest.mark.parametrize("way", WAYS)
def test_an_idle_store_loses_its_share_in_a_day(way):
    store = LOSSLESS | {"energy_kwh": 1000, "charge_kw": 0, "discharge_kw": 1e-6, "self_discharge_per_day": 0.1}
    assert run(study({"batteries": {"b": store}}), **WAYS[way]).cost_stored_energy == approx(0.25 * 50, abs=1e-3)


@pytest.mark.parametrize("how", [{}, {"ems__control": "droop"}, {"ems__model": "load_following"}])
def test_a_slow_store_keeps_its_set_point_while_the_load_fluctuates(how):
    source = study({"batteries": {"h2": HYDROGEN | {"soc_initial": 1, "self_discharge_per_day": 0.01}}})
    _, steps = simulate(case_of(source, uncertainty__load={"fluctuation_std": 0.05}, **STATED, **how))
    assert max(step.orders.store_kw[0] for step in steps) == approx(50)
    for step in steps:
        assert np.diff(step.delivery.store_path_kwh[0]) == approx(-step.orders.store_kw[0] / 0.5 / 3600, abs=1e-8)
        assert step.orders.regulation_up_kw[1] == step.orders.regulation_down_kw[1] == 0


def test_a_slow_store_stops_charging_before_load_is_shed_and_when_it_is_full():
    """A unit has 20 kW of room, and the store is drawing 60 kW. It has room for 130 kW-seconds."""
    shares = np.array([1.0, 0])
    units = Units(np.array([80.0, -60]), np.array([0.0, -60]), np.array([100.0, -60]), shares, shares)
    cells = Cells(np.array([1 - 130 / 3600]), np.ones(1), np.ones(1), np.ones(1))
    power_kw, _, unmet_kw, hit = share_power(np.array([10.0, 50, 90, 0]), units, cells)
    assert approx(np.array([[90, -60], [100, -30], [100, 0], [60, -40]])) == power_kw.T
    assert (unmet_kw, hit.tolist()) == (approx([0, 0, 10, 0]), [False, True, True, True])


def test_a_slow_store_does_not_answer_the_frequency():
    source = study({"batteries": {"h2": HYDROGEN | {"soc_initial": 1, "self_discharge_per_day": 0.01}}})
    how = {"simulation__plant": "transient", "ems__horizon": [{"steps": 2, "minutes": 5}], "ems__model": "basic"}
    step = next(closed_loop(case_of(source, uncertainty__load={"fluctuation_std": 0.05}, **STATED, **how)))
    assert step.extras.excursions.frequency_max_hz - step.extras.excursions.frequency_min_hz > 0.05
    expected_kwh = 20_000 * 0.99 ** (5 / 1440) - 50 / 0.5 * np.arange(1, 301) / 3600
    assert step.delivery.store_path_kwh[0] == approx(expected_kwh, abs=1e-6)


def idle_store(holds_reserve, **generators):
    """A full store of 700 kW whose wear is too dear for it to be used."""
    store = {"energy_kwh": 700, "soc_initial": 0.9, "replacement_cost_per_kwh": 3000, "ageing_exponent": 1}
    return study({"generators": generators, "batteries": {"b": store | {"holds_reserve": holds_reserve}}})


@pytest.mark.parametrize(("holds_reserve", "shed_kwh"), [(True, 0), (False, 100)])
def test_a_slow_store_neither_bridges_a_trip_nor_holds_the_grid(holds_reserve, shed_kwh):
    spare = DIESEL | {"initially_on": False, "fuel_cost_per_kwh": 0.3, "start_delay_min": 10}
    source = idle_store(holds_reserve, diesel=DIESEL | {"mttf_h": 1000, "mttr_h": 1e3}, spare=spare)
    trips = [{"unit": "diesel", "at": "18:20", "for_min": 600}]
    found = scored(source, simulation__trips=trips, simulation__random_failures=False, **STATED)
    assert (found.shed_kwh, found.dark_hours) == approx((shed_kwh, shed_kwh / 600), abs=0.01)
    # The diesel runs for 18 whole steps, and each trip would lose the same.
    assert found.expected_trip_kwh == approx(18 / 1000 * shed_kwh, abs=0.01)


@pytest.mark.parametrize(("holds_reserve", "running"), [(True, 1), (False, 2)])
def test_a_slow_store_is_no_cover_for_n_minus_1(holds_reserve, running):
    source = idle_store(holds_reserve, a=DIESEL | {"min_kw": 100}, b=DIESEL | {"min_kw": 100})
    _, steps = simulate(case_of(source, ems__n_minus_1=True, **STATED))
    assert {int(step.orders.unit_on.sum()) for step in steps} == {running}


def test_adequacy_has_both_ratings_and_self_discharge_and_no_gain_from_the_first_charge():
    site = Capacity.of(case_of(sunny_mornings(h2=HYDROGEN | {"self_discharge_per_day": 0.5}), **STATED), 1)
    stored_kwh, up = np.array([1000.0]), np.array([True, True, True])
    serve(site, 0, up, stored_kwh, 24.0, False)
    assert stored_kwh == approx([500 + 24 * 200 * 0.6])
    # With no diesel, a day stores 960 kWh, which the fuel cell uses up in 9.6 hours.
    site = Capacity.of(case_of(sunny_mornings(h2=HYDROGEN), site__generators={}, **STATED), 1)
    assert without_failures(site)[0][[0, 8, 12], 0] == approx([0, 960, 560])


@pytest.mark.parametrize(("discharge_kw", "first_kwh"), [(50, 0), (10, 20_000 - 320)])
def test_a_case_that_begins_as_it_ends_gains_nothing_from_a_long_store(discharge_kw, first_kwh):
    """A day stores 960 kWh. If the night can use more, the tank runs empty; if only 320, it is full every morning."""
    source = sunny_mornings(h2=HYDROGEN | {"discharge_kw": discharge_kw})
    how = {"simulation__start": "own_end", "simulation__detail": "screening", "ems__model": "load_following"}
    assert begun(case_of(source, **how)).start.store_kwh.sum() == approx(first_kwh, abs=1)
    found = scored(source, **how)
    assert (found.cost_stored_energy, found.battery_discharge_kwh) == approx((0, min(480, 16 * discharge_kw)), abs=0.1)


def test_a_long_store_that_is_nearly_empty_waits_for_the_dearest_hours():
    grid = {
        "import_kw": 1000,
        "import_price": 0.1,
        "time_of_use": {"peak": {"import_price": 0.3, "hours": "17:00-19:00"}},
    }
    grid["time_of_use"]["day"] = {"import_price": 0.15, "hours": "07:00-17:00"}
    source = study({"generators": {}, "grid": grid, "batteries": {"h2": HYDROGEN | {"soc_initial": 0.2}}})
    assert run(source).battery_discharge_kwh == approx(100)
