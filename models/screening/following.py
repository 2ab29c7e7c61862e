"""Carrying out a plan over the EMS's own steps, with no new plan between them.

The EMS would make up at each step for what the stores have strayed, and for how the step's means differ from those of
the longer step that was planned. Here the cheapest remedies do so first, and reserve is given up before any load.
"""

import numpy as np

from models.arrays import Floats, compiled, inlined
from models.plant.equipment import Equipment
from models.plant.ets import drawing_limits_kw
from models.records import Conditions, Dispatch, Schedule, State

_ETS, _USED, _SHED, _DUMP, _TIE, _OTHERS = 0, 1, 2, 3, 4, 5
"""The rows that follow the units' among the things that can move. Each is power into the bus."""
_NOW, _LOW, _HIGH, _LOWEST, _HIGHEST = range(5)
"""The columns: the set-point, its limits with the planned reserves kept, and its limits without."""
_NOTHING = 0.01
"""Of the most that a battery is planned to hold."""


@compiled
def following(plant: Equipment, plan: Schedule, t: int, done: float, state: State, now: Conditions) -> Dispatch:
    """The orders for an EMS step that begins when the share `done` of the plan's step `t` has gone by."""
    hours, generators, units = plant.step_min / 60, len(state.generator_on), len(plant.max_kw)
    kw = np.empty((units + _OTHERS, 5))
    for g in range(generators):
        low_kw, high_kw = plan.generator_on[t, g] * plant.min_kw[g], plan.generator_on[t, g] * plant.max_kw[g]
        _set(
            kw, g, plan.unit_kw[t, g], low_kw + plan.kept_kw[t, 1, g], high_kw - plan.kept_kw[t, 0, g], low_kw, high_kw
        )
    for b in range(units - generators):
        u, stored_kwh = generators + b, state.battery_kwh[b].sum()
        empty_kw = stored_kwh * plant.discharge_efficiency[b] / hours
        fill_kw = (stored_kwh - plant.usable_kwh[b]) / plant.charge_efficiency[b] / hours
        lowest_kw, highest_kw = max(plant.min_kw[u], fill_kw), min(plant.max_kw[u], empty_kw)
        low_kw = max(plant.min_kw[u] + plan.kept_kw[t, 1, u], fill_kw + plan.backed_kw[t, 1, u])
        high_kw = min(plant.max_kw[u] - plan.kept_kw[t, 0, u], empty_kw - plan.backed_kw[t, 0, u])
        ahead_kwh = stored_kwh - _on_the_way(plan.battery_kwh[:, b], t, done)
        _set(kw, u, plan.unit_kw[t, u] + ahead_kwh / hours, low_kw, high_kw, lowest_kw, highest_kw)
    least_kw, most_kw = drawing_limits_kw(plant.heaters, state.ets_kwh, now.ets_heat_kw, hours)
    ahead_kw = (state.ets_kwh - _on_the_way(plan.ets_kwh, t, done)) / hours
    _set(kw, units + _ETS, ahead_kw - plan.ets_kw[t], -most_kw, -least_kw, -most_kw, -least_kw)
    wind_kw, solar_kw = plan.wind_share[t] * now.wind_kw, plan.solar_share[t] * now.solar_kw
    used_kw, available_kw = wind_kw + solar_kw, now.wind_kw + now.solar_kw
    _set(kw, units + _USED, used_kw, used_kw, available_kw, 0.0, available_kw)
    load_kw = max(now.load_kw + plan.shift_kw[t] + plan.smart_kw[t], 0.0) - plan.tcl_kw[t]
    _set(kw, units + _SHED, plan.shed_kw[t], 0.0, plan.shed_kw[t], 0.0, max(load_kw, 0.0) + least_kw)
    _set(kw, units + _DUMP, -plan.dump_kw[t], -plan.dump_kw[t], 0.0, -np.inf, 0.0)
    low_kw, high_kw = plan.kept_kw[t, 1, -1] - now.export_kw, now.import_kw - plan.kept_kw[t, 0, -1]
    _set(kw, units + _TIE, plan.tie_kw[t], low_kw, high_kw, -now.export_kw, now.import_kw)

    _balance(kw, load_kw - kw[:, _NOW].sum(), generators, units)
    more_kw = kw[units + _USED, _NOW] - used_kw
    if more_kw > 0:
        part = more_kw / (available_kw - used_kw)
        wind_kw, solar_kw = wind_kw + part * (now.wind_kw - wind_kw), solar_kw + part * (now.solar_kw - solar_kw)
    elif more_kw < 0:
        wind_kw, solar_kw = wind_kw * (1 + more_kw / used_kw), solar_kw * (1 + more_kw / used_kw)
    setpoint_kw, reserve_kw = kw[:, _NOW].copy(), 0.0
    for u, kept_kw in enumerate(plan.kept_kw[t, 0]):
        reserve_kw += kept_kw if u >= generators or plan.generator_on[t, u] else 0.0
    return Dispatch(
        generator_on=plan.generator_on[t],
        generator_kw=setpoint_kw[:generators],
        battery_kw=setpoint_kw[generators:units],
        wind_kw=wind_kw,
        solar_kw=solar_kw,
        ets_kw=-setpoint_kw[units + _ETS],
        tcl_kw=plan.tcl_kw[t],
        shed_kw=setpoint_kw[units + _SHED],
        dump_kw=-setpoint_kw[units + _DUMP],
        regulation_up_kw=plan.regulation_kw[t, 0],
        regulation_down_kw=plan.regulation_kw[t, 1],
        reserve_shortfall_kw=plan.reserve_shortfall_kw[t],
        tie_kw=setpoint_kw[units + _TIE],
        shift_kw=plan.shift_kw[t],
        smart_kw=plan.smart_kw[t],
        reserve_kw=reserve_kw,
        firm=None,
        cap_kw=None,
        setpoints=None,
    )


@compiled
def will_run_short(plan: Schedule, t: int, state: State) -> bool:
    """Whether a battery is so far behind the plan that step `t` would leave it under half of what it should have."""
    for b, segments_kwh in enumerate(state.battery_kwh):
        behind_kwh = plan.battery_kwh[t, b] - segments_kwh.sum()
        if behind_kwh > max(plan.battery_kwh[t + 1, b] / 2, _NOTHING * plan.battery_kwh[:, b].max(), 1e-6):
            return True
    return False


@inlined
def _on_the_way(stored_kwh: Floats, t: int, done: float) -> float:
    return float(stored_kwh[t] + done * (stored_kwh[t + 1] - stored_kwh[t]))


@compiled
def _set(kw: Floats, row: int, wish: float, low: float, high: float, lowest: float, highest: float) -> None:
    """Where there is no room for the reserves both ways, the set-point goes midway."""
    if low > high:
        low = high = (low + high) / 2
    low, high = min(max(low, lowest), highest), min(max(high, lowest), highest)
    kw[row, _NOW], kw[row, _LOW], kw[row, _HIGH] = min(max(wish, low), high), low, high
    kw[row, _LOWEST], kw[row, _HIGHEST] = lowest, highest


@compiled
def _balance(kw: Floats, lacking_kw: float, generators: int, units: int) -> None:
    """Move the set-points until nothing is lacking, or left over."""
    soft, hard = (_HIGH, _HIGHEST) if lacking_kw > 0 else (_LOW, _LOWEST)
    for first, end, limit in (
        (units + _SHED, units + _DUMP + 1, soft),
        (units + _USED, units + _USED + 1, soft),
        (0, generators, soft),
        (units + _TIE, units + _TIE + 1, soft),
        (generators, units + _ETS + 1, soft),
        (units + _USED, units + _USED + 1, hard),
        (units + _TIE, units + _TIE + 1, hard),
        (0, units, hard),
        (units + _SHED, units + _DUMP + 1, hard),
    ):
        for row in range(first, end):
            room_kw = kw[row, limit] - kw[row, _NOW]
            moved_kw = min(lacking_kw, room_kw) if soft == _HIGH else max(lacking_kw, room_kw)
            kw[row, _NOW] += moved_kw
            lacking_kw -= moved_kw
