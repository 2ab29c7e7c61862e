"""One horizon in PyPSA, on the features that both have: no reserves, ageing, leak of heat or ramp limits.

PyPSA has ramp limits, but ours leave a start and a stop free, which its rows cannot say.
"""

import logging

import numpy as np
import pandas as pd
import pypsa

from models.timeline import Timeline

SHARED = {"ems.model": "basic", "ems.epsilon_forecast": 0, "site.ets.loss_per_h": 0}
SHARED |= {"ems.horizon_end": "initial_charge", "simulation.start": "stated"}
"""Overrides that leave our model with only those features, at a site with no ramp limits."""

pypsa.options.api.legacy_string_dtype = False
pypsa.options.general.allow_network_requests = False
for name in ("pypsa", "linopy"):
    logging.getLogger(name).setLevel(logging.ERROR)


def network(case, state, forecast):
    """PyPSA counts minimum times in steps, so they are ours only where the steps are all of one length."""
    site, timeline, n = case.site, Timeline.of(case.ems), pypsa.Network()
    n.set_snapshots(range(len(timeline)))
    n.snapshot_weightings = pd.DataFrame(dict.fromkeys(n.snapshot_weightings, timeline.hours), n.snapshots)
    n.add("Carrier", "AC")
    n.add("Bus", "site", carrier="AC")

    def series(values):
        return pd.Series(values, n.snapshots)

    n.add("Load", "load", bus="site", p_set=series(forecast.load_kw))
    for source, available_kw in zip(site.parts.sources, forecast.source_kw, strict=True):
        n.add("Generator", source.key, bus="site", p_nom=1, p_max_pu=series(available_kw))
    n.add("Generator", "shed", bus="site", p_nom=1e5, marginal_cost=site.shed_cost_per_kwh)
    n.add("Generator", "dump", bus="site", p_nom=1e5, sign=-1, marginal_cost=1.05 * site.shed_cost_per_kwh / 4)
    for k, (name, unit) in enumerate(site.fleet.items()):
        on, locked = bool(state.unit_on[k]), steps_of(state.unit_locked_min[k], timeline)
        up, down = steps_of(unit.min_up_min, timeline), steps_of(unit.min_down_min, timeline)
        costs = {"marginal_cost": unit.fuel_cost_per_kwh, "stand_by_cost": unit.no_load_cost_per_h}
        costs |= {"start_up_cost": unit.start_cost, "shut_down_cost": unit.stop_cost}
        times = {"min_up_time": up, "up_time_before": on * max(up - locked, 1)}
        times |= {"min_down_time": down, "down_time_before": (not on) * max(down - locked, 1)}
        limits = {"p_nom": unit.max_kw, "p_min_pu": unit.min_kw / unit.max_kw}
        n.add("Generator", name, bus="site", committable=True, **costs, **times, **limits)
    for k, (name, battery) in enumerate(site.bank.items()):
        n.add("StorageUnit", name, bus="site", state_of_charge_initial=state.store_kwh[k].sum(), **storage(battery))
    if site.ets.installed:
        n.add("Bus", "heat", carrier="AC")
        n.add("Load", "heat", bus="heat", p_set=series(forecast.need_kw[0]))
        n.add("Link", "ets", bus0="site", bus1="heat", p_nom=site.ets.power_kw, efficiency=site.ets.efficiency)
        n.add("Store", "bricks", bus="heat", e_nom=site.ets.capacity_kwh, e_initial=state.buffer_kwh[0])
    return n


def storage(battery):
    """A store's ratings and losses, as those of a `StorageUnit`."""
    kw = battery.max_discharge_kw
    return {
        "p_nom": kw,
        "p_min_pu": -battery.max_charge_kw / kw,
        "max_hours": battery.usable_kwh / kw,
        "efficiency_store": battery.charge_efficiency,
        "efficiency_dispatch": battery.discharge_efficiency,
        "standing_loss": 1 - (1 - battery.self_discharge_per_day) ** (1 / 24),
    }


def steps_of(minutes, timeline):
    return int(np.sum(timeline.begin_min < minutes))


def optimum(case, state, forecast, gap):
    def batteries_end_no_emptier(n, snapshots):
        for name, battery in case.site.bank.items():
            stored = n.model["StorageUnit-state_of_charge"].sel(snapshot=snapshots[-1], name=name)
            n.model.add_constraints(stored >= battery.initial_kwh, name=f"end-{name}")

    n = network(case, state, forecast)
    options = {"mip_rel_gap": gap, "threads": 1, "output_flag": False}
    how = {"io_api": "direct", "include_objective_constant": False, "log_to_console": False}
    status, _ = n.optimize(
        solver_name="highs", solver_options=options, extra_functionality=batteries_end_no_emptier, **how
    )
    assert status == "ok"
    return float(n.objective)
