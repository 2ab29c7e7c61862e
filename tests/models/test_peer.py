"""Our exact solver's optimum for one horizon against PyPSA's."""

import numpy as np
import pytest
from pytest import approx

from benchmarks import peer
from models.control.predictive import Predictive
from models.plant.initial import initial_state
from models.signals.world import World
from tests.cases import case_of, study

GAP = 1e-4


def random_site(random):
    def unit():
        max_kw = random.uniform(200, 900)
        costs = {"fuel_cost_per_kwh": random.uniform(0.15, 0.4), "no_load_cost_per_h": random.uniform(0, 40)}
        costs |= {"start_cost": random.uniform(0, 80), "stop_cost": random.uniform(0, 15)}
        times = {"min_up_min": 60 * random.integers(1, 5), "min_down_min": 60 * random.integers(1, 4)}
        limits = {"max_kw": max_kw, "min_kw": random.uniform(0.1, 0.5) * max_kw, "initially_on": random.random() < 0.5}
        return costs | times | limits

    battery = {"energy_kwh": random.choice([0, 300, 1500]), "c_rate": random.uniform(0.2, 1)}
    battery |= {"charge_efficiency": random.uniform(0.8, 1), "discharge_efficiency": random.uniform(0.8, 1)}
    return {
        "generators": {f"g{k}": unit() for k in range(random.integers(2, 5))},
        "batteries": {"b": battery},
        "load": {"profile": random.uniform(300, 1100, 24)},
        "wind": {"profile": random.uniform(0, 800, 24)},
        "solar": {"profile": np.maximum(500 * np.sin((np.arange(24) - 6) / 12 * np.pi), 0)},
        "temperature": random.uniform(-20, 10, 24),
        "heating": {"homes": 40, "loss_kw_per_degc": 0.15},
        "ets": {"count": random.choice([0, 30]), "efficiency": 0.95},
    }


@pytest.mark.parametrize("seed", range(8))
def test_pypsa_finds_the_same_optimum(seed):
    """Each may be a gap above the true one, and ours breaks ties with 1e-4 for each kWh through the battery."""
    source = study(random_site(np.random.default_rng(seed)), ems={"solver": "exact", "mip_gap": GAP})
    case = case_of(source, **peer.SHARED)
    world, ours = World(case), Predictive(case)
    state, forecast = initial_state(case), next(world.forecasts())
    cost = ours.solver.solve(ours.ems.step(state, forecast)).cost
    assert cost == approx(peer.optimum(case, state, forecast, GAP), abs=GAP * cost + 0.6)
