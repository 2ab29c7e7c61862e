"""The heat loop, against sums on paper. Heat from oil costs 1.6 / (10 x 0.8) = 0.2 a kWh."""

import pytest
from pytest import approx

import sweep
from tests.cases import DIESEL, case_of, result, scored, study

LOOP = {"base_kw": 500, "price_per_litre": 1.6}
WAYS = {
    "fast": {},
    "exact": {"ems__solver": "exact", "ems__horizon": [{"steps": 3, "minutes": 60}]},
    "screened": {"simulation__detail": "screening"},
    "rule": {"ems__model": "load_following"},
    "day-ahead": {"ems__model": "day_ahead"},
}
every_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)


def heated(wind_kw=0, recovery_kw=1000, boiler_kw=0, **site):
    sizes = {"heat_recovery": {"max_kw": recovery_kw}, "electric_boiler": {"max_kw": boiler_kw, "efficiency": 1}}
    return study({"heat_loop": LOOP, "wind": {"profile": wind_kw}, "min_generators_on": 1} | sizes | site)


@every_way
@pytest.mark.parametrize(("recovery_kw", "saving_per_kwh"), [(0, 0.25), (1000, 0.25 - 0.6 * 0.2)])
def test_a_wind_turbine_saves_less_where_heat_is_recovered(way, recovery_kw, saving_per_kwh):
    without, with_wind = (scored(heated(wind_kw, recovery_kw), **way).cost_total for wind_kw in (0, 200))
    assert without - with_wind == approx(24 * 200 * saving_per_kwh)


def test_heat_litres_and_tonnes():
    found, bare = result(heated()), result(study())
    assert (found.heat_kwh, found.heat_recovered_kwh) == approx((24 * 500, 24 * 360))
    assert found.boiler_litres == approx(24 * 140 / 8)
    assert found.emissions_t - bare.emissions_t == approx(420 * 2.68 / 1000)


def test_recovery_is_limited_by_the_exchanger_the_need_and_the_piping():
    assert result(heated(recovery_kw=100)).heat_recovered_kwh == approx(2400)
    cold = {"heat_loop": LOOP | {"base_kw": 20, "loss_kw_per_degc": 5}, "temperature": [8] * 12 + [25] * 12}
    assert result(heated(**cold)).heat_recovered_kwh == approx(12 * 70 + 12 * 20)
    units = {"diesel": DIESEL, "idle": DIESEL | {"fuel_cost_per_kwh": 1, "initially_on": False}}
    assert result(heated(generators=units), site__heat_recovery__generators="idle").heat_recovered_kwh == 0


@every_way
def test_surplus_wind_goes_to_the_electric_boiler(way):
    """The diesel is at its least, 300 kW, and gives 180 kW of heat. Of 400 kW of spare wind, the boiler takes 250."""
    found = scored(heated(700, boiler_kw=250), **way)
    assert (found.heat_electric_kwh, found.boiler_litres) == approx((24 * 250, 24 * 70 / 8))


@pytest.mark.parametrize("way", ["fast", "screened"])
def test_the_plan_makes_no_more_electric_heat_than_is_needed(way):
    assert scored(heated(900, boiler_kw=500), **WAYS[way]).electric_boiler_kwh == approx(24 * 320)


@pytest.mark.parametrize("way", ["fast", "exact", "screened"])
def test_the_plan_runs_a_dearer_unit_whose_heat_is_worth_the_difference(way):
    units = {"diesel": DIESEL, "piped": DIESEL | {"fuel_cost_per_kwh": 0.3, "initially_on": False}}
    found = scored(heated(generators=units), site__heat_recovery__generators="piped", **WAYS[way])
    assert found.cost_total == approx(24 * (10 + 0.3 * 600 + 0.2 * 140))


def test_the_electric_boiler_is_cut_before_any_load_is_shed():
    site = heated(700, boiler_kw=400, generators={"diesel": DIESEL | {"max_kw": 300}}, heat_recovery={"max_kw": 0})
    found = result(site, uncertainty__wind__fluctuation_std=0.1, ems__epsilon_regulation=0)
    assert found.shed_kwh == approx(0, abs=1e-6) and found.electric_boiler_kwh < 24 * 390


def test_a_sizing_counts_the_boilers_oil_in_its_litres_and_tonnes(tmp_path, no_ray):
    site = heated(recovery_kw=0, fuel={"curve_price_per_litre": 1})
    site["economics"] = {"heat_recovery": {"capital_per_kw": 100}}
    site["size"] = {"grid": {"site.heat_recovery.max_kw": [400]}, "security_level": None, "full_detail": "none"}
    best, today = sweep.size(site, tmp_path, overrides={"ems.model": "load_following"}).designs
    assert (today.diesel_litres, best.diesel_litres) == approx((8760 * (160 + 500 / 8), 8760 * (160 + 140 / 8)))
    assert (best.emissions_t, best.capital) == approx((best.diesel_litres * 2.68 / 1000, 40_000))
    assert best.label == "add 400 kW of heat recovery"


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"site__heat_loop": None}, "add site.heat_loop"),
        ({"site__heat_recovery": {"heat_kw_per_kw": 0.7}}, "give its max_kw"),
        ({"site__heat_recovery__generators": "big"}, "choose from: diesel"),
        ({"site__heat_loop__loss_kw_per_degc": 3}, "add site.temperature"),
    ],
)
def test_bad_input_is_refused(overrides, message):
    with pytest.raises(sweep.InputError, match=message):
        case_of(heated(), **overrides)
