"""The frequency through one EMS step: the swing equation, and every controller that acts on it (Córdova 2.4, 5.1.4).

Speed is the frequency's deviation as a share of its nominal value, and power is in kW. The integrator is Heun's. All is
in one file because compiled functions can call only their neighbours.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.arrays import Floats, compiled, inlined

_UNIT = ("setpoint_kw", "low_kw", "high_kw", "gain_kw", "share_up", "share_down", "inertia_kws")
_GOVERNOR = ("k_kw", "t1", "t3", "t4", "delay_s", "per_gain", "per_t1_t2", "per_t5", "per_t6", "per_te")
ENGINE = np.dtype([(name, float) for name in (*_UNIT, *_GOVERNOR)])
"""A running generator, with its transient limits. Divisors are kept as their inverses, which is faster."""
CELL = np.dtype(
    [
        (name, float)
        for name in (*_UNIT, "per_control", "per_converter", "stored_kwh", "usable_kwh", "inward", "outward")
    ]
)
"""A battery. Its inertia is the virtual kind, which comes through its lags."""
Records = NDArray[Any]


class Grid(NamedTuple):
    """Frequencies are speeds here, and the two gains are shares for a unit of speed."""

    inertia_kws: float
    damping: float
    voltage_exponent: float
    vfc_gain: float
    vfc_limit: float
    vfc_s: float
    agc_kw_per_s: float
    limit: float
    collapse: float
    shed_gain: float
    shed_stage: float
    """Zero for linear shedding."""
    reconnect_s: float
    curtail_gain: float
    emergency_s: float


class Homes(NamedTuple):
    """The virtual battery. With none, all but the filter's time is zero."""

    setpoint_kw: float = 0.0
    discharge_kw: float = 0.0
    charge_kw: float = 0.0
    gain_kw: float = 0.0
    share_up: float = 0.0
    share_down: float = 0.0
    stored_kwh: float = 0.0
    energy_kwh: float = 0.0
    leak_per_h: float = 0.0
    filter_s: float = 1.0
    delay_s: float = 0.0


_SPEED, _VOLTAGE, _SHED, _CURTAILED, _AGC, _FILTERED, _SHARED = range(7)
_BOX, _BOX_RATE, _LEAD, _LAG, _THROTTLE, _SENSED, _OF_ENGINE = range(7)
_MEASURED, _POWER, _OF_CELL = range(3)
"""Places in the state: the shared ones, then each engine's, then each battery's."""
HOMES, RELIEF, SHED, CURTAILED, HIT = range(-5, 0)
"""The rows of the flows that follow the engines' and the batteries'. Relief is the load's own fall."""
_BATTERY_HORIZON_S, _HOMES_HORIZON_S = 2.0, 30.0
"""A store may give no more than it could keep up for this long."""


@inlined
def _clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inlined
def _asked_kw(setpoint_kw: float, up: float, down: float, agc_kw: float) -> float:
    return setpoint_kw + (up if agc_kw > 0 else down) * agc_kw


@inlined
def _emergency(speed: float, grid: Grid) -> tuple[float, float]:
    """The shares of the load to shed, if that is linear, and of wind and solar to curtail."""
    shed, curtailed = grid.shed_gain * (-speed - grid.limit), grid.curtail_gain * (speed - grid.limit)
    return _clip(shed, 0.0, 1.0), _clip(curtailed, 0.0, 1.0)


@inlined
def _cell_limits(cell: Any, stored_kwh: float) -> tuple[float, float]:
    per_h = 3600 / _BATTERY_HORIZON_S
    low_kw = max(cell["low_kw"], -per_h * (cell["usable_kwh"] - stored_kwh) / cell["inward"])
    return low_kw, min(cell["high_kw"], per_h * stored_kwh * cell["outward"])


@inlined
def _homes_limits(homes: Homes, stored_kwh: float) -> tuple[float, float]:
    per_h, leak_kw = 3600 / _HOMES_HORIZON_S, homes.leak_per_h * stored_kwh
    low_kw = _clip(per_h * (stored_kwh - homes.energy_kwh) - leak_kw, -homes.charge_kw, homes.discharge_kw)
    return low_kw, _clip(per_h * (stored_kwh + homes.energy_kwh) - leak_kw, -homes.charge_kw, homes.discharge_kw)


@inlined
def _homes_kw(homes: Homes, speed: float, agc_kw: float) -> float:
    return _asked_kw(homes.setpoint_kw, homes.share_up, homes.share_down, agc_kw) - homes.gain_kw * speed


@inlined
def _unit_kw(unit: Any, speed: float, agc_kw: float) -> float:
    """Where its droop would settle, if it had no limits."""
    asked_kw = _asked_kw(unit["setpoint_kw"], unit["share_up"], unit["share_down"], agc_kw)
    return float(asked_kw - unit["gain_kw"] * speed)


@compiled
def settled_speed(
    load_kw: Floats, renewable_kw: Floats, agc_kw: float, engines: Records, cells: Records, homes: Homes, grid: Grid
) -> Floats:
    """The quasi-steady speed for each load (4.13-4.16): where the droops, within their limits, balance it."""
    speeds = np.empty(len(load_kw))
    homes_low_kw, homes_high_kw = _homes_limits(homes, homes.stored_kwh)
    for s in range(len(load_kw)):
        low, high = -1.01 * grid.collapse, 1.01 * grid.collapse
        for _ in range(30):
            speed = (low + high) / 2
            shed, curtailed = _emergency(speed, grid)
            voltage = _clip(grid.vfc_gain * speed, -grid.vfc_limit, grid.vfc_limit)
            demand_kw = load_kw[s] * (1 + grid.damping * speed + grid.voltage_exponent * voltage)
            demand_kw -= _clip(_homes_kw(homes, speed, agc_kw), homes_low_kw, homes_high_kw)
            surplus_kw = (1 - curtailed) * renewable_kw[s] - demand_kw + shed * max(demand_kw, 0.0)
            for engine in engines:
                surplus_kw += _clip(_unit_kw(engine, speed, agc_kw), engine["low_kw"], engine["high_kw"])
            for cell in cells:
                low_kw, high_kw = _cell_limits(cell, cell["stored_kwh"])
                surplus_kw += _clip(_unit_kw(cell, speed, agc_kw), low_kw, high_kw)
            low, high = (speed, high) if surplus_kw > 0 else (low, speed)
        speeds[s] = (low + high) / 2
    return speeds


@compiled
def steady_state(speed: float, agc_kw: float, engines: Records, cells: Records, grid: Grid) -> Floats:
    state = np.zeros(_SHARED + _OF_ENGINE * len(engines) + _OF_CELL * len(cells))
    state[_SPEED] = state[_FILTERED] = speed
    state[_VOLTAGE], state[_AGC] = _clip(grid.vfc_gain * speed, -grid.vfc_limit, grid.vfc_limit), agc_kw
    state[_SHED], state[_CURTAILED] = _emergency(speed, grid)
    at = _SHARED
    for engine in engines:
        wanted_kw = _unit_kw(engine, speed, agc_kw)
        state[at + _THROTTLE] = state[at + _SENSED] = _clip(wanted_kw, engine["low_kw"], engine["high_kw"])
        state[at + _BOX] = state[at + _LEAD] = state[at + _LAG] = (wanted_kw - state[at + _THROTTLE]) / engine[
            "gain_kw"
        ]
        at += _OF_ENGINE
    for cell in cells:
        low_kw, high_kw = _cell_limits(cell, cell["stored_kwh"])
        state[at + _MEASURED], state[at + _POWER] = speed, _clip(_unit_kw(cell, speed, agc_kw), low_kw, high_kw)
        at += _OF_CELL
    return state


@inlined
def _govern(state: Floats, rates: Floats, at: int, engine: Any, shaft_kw: float) -> None:
    """DEGOV1: the control box, then the actuator, whose integrator stops at the limits."""
    box, box_rate, lead, lag = state[at + _BOX], state[at + _BOX_RATE], state[at + _LEAD], state[at + _LAG]
    throttle_kw = state[at + _THROTTLE]
    error = (_unit_kw(engine, state[_SPEED], state[_AGC]) - state[at + _SENSED]) * engine["per_gain"]
    electric_kw = shaft_kw - 2 * engine["inertia_kws"] * rates[_SPEED]
    rates[at + _SENSED] = (electric_kw - state[at + _SENSED]) * engine["per_te"]
    rates[at + _BOX] = box_rate
    rates[at + _BOX_RATE] = (error - box - engine["t1"] * box_rate) * engine["per_t1_t2"]
    rates[at + _LEAD] = (box + engine["t3"] * box_rate - lead) * engine["per_t5"]
    rates[at + _LAG] = (lead + engine["t4"] * rates[at + _LEAD] - lag) * engine["per_t6"]
    stopped = throttle_kw >= engine["high_kw"] if lag > 0 else throttle_kw <= engine["low_kw"]
    rates[at + _THROTTLE] = 0.0 if stopped else engine["k_kw"] * lag


@inlined
def _convert(state: Floats, rates: Floats, at: int, cell: Any, low_kw: float, high_kw: float) -> None:
    """A battery: droop and virtual inertia on the measured speed, its limits, and its converter's lag."""
    rates[at + _MEASURED] = (state[_SPEED] - state[at + _MEASURED]) * cell["per_control"]
    wanted_kw = _unit_kw(cell, state[at + _MEASURED], state[_AGC]) - 2 * cell["inertia_kws"] * rates[at + _MEASURED]
    rates[at + _POWER] = (_clip(wanted_kw, low_kw, high_kw) - state[at + _POWER]) * cell["per_converter"]


@inlined
def _relays(speed: float, open_stages: float, calm_s: float, step_s: float, grid: Grid) -> tuple[float, float]:
    """The number of stages that are open, and the time for which the frequency has been within its limit."""
    if speed < -grid.limit:
        return max(open_stages, np.ceil((-speed - grid.limit) / grid.shed_stage)), 0.0
    return (max(open_stages - 1, 0.0), 0.0) if calm_s >= grid.reconnect_s else (open_stages, calm_s + step_s)


@compiled
def swing(
    load_kw: Floats,
    renewable_kw: Floats,
    start: Floats,
    engines: Records,
    cells: Records,
    homes: Homes,
    grid: Grid,
    steps_a_second: int,
) -> tuple[Floats, Floats, Floats]:
    """Follow the seconds from a steady state. Inputs are linear between the seconds' middles.

    Returns the speed at the start and after each of the integrator's steps; each second's mean flows; and the energy
    of each battery, then the homes, at each second's end. All end early at a collapse. An engine's flow is its shaft's.
    """
    seconds, step_s, first_cell = len(load_kw), 1 / steps_a_second, _SHARED + _OF_ENGINE * len(engines)
    units = len(engines) + len(cells)
    speeds, flows = np.empty(seconds * steps_a_second + 1), np.zeros((units - HOMES, seconds))
    energy_kwh, sums = np.empty((len(cells) + 1, seconds)), np.zeros(units - HOMES)
    stored_kwh, limits_kw = np.append(cells["stored_kwh"], homes.stored_kwh), np.empty((len(cells), 2))
    state, halfway, rates = start.copy(), start.copy(), np.zeros(len(start))
    speeds[0] = state[_SPEED]

    behind = engines["delay_s"] * steps_a_second
    ring = 2 ** int(np.log2(steps_a_second + 2) + 1) - 1
    throttles_kw, shaft_kw = np.empty((len(engines), ring + 1)), np.empty(len(engines))
    for g in range(len(engines)):
        throttles_kw[g] = state[_SHARED + _OF_ENGINE * g + _THROTTLE]
    agc_low_kw = (engines["low_kw"] - engines["setpoint_kw"]).sum() + (cells["low_kw"] - cells["setpoint_kw"]).sum()
    agc_high_kw = (engines["high_kw"] - engines["setpoint_kw"]).sum() + (cells["high_kw"] - cells["setpoint_kw"]).sum()
    agc_low_kw, agc_high_kw = (
        agc_low_kw - homes.charge_kw - homes.setpoint_kw,
        agc_high_kw + homes.discharge_kw - homes.setpoint_kw,
    )

    # An order to the homes is held for one period, spread over the next, and arrives one later.
    period, phase = max(round(homes.delay_s * steps_a_second), 1), 0
    homes_low_kw, homes_high_kw = _homes_limits(homes, homes.stored_kwh)
    from_kw = to_kw = sent_kw = _clip(_homes_kw(homes, state[_FILTERED], state[_AGC]), homes_low_kw, homes_high_kw)
    open_stages = calm_s = 0.0

    per_momentum, per_vfc, per_emergency = 0.5 / grid.inertia_kws, 1 / grid.vfc_s, 1 / grid.emergency_s
    per_filter, per_period = 1 / homes.filter_s, 1 / period
    n = 0
    for s in range(seconds):
        for b in range(len(cells)):
            limits_kw[b, 0], limits_kw[b, 1] = _cell_limits(cells[b], stored_kwh[b])
        homes_low_kw, homes_high_kw = _homes_limits(homes, stored_kwh[-1])
        sums[:] = 0
        for i in range(steps_a_second):
            if grid.shed_stage:
                open_stages, calm_s = _relays(state[_SPEED], open_stages, calm_s, step_s, grid)
            if phase == period:
                order_kw = _clip(_homes_kw(homes, state[_FILTERED], state[_AGC]), homes_low_kw, homes_high_kw)
                from_kw, to_kw, sent_kw, phase = to_kw, sent_kw, order_kw, 0

            for stage in range(2):
                speed, off_middle = state[_SPEED], (i + stage) * step_s - 0.5
                near = min(s + 1, seconds - 1) if off_middle > 0 else max(s - 1, 0)
                nominal_kw = load_kw[s] + abs(off_middle) * (load_kw[near] - load_kw[s])
                available_kw = renewable_kw[s] + abs(off_middle) * (renewable_kw[near] - renewable_kw[s])
                homes_kw = from_kw + (to_kw - from_kw) * (phase + stage) * per_period
                relief_kw = -nominal_kw * (grid.damping * speed + grid.voltage_exponent * state[_VOLTAGE])
                demand_kw = nominal_kw - relief_kw - homes_kw
                shed_kw, curtailed_kw = state[_SHED] * max(demand_kw, 0.0), state[_CURTAILED] * available_kw
                sums[HOMES] += homes_kw
                sums[RELIEF] += relief_kw
                sums[SHED] += shed_kw
                sums[CURTAILED] += curtailed_kw
                surplus_kw = available_kw - curtailed_kw - demand_kw + shed_kw

                for g in range(len(engines)):
                    at, whole = _SHARED + _OF_ENGINE * g, int(behind[g])
                    throttles_kw[g, (n + stage) & ring] = state[at + _THROTTLE]
                    later_kw = throttles_kw[g, (n + stage - whole) & ring]
                    earlier_kw = throttles_kw[g, (n + stage - whole - 1) & ring]
                    shaft_kw[g] = later_kw + (behind[g] - whole) * (earlier_kw - later_kw)
                    sums[g] += shaft_kw[g]
                    surplus_kw += shaft_kw[g]
                for b in range(len(cells)):
                    at = first_cell + _OF_CELL * b
                    sums[len(engines) + b] += state[at + _POWER]
                    surplus_kw += state[at + _POWER]
                    _convert(state, rates, at, cells[b], limits_kw[b, 0], limits_kw[b, 1])

                shed, curtailed = _emergency(speed, grid)
                if grid.shed_stage:
                    shed = min(open_stages * grid.shed_stage * grid.shed_gain, 1.0)
                voltage = _clip(grid.vfc_gain * speed, -grid.vfc_limit, grid.vfc_limit)
                rates[_SPEED] = surplus_kw * per_momentum
                rates[_VOLTAGE] = (voltage - state[_VOLTAGE]) * per_vfc
                rates[_SHED] = (shed - state[_SHED]) * per_emergency
                rates[_CURTAILED] = (curtailed - state[_CURTAILED]) * per_emergency
                rates[_AGC] = -grid.agc_kw_per_s * speed
                rates[_FILTERED] = (speed - state[_FILTERED]) * per_filter
                for g in range(len(engines)):
                    _govern(state, rates, _SHARED + _OF_ENGINE * g, engines[g], shaft_kw[g])

                if stage == 0:  # Euler's guess, to be corrected with the rates that it leads to.
                    for k in range(len(state)):
                        halfway[k] = state[k] + step_s / 2 * rates[k]
                        state[k] += step_s * rates[k]
                else:
                    for k in range(len(state)):
                        state[k] = halfway[k] + step_s / 2 * rates[k]
                for g in range(len(engines)):
                    at = _SHARED + _OF_ENGINE * g + _THROTTLE
                    state[at] = _clip(state[at], engines[g]["low_kw"], engines[g]["high_kw"])

            n, phase = n + 1, phase + 1
            speeds[n] = state[_SPEED]
            if not abs(state[_SPEED]) < grid.collapse:
                return speeds[: n + 1], flows[:, :s], energy_kwh[:, :s]

        state[_AGC] = _clip(state[_AGC], agc_low_kw, agc_high_kw)
        for k in (_SHED, _CURTAILED):  # Left to decay, they would reach numbers so small that processors crawl.
            state[k] *= state[k] > 1e-12
        flows[:, s] = sums / (2 * steps_a_second)
        hit = abs(state[_SPEED]) > grid.limit
        for engine in engines:
            hit |= (
                not engine["low_kw"] - 1e-3 <= _unit_kw(engine, state[_SPEED], state[_AGC]) <= engine["high_kw"] + 1e-3
            )
        for b in range(len(cells)):
            cell, power_kw = cells[b], flows[len(engines) + b, s]
            hit |= not limits_kw[b, 0] - 1e-3 <= _unit_kw(cell, state[_SPEED], state[_AGC]) <= limits_kw[b, 1] + 1e-3
            stored_kwh[b] -= (power_kw / cell["outward"] if power_kw > 0 else power_kw * cell["inward"]) / 3600
            stored_kwh[b] = _clip(stored_kwh[b], 0.0, cell["usable_kwh"])
        stored_kwh[-1] -= (flows[HOMES, s] + homes.leak_per_h * stored_kwh[-1]) / 3600
        flows[HIT, s], energy_kwh[:, s] = hit, stored_kwh
    return speeds, flows, energy_kwh
