"""The power balance at one instant, and what each second's flows do to the stores."""

from models.arrays import Floats, inlined
from models.plant.swing.dynamics import AGC, CURTAILED_SHARE, SHED_SHARE, SPEED, VOLTAGE
from models.plant.swing.units import Grid, Homes, Records, clip, droop_kw

HOMES, RELIEF, SHED, CURTAILED, HIT = range(-5, 0)
"""The table of flows has a row for each engine, one for each battery, and then these.

`RELIEF` is the load's own fall with frequency and voltage. `HIT` is one in a second that ends with a limit exceeded.
"""


@inlined
def interpolated_kw(series_kw: Floats, second: int, into_s: float) -> float:
    """The value of a 1-s series some way into a second, taken as linear between the seconds' middles."""
    off_middle = into_s - 0.5
    near = min(second + 1, len(series_kw) - 1) if off_middle > 0 else max(second - 1, 0)
    return float(series_kw[second] + abs(off_middle) * (series_kw[near] - series_kw[second]))


@inlined
def net_renewable_kw(
    state: Floats, sums_kw: Floats, nominal_kw: float, available_kw: float, homes_kw: float, grid: Grid
) -> float:
    """The wind and solar in use less the load that is served. The flows on the way are added to `sums_kw`."""
    relief_kw = -nominal_kw * (grid.damping * state[SPEED] + grid.voltage_exponent * state[VOLTAGE])
    demand_kw = nominal_kw - relief_kw - homes_kw
    shed_kw, curtailed_kw = state[SHED_SHARE] * max(demand_kw, 0.0), state[CURTAILED_SHARE] * available_kw
    sums_kw[HOMES] += homes_kw
    sums_kw[RELIEF] += relief_kw
    sums_kw[SHED] += shed_kw
    sums_kw[CURTAILED] += curtailed_kw
    return float(available_kw - curtailed_kw - demand_kw + shed_kw)


@inlined
def limit_hit(state: Floats, engines: Records, cells: Records, limits_kw: Floats, grid: Grid) -> bool:
    """Whether the frequency is outside its limit, or any unit's droop asks for power outside that unit's limits."""
    speed, agc_kw = state[SPEED], state[AGC]
    hit: bool = abs(speed) > grid.limit
    for g in range(len(engines)):
        hit |= _outside(droop_kw(engines[g], speed, agc_kw), engines[g]["low_kw"], engines[g]["high_kw"])
    for b in range(len(cells)):
        hit |= _outside(droop_kw(cells[b], speed, agc_kw), limits_kw[b, 0], limits_kw[b, 1])
    return hit


@inlined
def _outside(power_kw: float, low_kw: float, high_kw: float) -> bool:
    return not low_kw - 1e-3 <= power_kw <= high_kw + 1e-3


@inlined
def draw_on_stores(stored_kwh: Floats, flows: Floats, second: int, cells: Records, homes: Homes) -> None:
    """Take one second's flows out of `stored_kwh`, which has the energy of each battery and then of the homes."""
    for b in range(len(cells)):
        cell, power_kw = cells[b], flows[HOMES - len(cells) + b, second]
        stored_kwh[b] -= (power_kw / cell["outward"] if power_kw > 0 else power_kw * cell["inward"]) / 3600
        stored_kwh[b] = clip(stored_kwh[b], 0.0, cell["usable_kwh"])
    stored_kwh[-1] -= (flows[HOMES, second] + homes.leak_per_h * stored_kwh[-1]) / 3600
