"""Storage heaters, on days whose answers can be worked out by hand."""

import pytest
from pytest import approx

from tests.cases import case_of, result, scored, study

HEATED = {"temperature": -2, "heating": {"homes": 50, "loss_kw_per_degc": 0.1, "setpoint_degc": 18}}  # 100 kW


@pytest.mark.parametrize("ets", [{"count": 0}, {"count": 20}, {"count": 50}, {"count": 50, "unit_kw": 1}])
@pytest.mark.parametrize("included", [True, False])
def test_ets_moves_heat_and_adds_none(ets, included):
    day = result(study(HEATED | {"ets": ets}), site__heating__included_in_load=included)
    assert day.cost_total == approx(24 * (0.25 * (600 if included else 700) + 10))
    assert day.ets_heat_kwh == approx(24 * 2 * ets["count"])


def test_ets_carries_heating_through_a_peak():
    site = HEATED | {"load": {"profile": [600] * 18 + [1080] * 2 + [600] * 4}}
    assert result(study(site)).shed_kwh == approx(160)
    assert result(study(site), site__ets__count=40).shed_kwh == approx(0, abs=1e-6)


def test_heat_stored_in_summer_is_worth_nothing():
    site = HEATED | {
        "temperature": 25,
        "ets": {"count": 50, "soc_initial": 0},
        "wind": {"profile": 900},
        "curtailment_cost_per_kwh": 0.01,
    }
    day = result(study(site), ems__horizon=[{"steps": 1, "minutes": 60}])
    assert day.ets_charge_kwh > 1000
    assert day.cost_stored_energy == 0


SUMMER = HEATED | {"temperature": 25, "wind": {"profile": 2000}, "curtailment_cost_per_kwh": 0.01}


@pytest.mark.parametrize(("price", "charge_kw"), [(0, 540), (0.09, 540), (0.11, 0)])
def test_heaters_take_a_surplus_only_while_its_leak_costs_less_than_curtailing(price, charge_kw):
    """A kWh stored saves 0.01, and a tenth of it leaks in the plan's second hour: they break even at 0.1."""
    ets = {"count": 50, "unit_kwh": 1000, "soc_initial": 0, "loss_per_h": 0.1, "loss_cost_per_kwh": price}
    day = result(study(SUMMER | {"ets": ets}), ems__horizon=[{"steps": 2, "minutes": 60}])
    assert day.ets_charge_kwh == approx(24 * charge_kw, abs=1e-3)
    assert day.cost_total == approx(24 * 0.01 * (2000 - 600 - charge_kw))


@pytest.mark.parametrize("model", ["regulation", "day_ahead"])
def test_a_leak_that_warms_the_home_has_no_price(model):
    site = HEATED | {"load": {"profile": [600] * 18 + [1080] * 2 + [600] * 4}}
    site["ets"] = {"count": 40, "soc_initial": 0, "loss_cost_per_kwh": 1e5}
    day = scored(study(site, ems={"model": model, "spinning_reserve": {"load": 0}}))
    assert day.shed_kwh == approx(0, abs=1e-6)


def test_the_price_of_the_leak_is_money():
    site = case_of(study(HEATED | {"ets": {"count": 1, "loss_cost_per_kwh": 500}})).site
    assert site.in_money_of(1000).ets.loss_cost_per_kwh == 0.5
