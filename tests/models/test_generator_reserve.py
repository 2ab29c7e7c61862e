"""Spinning reserve on the generators alone, on days whose answers can be worked out by hand."""

import pytest
from pytest import approx

from sweep import InputError
from tests.cases import DIESEL, case_of, study
from tests.models.failures.sites import LOSSLESS, SPARE, WAYS, run

each_way = pytest.mark.parametrize("way", ["fast", "exact", "screened"])
PAIR = {"generators": {"diesel": DIESEL, "spare": SPARE}}


def day(site, way="fast", fraction=0.1, **overrides):
    source = study(site, ems={"generator_reserve_fraction": fraction}, simulation={"start": "stated"})
    return run(source, **WAYS[way] | overrides)[0]


@each_way
def test_a_second_unit_runs_only_while_the_first_lacks_the_headroom(way):
    """One unit of 1,000 kW can carry 1000 / 1.1 = 909 kW. At 920, 12 kW missing cost 36 an hour, and the spare 25."""
    found = day(PAIR | {"load": {"profile": [905] * 18 + [920] * 6}}, way)
    assert found.cost_fuel == approx(18 * (10 + 0.25 * 905) + 6 * (20 + 0.25 * 820 + 0.4 * 100))
    assert (found.reserve_kw, found.reserve_max_kw) == approx((90.875, 92))
    assert found.reserve_shortfall_kwh == found.fallbacks == 0


@each_way
def test_wind_adds_to_the_need_and_a_battery_holds_none_of_it(way):
    """The wind alone could carry the load, but a unit must spin with a tenth of 600 + 700 kW."""
    site = {"wind": {"profile": 700}, "batteries": {"bess": {"energy_kwh": 1000} | LOSSLESS}}
    assert day(site, way, 0).generator_hours == 0
    found = day(site, way)
    assert (found.generator_hours, found.reserve_kw, found.reserve_shortfall_kwh) == approx((24, 130, 0))


@each_way
def test_heaters_charge_only_as_far_as_the_reserve_on_their_own_draw_allows(way):
    """Their homes need 100 kW of the 1,005 at the peak. The rest is within the 909 kW that one unit can carry."""
    site = PAIR | {"temperature": -2, "heating": {"homes": 50, "loss_kw_per_degc": 0.1}, "ets": {"count": 50}}
    found = day(site | {"load": {"profile": [800] * 18 + [1005] * 2 + [800] * 4}}, way)
    assert found.generator_hours == 24 and found.reserve_shortfall_kwh == approx(0, abs=1e-6)
    assert found.reserve_kw == approx(0.1 * found.generator_kwh / 24)
    assert found.reserve_max_kw <= 1000 / 11 + 1e-6


@each_way
def test_what_cannot_be_held_is_reported_and_sheds_nothing(way):
    found = day({"load": {"profile": 950}}, way)
    assert (found.reserve_kw, found.reserve_shortfall_kwh, found.shed_kwh) == approx((50, 24 * 45, 0))


def test_at_a_price_above_shedding_the_load_gives_way_as_in_the_thesis():
    found = day({"load": {"profile": 950}}, ems__shortfall_cost_per_kwh=100)
    assert (found.shed_kwh, found.reserve_shortfall_kwh) == approx((24 * (950 - 1000 / 1.1), 0))


@pytest.mark.parametrize(
    ("more", "reserve_kw"),
    [({"ems__extra_reserve_kw": 40}, 60), ({"ems__extra_reserve_kw": 80}, 80), ({"ems__derating": 0.05}, 110)],
)
def test_it_shares_headroom_with_other_reserves_and_adds_to_derating(more, reserve_kw):
    assert day({}, **more).reserve_kw == approx(reserve_kw)


@each_way
def test_with_no_generator_all_of_it_is_missing(way):
    site = {"generators": {}, "grid": {"import_kw": 1000, "import_price": 0.2}}
    found = day(site, way)
    assert (found.reserve_shortfall_kwh, found.shed_kwh) == approx((24 * 60, 0))


@pytest.mark.parametrize("model", ["load_following", "day_ahead"])
def test_a_controller_that_cannot_hold_it_is_refused(model):
    with pytest.raises(InputError, match=r"cannot hold ems\.generator_reserve_fraction"):
        case_of(study(), ems__generator_reserve_fraction=0.1, ems__model=model)
