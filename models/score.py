"""A case's result, from what the plant delivered and never from the optimiser's objective."""

from collections.abc import Callable, Sequence
from statistics import fmean

import numpy as np

from models.case import Case
from models.mpc import StepRecord
from models.plant.ageing import life_used
from models.plant.homes import track
from models.plant.switching import switching
from models.plant.tie import bill
from models.result import Score
from models.stored_energy import cost_of_stored_energy

_OVER_STEPS: dict[str, Callable[[list[float]], float]] = {
    "frequency_min_hz": min,
    "frequency_max_hz": max,
    "rocof_max_hz_per_s": max,
    "frequency_estimate_error_hz": fmean,
}
"""The other measures of frequency are summed."""


def score(case: Case, steps: Sequence[StepRecord]) -> Score:
    site, hours = case.site, case.ems.step_min / 60

    def total(name: str) -> float:
        return hours * float(np.sum([getattr(step.delivery, name) for step in steps]))

    on = np.array([step.after.generator_on for step in steps])
    switches = [switching(unit, on[:, k], case.ems.step_min) for k, unit in enumerate(site.fleet.values())]
    worn, firmness = _life_used(case, steps), _firmness(case, steps)
    penalty = case.ems.firming.penalty_per_kwh * firmness.get("commitment_shortfall_kwh", 0)
    costs = {
        "cost_fuel": total("fuel_cost_per_h"),
        "cost_start_stop": float(sum(one.cost for one in switches)),
        "cost_degradation": float(sum(site.bank[name].replacement_cost * used for name, used in worn.items())),
        "cost_shed": site.shed_cost_per_kwh * total("shed_kw"),
        "cost_curtailment": site.curtailment_cost_per_kwh * total("curtailed_kw"),
        "cost_stored_energy": cost_of_stored_energy(case, steps),
        "cost_grid": _bill(case, steps) + penalty,
    }
    emissions_kg = total("emissions_kg_per_h") + sum(one.emissions_kg for one in switches)
    emissions_kg += site.grid.emissions_kg_per_kwh * total("import_kw") if site.grid else 0
    return Score(
        cost_total=sum(costs.values()),
        **costs,
        lhp=float(np.mean([step.delivery.limit_hit for step in steps])),
        load_kwh=total("load_kw"),
        generator_kwh=total("generator_kw"),
        renewable_kwh=total("wind_kw") + total("solar_kw"),
        wind_kwh=total("wind_kw"),
        solar_kwh=total("solar_kw"),
        curtailed_kwh=total("curtailed_kw"),
        emergency_curtailed_kwh=total("emergency_curtailed_kw"),
        shed_kwh=total("shed_kw"),
        emergency_shed_kwh=total("emergency_shed_kw"),
        import_kwh=total("import_kw"),
        export_kwh=total("export_kw"),
        emissions_t=emissions_kg / 1000,
        peak_kw=max(step.delivery.load_kw for step in steps),
        shifted_kwh=hours * sum(max(-step.orders.shift_kw, 0) for step in steps),
        deferred_kwh=hours * sum(max(-step.orders.smart_kw, 0) for step in steps),
        dumped_kwh=total("dump_kw"),
        battery_charge_kwh=total("charge_kw"),
        battery_discharge_kwh=total("discharge_kw"),
        ets_charge_kwh=total("ets_kw"),
        ets_heat_kwh=hours * float(sum(step.forecast.ets_heat_kw[0] for step in steps)),
        tcl_kwh=total("tcl_kw"),
        reserve_shortfall_kwh=hours * sum(step.orders.reserve_shortfall_kw for step in steps),
        generator_hours=hours * int(on.sum()),
        starts=sum(one.starts for one in switches),
        fallbacks=sum(step.fallbacks for step in steps),
        by_unit={f"generators.{name}.hours": hours * int(on[:, k].sum()) for k, name in enumerate(site.fleet)}
        | {f"batteries.{name}.life_used": used for name, used in worn.items()},
        **firmness,
        **_frequency(steps),
        **_network(case, steps),
        **_tracking(case, steps),
    )


def _bill(case: Case, steps: Sequence[StepRecord]) -> float:
    flows_kw = np.array([(step.delivery.import_kw, step.delivery.export_kw) for step in steps]).T
    return bill(case, *flows_kw) if case.site.grid else 0.0


def _firmness(case: Case, steps: Sequence[StepRecord]) -> dict[str, float]:
    """The shortfall is against each step's target. Delivering more at another time does not cancel it."""
    owed = [(firm.level_kw, firm.target_kw, step.delivery.export_kw) for step in steps if (firm := step.orders.firm)]
    if not owed:
        return {}
    (level_kw, target_kw, export_kw), hours = np.array(owed).T, case.ems.step_min / 60
    changes = np.abs(np.diff(level_kw, prepend=level_kw[0])) > 1e-3
    changes[:: case.steps_a_day] = False
    return {
        "committed_kwh": hours * float(level_kw.sum()),
        "commitment_shortfall_kwh": hours * float(np.maximum(target_kw - export_kw, 0).round(4).sum()),
        "level_changes": float(changes.sum()),
    }


def _frequency(steps: Sequence[StepRecord]) -> dict[str, float]:
    excursions = [vars(step.delivery.excursions) for step in steps if step.delivery.excursions]
    names = excursions[0] if excursions else ()
    return {name: float(_OVER_STEPS.get(name, sum)([one[name] for one in excursions])) for name in names}


def _network(case: Case, steps: Sequence[StepRecord]) -> dict[str, float]:
    flows, hours = [step.delivery.flow for step in steps if step.delivery.flow], case.ems.step_min / 60
    if not flows:
        return {}
    setpoints = [step.orders.setpoints for step in steps if step.orders.setpoints]
    return {
        "losses_kwh": hours * sum(flow.losses_kw for flow in flows),
        "voltage_min_pu": min(float(flow.voltage_pu.min()) for flow in flows),
        "voltage_max_pu": max(float(flow.voltage_pu.max()) for flow in flows),
        "line_loading_max": max(float(flow.loading.max(initial=0)) for flow in flows),
        "active_error_max": max(abs(flow.active_error) for flow in flows),
        "reactive_error_max": max(abs(flow.reactive_error) for flow in flows),
        "reactive_shortfall_kvarh": hours * float(sum(one.shortfall_kvar for one in setpoints)),
        "forced_commitments": float(sum(one.forced for one in setpoints)),
    }


def _tracking(case: Case, steps: Sequence[StepRecord]) -> dict[str, float]:
    seconds_kw = [step.delivery.tcl_seconds_kw for step in steps if step.delivery.tcl_seconds_kw is not None]
    if not (seconds_kw and case.site.tcl.homes):
        return {}
    found = track(case, seconds_kw)
    return {"tcl_tracking_error_kw": found.error_kw, "tcl_outside_deadband_degc": found.outside_degc}


def _life_used(case: Case, steps: Sequence[StepRecord]) -> dict[str, float]:
    used = {}
    for k, (name, battery) in enumerate(case.site.bank.items()):
        path_kwh = np.concatenate([[battery.initial_kwh], *(step.delivery.battery_path_kwh[k] for step in steps)])
        used[name] = float(life_used(battery, path_kwh))
    return used
