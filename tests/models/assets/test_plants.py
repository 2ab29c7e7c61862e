"""Several plants of a kind."""

import pytest
from pytest import approx

import sweep
from tests.analyses.test_sizing import flat_sun
from tests.cases import result, scored, study

SUN = {"profile": {"values": [0.2], "unit": "pu"}}


def test_two_halves_are_as_secure_and_as_dear_as_the_whole():
    wind, ems = {"profile": {"values": [0.5], "unit": "pu"}}, {"horizon": [{"steps": 4, "minutes": 60}]}
    half = wind | {"capacity_kw": 250}
    sites = {"wind": wind | {"capacity_kw": 500}}, {"wind_plants": {"a": half, "b": half}}
    whole, halves = (result(study(site, ems=ems, uncertainty={})) for site in sites)
    assert whole.lhp > 0
    for column in ("lhp", "reserve_kw", "cost_total", "wind_kwh"):
        assert getattr(halves, column) == approx(getattr(whole, column), rel=0.02)


def test_a_plant_is_tripped_and_maintained_by_name():
    site = {"solar_plants": {"roof": SUN | {"capacity_kw": 500}}, "hydro": {"profile": 50}}
    site["maintenance"] = {"hydro": {"hours": "00:00-04:00"}}
    day = scored(study(site, simulation={"trips": [{"unit": "roof", "at": "18:00"}]}))
    assert (day.solar_kwh, day.by_unit["solar_plants.roof.kwh"], day.hydro_kwh) == approx((1800, 1800, 1000))


@pytest.mark.usefixtures("no_ray")
def test_named_plants_are_sized_and_reported(tmp_path):
    """Each kW that is supplied all year saves 8,760 * 0.25 = 2,190, for ten years."""
    wind = {"turbines": 0, "power_curve": {4: 0, 12: 80, 25: 80}, "speed": 8}
    site = {"wind_plants": {"ridge": wind}, "hydro": {"capacity_kw": 0, "profile": 50}}
    price = {"capital_per_kw": 1000, "life_years": 10}
    points = [{"site.wind_plants.ridge.turbines": 2, "site.hydro.capacity_kw": 30}]
    source = flat_sun([], {"wind_plants": {"ridge": price}, "hydro": price}, site, grid={}, points=points)
    best = sweep.size(source, tmp_path).best
    assert (best.capital, best.saving) == approx((190_000, 21_900 * 110 - 190_000))
    page = sweep.report(tmp_path).read_text(encoding="utf-8")
    assert "160 kW of wind (ridge)" in page and "Wind plants" in page
