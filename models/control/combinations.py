"""Which units a rule runs: the cheapest combination that covers the present step."""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats, Ints, compiled, inlined
from models.case import Case
from models.plant.equipment import curve_per_h
from models.records import Conditions, State

_MOST_ENUMERATED = 10
"""A larger fleet is started in the order of its cost at full load."""
_SWITCH_PAYS_BACK_H = 1
"""A switch must repay its cost within this time, or the units would change places at every step."""


class Combinations(NamedTuple):
    """The committed units as a rule sees them."""

    min_kw: Floats
    max_kw: Floats
    ramp_kw: Floats
    """The most that each unit's set-point may move in one step."""
    fuel: Floats
    """Each unit's `Curve` of fuel cost."""
    cost_per_kwh: Floats
    merit_order: Ints
    start_cost: Floats
    stop_cost: Floats
    rows: Flags
    """The combinations that are tried."""
    fewest_on: int
    most_on: int

    @classmethod
    def of(cls, case: Case) -> "Combinations":
        site, units = case.site, case.site.fleet.values()
        limits_kw = np.array([unit.planning_limits_kw(case.ems.derating) for unit in units], float).reshape(-1, 2)
        min_kw, max_kw = limits_kw[:, 0].copy(), limits_kw[:, 1].copy()
        fuel = np.array([unit.fuel for unit in units], float).reshape(-1, 3)
        cost_per_kwh = fuel[:, 1] + fuel[:, 0] * (min_kw + max_kw)
        if len(units) <= _MOST_ENUMERATED:
            rows = (np.arange(1 << len(units))[:, None] >> np.arange(len(units))) & 1 > 0
        else:
            at_full_load = [unit.fuel.mean_per_h(kw, kw**2) / kw for unit, kw in zip(units, max_kw, strict=True)]
            rows = np.argsort(np.argsort(at_full_load, kind="stable")) < np.arange(len(units) + 1)[:, None]
        return cls(
            min_kw=min_kw,
            max_kw=max_kw,
            ramp_kw=np.array([unit.ramp_kw_per_min or np.inf for unit in units], float) * case.ems.step_min,
            fuel=fuel,
            cost_per_kwh=cost_per_kwh,
            merit_order=np.argsort(cost_per_kwh, kind="stable"),
            start_cost=np.array([unit.start_cost for unit in units], float),
            stop_cost=np.array([unit.stop_cost for unit in units], float),
            rows=rows,
            fewest_on=site.min_generators_on,
            most_on=site.most_generators_on,
        )


@compiled
def cheapest(
    units: Combinations, state: State, now: Conditions, wanted_kw: float, capacity_kw: float
) -> tuple[Flags, Floats, Floats]:
    """Choose the units that, with the grid, supply `wanted_kw` and could supply `capacity_kw`, with their limits."""
    was_on, count = state.unit_on, len(state.unit_on)
    on, best_on, rows = was_on.copy(), was_on.copy(), np.zeros((5, count))
    low_kw, high_kw, power_kw, best_low_kw, best_high_kw = rows[0], rows[1], rows[2], rows[3], rows[4]
    best = (np.inf, np.inf)
    for row in range(-1, len(units.rows)):  # The units that are running come first, and so win a tie.
        for g in range(count):
            on[g] = was_on[g] if row < 0 or state.unit_locked_min[g] > 0 else units.rows[row, g]
            low_kw[g], high_kw[g] = on[g] * units.min_kw[g], on[g] * units.max_kw[g]
            if on[g] and was_on[g] and not np.isnan(state.unit_setpoint_kw[g]):
                low_kw[g] = max(low_kw[g], state.unit_setpoint_kw[g] - units.ramp_kw[g])
                high_kw[g] = min(high_kw[g], state.unit_setpoint_kw[g] + units.ramp_kw[g])
        lacking_kw = np.rint(1e6 * max(max(wanted_kw, capacity_kw) - now.import_kw - high_kw.sum(), 0.0)) / 1e6
        if lacking_kw > best[0] or not units.fewest_on <= on.sum() <= units.most_on:
            continue
        per_h = now.import_price * share(units, now, wanted_kw, low_kw, high_kw, power_kw)
        for g, kw in enumerate(power_kw):
            per_h += on[g] * curve_per_h(units.fuel[g], kw)
            if on[g] != was_on[g]:
                per_h += (units.start_cost[g] if on[g] else units.stop_cost[g]) / _SWITCH_PAYS_BACK_H
        if (lacking_kw, per_h) < best:
            best = (lacking_kw, per_h)
            for g in range(count):
                best_on[g], best_low_kw[g], best_high_kw[g] = on[g], low_kw[g], high_kw[g]
    return best_on, best_low_kw, best_high_kw


@inlined
def share(
    units: Combinations, now: Conditions, supply_kw: float, low_kw: Floats, high_kw: Floats, power_kw: Floats
) -> float:
    """Set each unit's power in merit order, and return the import."""
    left_kw, bought_kw, tie_is_in = max(supply_kw - low_kw.sum(), 0.0), 0.0, False
    for g in units.merit_order:
        if not tie_is_in and now.import_price < units.cost_per_kwh[g]:
            bought_kw, tie_is_in = min(left_kw, now.import_kw), True
            left_kw -= bought_kw
        above_kw = min(left_kw, high_kw[g] - low_kw[g])
        power_kw[g], left_kw = low_kw[g] + above_kw, left_kw - above_kw
    return bought_kw if tie_is_in else min(left_kw, now.import_kw)
