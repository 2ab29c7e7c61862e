"""Generators, turbines and rivers in their own terms, against figures worked out on paper."""

import pytest
from pytest import approx

import sweep
from sweep.errors import InputError
from sweep.study.study import load_study
from tests.analyses.test_sizing import flat_sun
from tests.cases import DIESEL, case_of, result, study
from tests.running import in_this_process as command
from tests.running import write_study

SHEET = {"max_kw": 200, "min_kw": 50, "fuel_litres_per_h": {"25%": 18, "50%": 30, "100%": 54}}
"""6 litres an hour, and 0.24 for each kWh."""
RATING = "site.generators.diesel.max_kw"
FARM = {"turbines": 3, "power_curve": {4: 0, 12: 80, 25: 80}, "speed": 8}


def village(**unit):
    return {"generators": {"diesel": SHEET | unit}, "load": {"profile": 150}, "fuel": {"price_per_litre": 1.5}}


def test_a_days_litres_and_tonnes():
    day = result(study(village()))
    assert (day.cost_fuel, day.emissions_t) == approx((24 * 42 * 1.5, 24 * 42 * 2.68e-3))


@pytest.mark.usefixtures("no_ray")
def test_litres_from_a_datasheet_follow_the_rating_through_a_sizing(tmp_path):
    """At 150 kW the 200 kW unit burns 6 + 36 litres an hour, and one of 300 kW burns 9 + 36."""
    prices = {"generators": {"diesel": {"capital_per_kw": 500}}}
    sizing = sweep.size(flat_sun([], prices, village(), grid={RATING: [200, 300]}), tmp_path)
    litres = {design.parameters[RATING]: design.diesel_litres for design in sizing.designs}
    assert litres == approx({200: 8760 * 42, 300: 8760 * 45})
    assert case_of(study(village()), **{RATING: 300}).site.generators["diesel"].min_kw == 75


def test_gallons_and_a_bent_curve():
    """2 + 4 x + 8 x^2 gallons an hour at a share x of the rating."""
    source = study(village(fuel_litres_per_h=None, fuel_gallons_per_h={0.25: 3.5, "50 %": 6, 1: 14}))
    curve = case_of(source, **{RATING: 400}).site.generators["diesel"].fuel
    assert curve.per_h(300) == approx(2 * 9.5 * 3.785411784 * 1.5)


def test_check_shows_the_fits_error(tmp_path):
    """The best line through 20, 40 and 50, by relative squares, is 10.38 + 43.68 x, and so 32.2 at half load."""
    path = write_study(tmp_path, study(village(fuel_litres_per_h={"25%": 20, "50%": 40, "100%": 50})))
    assert "largest error is 19.5%, at 50% load" in " ".join(command("check", path).out.split())


@pytest.mark.parametrize(
    ("site", "message"),
    [
        (village() | {"fuel": None}, "add site.fuel.price_per_litre"),
        (village(fuel_cost_per_kwh=0.3), "remove fuel_cost_per_kwh"),
        (village(max_kw=0), "add datasheet_kw"),
        (village(fuel_litres_per_h={25: 18, 50: 30}), "write it as 25%"),
        (village() | {"generators": {"a": SHEET, "b": DIESEL}}, "add site.fuel.curve_price_per_litre"),
        ({"wind": FARM | {"capacity_kw": 100}}, "only one of turbines and capacity_kw"),
        (village(power_kw=1), "Did you mean 'max_kw'"),
        (village(fuel_curve=1), "Did you mean 'fuel_litres_per_h'"),
        ({"solar": {"profile": 1, "size_mw": 1}}, r"Did you mean 'capacity_kw'\? Its unit: kW"),
        ({"batteries": {"b": {"capacity_kwh": 1}}}, "Did you mean 'energy_kwh'"),
        ({"solar": {"profile": 1, "capex": 1}}, "`economics`"),
    ],
)
def test_what_is_refused(site, message):
    with pytest.raises(InputError, match=message):
        load_study(study(site))


@pytest.mark.parametrize(
    ("air", "site", "density"),
    [({}, {}, 1.225), ({"elevation_m": 2000}, {}, 1.0065), ({}, {"temperature": -25}, 1.4224)],
)
def test_turbines_in_thin_and_in_cold_air(air, site, density):
    """The densities are those of the standard atmosphere's tables."""
    wind_kw = case_of(study({"wind": FARM | air} | site)).profiles.wind_kw
    assert wind_kw == approx(3 * 10 * (8 * (density / 1.225) ** (1 / 3) - 4), rel=1e-4)


def test_a_named_turbine_passes_its_rating_and_runs_past_its_test():
    pytest.importorskip("turbine_models")
    wind = {"turbines": 2, "model": "Bergey Excel 15", "speed": {"values": [20], "height_m": 18}}
    assert case_of(study({"wind": wind})).site.wind.capacity_kw == approx(31.2)
    assert result(study({"wind": wind})).wind_kwh == approx(24 * 2 * 19.687)


def test_a_river_from_a_gauges_daily_means(tmp_path):
    path = tmp_path / "river.csv"
    path.write_text("date,Flow (m³/s)\n2020-05-01,0.6\n2020-05-02,5\n2020-05-03,0.15\n2020-05-04,1\n", "utf-8")
    hydro = {"flow": {"file": str(path)}, "head_m": 40, "residual_flow_m3_s": 0.1, "min_flow_fraction": 0.1}
    source = study({"hydro": hydro | {"capacity_kw": 200}}, simulation={"duration_days": 3})
    assert result(source).hydro_kwh == approx(24 * (9.81 * 40 * 0.7 * 0.5 + 200 + 0))
