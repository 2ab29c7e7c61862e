"""Past wear, the growth of grid prices, and litres, tonnes and renewable share, against sums on paper."""

from collections import defaultdict

import numpy as np
import pytest
from pytest import approx

import sweep
from sweep.analyses.sizing.appraisal import Appraisal, priced_equipment
from sweep.study.study import load_study
from tests.cases import DIESEL, HOURLY, fault, study

pytestmark = pytest.mark.usefixtures("no_ray")

SOLAR = "site.solar.capacity_kw"
QUICKLY = {"ems.horizon": HOURLY}


def appraised(source, standing=None, **totals):
    """A design with a year that is given, and in which all else is zero."""
    loaded = load_study(source)
    items = priced_equipment(loaded, {}, loaded.settings.site.plant())
    return Appraisal(loaded.settings, items, defaultdict(float, totals), standing=standing)


def old_diesels_present_cost(hours_a_year):
    """200,000 for each 60,000 hours, of which six years of running all the time have left 7,440."""
    first, life = 7440 / hours_a_year, 60_000 / hours_a_year
    times = np.arange(first, 20, life)
    return 200_000 * ((1.06**-times).sum() - (times[-1] + life - 20) / life * 1.06**-20)


def saving_beside_the_old_diesel():
    fuel = 4380 * 100 * 0.3 * sum(1.06**-year for year in range(1, 21))
    return fuel + old_diesels_present_cost(8760) - old_diesels_present_cost(4380) - 1_680_000


def test_an_old_diesel_that_runs_less_does_not_get_its_hours_back(tmp_path):
    sizing = sweep.size(fault("past-wear-forgiven"), tmp_path, overrides=QUICKLY)
    (solar,) = (design for design in sizing.designs if not design.as_it_stands)
    assert solar.saving == approx(saving_beside_the_old_diesel())
    assert solar.saving == approx(-3100, abs=50)
    # Today's diesel is replaced in the first year. With solar it lasts 1.70 years.
    assert solar.savings_by_year[1:3] == approx([131_400 + 200_000, 131_400 - 200_000])


@pytest.mark.parametrize("output", ["saving", "net_present_cost"])
def test_a_sensitivity_analysis_keeps_past_wear_too(output, tmp_path):
    factors = {"factors": {SOLAR: [0, 100]}, "outputs": [output]}
    found = sweep.sensitivity(fault("past-wear-forgiven"), tmp_path, overrides=QUICKLY | {"sensitivity": factors})
    assert found.outputs[0].effects[0].importance == approx(-saving_beside_the_old_diesel())


@pytest.mark.parametrize(
    ("before", "now", "replaced_at", "unused"),
    [
        (0.2, 0.1, [4], 0.4),  # Three years have used 60 % of its cycles.
        (0.1, 0.2, [3.5, 8.5], 0.7),
        (0.2, 0.01, [], 0.3),  # The calendar would leave it 35 %.
        (0.01, 0, [], 0.35),
        (0.5, 0.1, [0], 0),
    ],
)
def test_a_batterys_past_cycles_are_those_of_the_plant_as_it_stands(before, now, replaced_at, unused):
    battery = {"capital_per_kwh": 100, "age_years": 3, "life_years": 20}
    source = study({"batteries": {"b": {"energy_kwh": 10}}}, economics={"years": 10, "batteries": {"b": battery}})
    wear = "batteries.b.life_used"
    found = appraised(source, {wear: before}, **{wear: now})
    for same in (found, found.of(found.totals), found.borrowing(0)):
        assert same.breakdown["replacement"] == approx(sum(1000 * 1.06**-when for when in replaced_at))
        assert same.breakdown["salvage"] == approx(-1000 * unused * 1.06**-10)


def test_a_corrected_year_does_not_change_the_past():
    diesel = {"capital_per_kw": 1, "life_h": 60_000, "age_years": 6}
    source = study(economics={"years": 2, "generators": {"diesel": diesel}})
    today = appraised(source, **{"generators.diesel.hours": 8760})
    corrected = today.of(today.totals | {"generators.diesel.hours": 4380})
    assert corrected.breakdown["replacement"] == approx(1000 * 1.06 ** -(7440 / 4380))


def test_grid_prices_grow_as_in_syeds_cash_flow(tmp_path):
    """Table 2.4."""
    best = sweep.size(fault("grid-price-growth"), tmp_path, overrides=QUICKLY).best
    total = np.cumsum(best.savings_by_year)
    assert total[[0, 1, 7, 8, 20]] == approx([-249_000, -220_744.50, -22_414.86, 16_036.97, 637_415.24], abs=0.05)


def test_only_the_grids_bill_grows_with_its_prices():
    prices = {"years": 2, "discount_rate": 0, "grid_escalation": 0.5}
    source = study({"grid": {"import_kw": 100, "import_price": 0.1}}, economics=prices)
    found = appraised(source, cost_grid=100, cost_reserve=10, cost_fuel=1000)
    assert (found.breakdown["grid"], found.breakdown["fuel"]) == approx((100 + 150 + 20, 2000))


BATTERY = {"batteries": {"b": {"energy_kwh": 100, "charge_efficiency": 0.8, "discharge_efficiency": 1}}}
FUEL = {"fuel": {"curve_price_per_litre": 1.25}}
TIE = {"grid": {"import_kw": 100, "import_price": 0.1, "emissions_kg_per_kwh": 0.5}}
OWN_CURVE = {"generators": {"diesel": DIESEL | {"emissions": {"kg_per_kwh": 0.9}}}}
RUN_DOWN = {"renewable_kwh": 600, "battery_discharge_kwh": 400, "cost_stored_energy": 100}
"""Of a load of 1,000 kWh, 400 came out of the battery, and no generator ran."""
BURNT = {"renewable_kwh": 600, "generator_kwh": 400, "generators.diesel.hours": 1, "cost_fuel": 110}

YEARS = {
    "the battery's loss is generated": (FUEL, RUN_DOWN, (80, 80 * 2.68, 0.6)),
    "on the generic curve": ({}, RUN_DOWN, (98.4, 98.4 * 2.68, 0.6)),
    "with the unit's own emissions": (FUEL | OWN_CURVE, RUN_DOWN, (80, 360, 0.6)),
    "whatever the energy is said to be worth": (
        FUEL | {"stored_energy_value_per_kwh": 5},
        RUN_DOWN | {"cost_stored_energy": 2000},
        (80, 80 * 2.68, 0.6),
    ),
    "or if it is said to be worth nothing": (
        FUEL | {"stored_energy_value_per_kwh": 0},
        RUN_DOWN | {"cost_stored_energy": 0},
        (80, 80 * 2.68, 0.6),
    ),
    "no generator burns no fuel": (FUEL | {"generators": {}, "stored_energy_value_per_kwh": 0.25}, RUN_DOWN, (0, 0, 1)),
    "a tie buys it back, losses and all": (FUEL | TIE, RUN_DOWN | {"cost_stored_energy": 50}, (0, 250, 0.5)),
    "a short run does not set the rate": (
        FUEL,
        RUN_DOWN | BURNT | {"generator_kwh": 40, "cost_fuel": 20, "cost_stored_energy": 90},
        (88, 88 * 2.68, 0.6),
    ),
    "a gain comes off all three": (FUEL, BURNT | {"cost_stored_energy": -55}, (44, 44 * 2.68, 0.8)),
    "and no further than nothing": (FUEL, BURNT | {"cost_stored_energy": -500}, (0, 0, 1)),
    "a correction cannot part tonnes from litres": (FUEL, BURNT | {"emissions_t": 9}, (88, 88 * 2.68, 0.6)),
    "exports are not served": (TIE, {"renewable_kwh": 5000, "import_kwh": 300, "export_kwh": 4300}, (0, 150, 0.7)),
}


@pytest.mark.parametrize(("site", "totals", "expected"), YEARS.values(), ids=YEARS)
def test_litres_kilograms_and_share_come_from_one_account(site, totals, expected):
    found = appraised(study(BATTERY | site), load_kwh=1000, **totals)
    assert (found.diesel_litres, 1000 * found.emissions_t, found.renewable_share) == approx(expected)


def test_dumped_diesel_is_burnt_but_not_served(tmp_path):
    """The diesel never runs below 300 kW. The load is 100 kW at night, and 500 by day, when the sun gives 200."""
    site = {"load": {"profile": [100] * 6 + [500] * 12 + [100] * 6}, "min_generators_on": 1} | FUEL
    site["solar"] = {"capacity_kw": 0, "profile": {"values": [0] * 6 + [1] * 12 + [0] * 6, "unit": "pu"}}
    size = {"grid": {SOLAR: [200]}, "weights": {"06-01": 365}, "security_level": None}
    best = sweep.size(study(site, economics={"solar": {"capital_per_kw": 1000}}, size=size), tmp_path).best
    litres = 8760 * (10 + 0.25 * 300) / 1.25
    assert (best.diesel_litres, best.emissions_t, best.renewable_share) == approx((litres, litres * 2.68e-3, 200 / 600))
