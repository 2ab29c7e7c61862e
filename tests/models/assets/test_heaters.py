"""Storage heaters, on days whose answers can be worked out by hand."""

import pytest
from pytest import approx

from tests.cases import result, study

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
