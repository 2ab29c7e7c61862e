"""The state vector, and the differential equations that give its rates of change."""

from typing import Any

import numpy as np

from models.arrays import Floats, inlined
from models.plant.swing.units import Grid, Homes, clip, droop_kw, emergency_shares, voltage_target

SPEED, VOLTAGE, SHED_SHARE, CURTAILED_SHARE, AGC, FILTERED_SPEED, _SYSTEM_STATES = range(7)
"""The state vector begins with these states of the whole system. Each engine's follow, then each battery's."""
BOX, BOX_RATE, LEAD, LAG, THROTTLE, SENSED_POWER, _ENGINE_STATES = range(7)
"""An engine's states are at these offsets from `engine_at`."""
MEASURED_SPEED, POWER, _BATTERY_STATES = range(3)
"""A battery's states are at these offsets from `battery_at`."""


@inlined
def engine_at(engine: int) -> int:
    """The index in the state vector at which an engine's states begin."""
    return _SYSTEM_STATES + _ENGINE_STATES * engine


@inlined
def battery_at(engines: int, battery: int) -> int:
    """The index in the state vector at which a battery's states begin, when so many engines run."""
    return engine_at(engines) + _BATTERY_STATES * battery


@inlined
def system_rates(state: Floats, rates: Floats, surplus_kw: float, open_stages: float, homes: Homes, grid: Grid) -> None:
    """Set the rates of the swing equation, voltage control, shedding, curtailment, the AGC and the homes' filter."""
    speed = state[SPEED]
    shed, curtailed = emergency_shares(speed, grid)
    if grid.shed_stage:
        shed = min(open_stages * grid.shed_stage * grid.shed_gain, 1.0)
    # The compiler takes each inverse out of the integrator's loop, which it could not do with a division.
    rates[SPEED] = surplus_kw * (0.5 / grid.inertia_kws)
    rates[VOLTAGE] = (voltage_target(speed, grid) - state[VOLTAGE]) * (1 / grid.vfc_s)
    rates[SHED_SHARE] = (shed - state[SHED_SHARE]) * (1 / grid.emergency_s)
    rates[CURTAILED_SHARE] = (curtailed - state[CURTAILED_SHARE]) * (1 / grid.emergency_s)
    rates[AGC] = -grid.agc_kw_per_s * speed
    rates[FILTERED_SPEED] = (speed - state[FILTERED_SPEED]) * (1 / homes.filter_s)


@inlined
def governor_rates(state: Floats, rates: Floats, at: int, engine: Any, shaft_kw: float) -> None:
    """Set the rates of a DEGOV1 governor: its control box, then its actuator, whose integrator stops at the limits.

    The speed's rate must be set first, since the governor senses the electrical power.
    """
    box, box_rate, lead, lag = state[at + BOX], state[at + BOX_RATE], state[at + LEAD], state[at + LAG]
    throttle_kw = state[at + THROTTLE]
    error = (droop_kw(engine, state[SPEED], state[AGC]) - state[at + SENSED_POWER]) * engine["per_gain"]
    electric_kw = shaft_kw - 2 * engine["inertia_kws"] * rates[SPEED]
    rates[at + SENSED_POWER] = (electric_kw - state[at + SENSED_POWER]) * engine["per_te"]
    rates[at + BOX] = box_rate
    rates[at + BOX_RATE] = (error - box - engine["t1"] * box_rate) * engine["per_t1_t2"]
    rates[at + LEAD] = (box + engine["t3"] * box_rate - lead) * engine["per_t5"]
    rates[at + LAG] = (lead + engine["t4"] * rates[at + LEAD] - lag) * engine["per_t6"]
    stopped = throttle_kw >= engine["high_kw"] if lag > 0 else throttle_kw <= engine["low_kw"]
    rates[at + THROTTLE] = 0.0 if stopped else engine["k_kw"] * lag


@inlined
def converter_rates(state: Floats, rates: Floats, at: int, cell: Any, low_kw: float, high_kw: float) -> None:
    """Set the rates of a battery: droop and virtual inertia on the measured speed, then limits, then a lag."""
    measured = at + MEASURED_SPEED
    rates[measured] = (state[SPEED] - state[measured]) * cell["per_control"]
    wanted_kw = droop_kw(cell, state[measured], state[AGC]) - 2 * cell["inertia_kws"] * rates[measured]
    rates[at + POWER] = (clip(wanted_kw, low_kw, high_kw) - state[at + POWER]) * cell["per_converter"]


@inlined
def shedding_relays(speed: float, open_stages: float, calm_s: float, step_s: float, grid: Grid) -> tuple[float, float]:
    """The number of load-shedding stages open after this step, and the time spent towards reclosing one."""
    if speed < -grid.limit:
        return max(open_stages, np.ceil((-speed - grid.limit) / grid.shed_stage)), 0.0
    return (max(open_stages - 1, 0.0), 0.0) if calm_s >= grid.reconnect_s else (open_stages, calm_s + step_s)
