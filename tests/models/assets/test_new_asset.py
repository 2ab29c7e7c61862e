"""The recipe for a new asset is true: `pump/` follows it, and is swept, sized and reported with no other change.

The site's keys are put together once, when they are first imported. So the studies are run in a new process, which
lists the pump before that.
"""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from unittest.mock import patch

import pytest
from pytest import approx

TANK = "site.pump.tank_kwh"


def list_the_pump():
    from models.assets.registry import ASSETS
    from tests.models.assets.pump.asset import Pumps

    ASSETS.append(Pumps())


def village(site=None, **sections):
    """A diesel at 0.25 a kWh serves 100 kW and a pump of 20 kW, but for six hours in which 180 kW of solar are spare.

    A day costs 18 * 120 * 0.25 = 540, and each kWh of tank saves 0.25 of that.
    """
    from tests.cases import study

    own = {
        "generators": {"diesel": {"max_kw": 500, "fuel_cost_per_kwh": 0.25}},
        "load": {"profile": 100},
        "solar": {"profile": [0] * 10 + [300] * 6 + [0] * 8},
        "pump": {"power_kw": 200, "need_kw": 20},
    }
    return study(own | (site or {}), **sections)


def call(command, *arguments):
    """Run a function of the public API, with its cases in this process."""
    import sweep
    from workers.pool import InProcess

    with patch("sweep.engine.session.RayPool", lambda *_: nullcontext(InProcess())):
        return getattr(sweep, command)(*arguments)


def swept(folder, site, settings):
    source = village(site, sweep={"grid": {TANK: [0, 100, 300]} | {key: [value] for key, value in settings.items()}})
    return call("run", source, folder).cases.sort_values(TANK).to_dict("list")


def sized(folder):
    economics = {"years": 10, "discount_rate": 0, "pump": {"capital_per_kwh": 500, "life_years": 10}}
    size = {"grid": {TANK: [100, 300]}, "weights": {"01-01": 1, "07-01": 1}, "security_level": None}
    sizing = call("size", village(economics=economics, size=size), folder)
    costs = {design.parameters[TANK]: design.net_present_cost for design in sizing.designs}
    return costs, sizing.answer, call("report", folder).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def with_the_pump():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), list_the_pump) as process:
        yield lambda function, *arguments: process.submit(function, *arguments).result()


@pytest.mark.parametrize("detail", ["full", "screening"])
@pytest.mark.parametrize("model", ["regulation", "load_following"])
def test_a_sweep_of_the_tank_on_paper(with_the_pump, tmp_path, model, detail):
    rows = with_the_pump(swept, tmp_path, None, {"ems.model": model, "simulation.detail": detail})
    assert rows["cost_total"] == approx([540, 515, 465])
    assert rows["curtailed_kwh"] == approx([1080, 980, 780])
    assert rows["pumped_kwh"][0] == 0
    for pumped_kwh, tank_kwh in zip(rows["pumped_kwh"][1:], (100, 300), strict=True):
        assert pumped_kwh == approx(24 * 20, abs=tank_kwh)  # The day may end with more or less in the tank.


def test_the_day_ahead_model_uses_the_tank_until_midnight(with_the_pump, tmp_path):
    """The eight hours after sunset need 160 kWh."""
    rows = with_the_pump(swept, tmp_path, None, {"ems.model": "day_ahead"})
    assert rows["cost_total"] == approx([540, 515, 500])


@pytest.mark.parametrize("detail", ["full", "screening"])
def test_the_tank_and_storage_heaters_each_keep_their_own_energy(with_the_pump, tmp_path, detail):
    """The heaters hold another 40 kWh, and their homes need 20 kW."""
    heated = {"temperature": -2, "heating": {"homes": 10, "loss_kw_per_degc": 0.1}}
    heaters = {"ets": {"count": 10, "unit_kwh": 4, "loss_per_h": 0, "soc_initial": 0}}
    rows = with_the_pump(swept, tmp_path, heated | heaters, {"simulation.detail": detail, "simulation.start": "stated"})
    assert rows["cost_total"] == approx([530, 505, 455])
    assert rows["ets_heat_kwh"] == approx([480] * 3)


def test_a_sizing_prices_the_tank_and_its_report_names_it(with_the_pump, tmp_path):
    costs, answer, page = with_the_pump(sized, tmp_path)
    assert costs == approx({0: 3650 * 540, 100: 3650 * 515 + 50_000, 300: 3650 * 465 + 150_000})
    assert answer.startswith("Add 300 kWh of water tank.")
    assert "Water tank" in page and "Load without the pump" in page
