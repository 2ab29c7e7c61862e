"""A screened year with a battery and hydrogen, beside PyPSA's optimum for the whole year at once.

    python benchmarks/long_storage.py [OUESSANT_STORAGE_STUDY]

Forecasts are perfect, and both have only what the other has: no reserve, no wear, and a generator with no minimum load
or cost of running idle, which makes PyPSA's year a linear program. Its stores end as they begin.
"""

import argparse
from pathlib import Path

import pandas as pd
import peer
import pypsa

import sweep
from models.simulation import simulate
from sweep.study.study import load_study

EXAMPLE = Path(sweep.__file__).parent / "examples" / "hydrogen.yaml"
TANK = "site.batteries.hydrogen.energy_kwh"
CERTAIN = {"forecast_error_std": 0, "fluctuation_std": 0}
YEAR = {
    "simulation": {"days": ["01-01"], "duration_days": 365, "detail": "screening", "start": "own_end"},
    "uncertainty": dict.fromkeys(("load", "wind", "solar"), CERTAIN),
    "ems": {"model": "basic", "epsilon_forecast": 0, "horizon": [{"steps": 24, "minutes": 60}]},
    "site.batteries.bess.ageing_coefficient": 0,
}
VILLAGE = {"site.generators.diesel": {"max_kw": 220, "min_kw": 0, "fuel_cost_per_kwh": 0.6}}
NO_GENERATOR = {"site.generators": {}, "site.fuel": None, "site.wind.capacity_kw": 1500}
HYDROGEN = {"charge_efficiency": 0.62, "discharge_efficiency": 0.5, "soc_min": 0, "soc_max": 1, "holds_reserve": False}
ISLAND = {
    "site.generators.diesel": {"max_kw": 1800, "min_kw": 0, "fuel_cost_per_kwh": 0.36},
    "site.batteries.hydrogen": HYDROGEN | {"charge_kw": 1200, "discharge_kw": 600, "ageing_coefficient": 0},
    "simulation.days": ["2016-01-01"],
}


def year_of(study, overrides):
    return next(load_study(study, YEAR | overrides).cases_at({})).job.case


def optimum(case):
    site, n = case.site, pypsa.Network()
    n.set_snapshots(range(case.steps))
    n.add("Carrier", "AC")
    n.add("Bus", "site", carrier="AC")

    def series(name):
        return pd.Series(case.profiles[name][: case.steps], n.snapshots)

    n.add("Load", "load", bus="site", p_set=series("load_kw"))
    for source in site.parts.sources:
        n.add("Generator", source.key, bus="site", p_nom=1, p_max_pu=series(source.profile))
    n.add("Generator", "shed", bus="site", p_nom=1e5, marginal_cost=site.shed_cost_per_kwh)
    for name, unit in site.fleet.items():
        n.add("Generator", name, bus="site", p_nom=unit.max_kw, marginal_cost=unit.fuel_cost_per_kwh)
    for name, store in site.bank.items():
        n.add("StorageUnit", name, bus="site", cyclic_state_of_charge=True, **peer.storage(store))
    how = {"io_api": "direct", "include_objective_constant": False, "log_to_console": False}
    status, _ = n.optimize(solver_name="highs", solver_options={"threads": 1, "output_flag": False}, **how)
    assert status == "ok"
    return float(n.objective)


def sites(island):
    yield "Village", EXAMPLE, VILLAGE, (10_000, 100_000)
    yield "Village, no generator", EXAMPLE, NO_GENERATOR, (40_000,)
    if island:
        yield "Ouessant", island, ISLAND, (300_000, 1_000_000)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("island", nargs="?", type=Path)
    print("| Site | Tank (kWh) | Our cost | PyPSA's | Over | Our saving | PyPSA's | Of our cost, for stored energy |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name, study, overrides, tanks_kwh in sites(parser.parse_args().island):
        for tank_kwh in (0, *tanks_kwh):
            case = year_of(study, overrides | {TANK: tank_kwh})
            score, best = simulate(case, traced=False)[0], optimum(case)
            if not tank_kwh:
                without = score.cost_total, best
            cells = [f"{one:,.0f}" for one in (tank_kwh, score.cost_total, best)] + [
                f"{score.cost_total / best - 1:.1%}"
            ]
            cells += [
                f"{one:,.0f}" for one in (without[0] - score.cost_total, without[1] - best, score.cost_stored_energy)
            ]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
