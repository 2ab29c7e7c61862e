"""Batteries, on days whose answers can be worked out by hand."""

from pytest import approx

from tests.cases import result, study
from tests.models.test_on_paper import IDEAL


def test_battery_shifts_spare_solar_with_its_losses():
    # 400 kWh of spare solar at noon is stored at 90 % and comes back at 90 %.
    battery = IDEAL | {"energy_kwh": 1000, "soc_initial": 0, "charge_efficiency": 0.9, "discharge_efficiency": 0.9}
    site = {"solar": {"profile": [0] * 12 + [700] + [0] * 11}, "batteries": {"b": battery}, "min_generators_on": 1}
    day = result(study(site))
    assert day.curtailed_kwh == approx(0, abs=1e-6)
    assert day.cost_total == approx(3840 - 0.25 * (300 + 400 * 0.81))


def test_running_a_store_down_earns_nothing():
    battery = IDEAL | {"energy_kwh": 4000, "soc_initial": 1}
    site = {"batteries": {"b": battery}, "min_generators_on": 1, "load": {"profile": [600] * 23 + [1500]}}
    day = result(study(site))
    assert day.cost_stored_energy >= 0.25 * 500 - 1e-6
    assert day.cost_total == approx(24 * 10 + 0.25 * (23 * 600 + 1500))


def test_ageing_of_one_discharge_is_half_a_cycle():
    battery = {"energy_kwh": 1000, "discharge_efficiency": 1, "ageing_coefficient": 1e-3, "ageing_exponent": 2}
    battery["soc_initial"] = 0.5
    site = {"batteries": {"b": battery}, "load": {"profile": [1000] * 23 + [1300]}}
    assert result(study(site)).cost_degradation == approx(0.5 * 300 * 1000 * 1e-3 * 0.3**2)
