"""The steady state: the speed at which the droops balance the load, and the state vector at that speed."""

import numpy as np

from models.arrays import Floats, compiled
from models.plant.swing.dynamics import (
    AGC,
    BOX,
    CURTAILED_SHARE,
    FILTERED_SPEED,
    LAG,
    LEAD,
    MEASURED_SPEED,
    POWER,
    SENSED_POWER,
    SHED_SHARE,
    SPEED,
    THROTTLE,
    VOLTAGE,
    battery_at,
    engine_at,
)
from models.plant.swing.units import (
    Grid,
    Homes,
    Records,
    battery_limits_kw,
    clip,
    droop_kw,
    emergency_shares,
    homes_droop_kw,
    homes_limits_kw,
    voltage_target,
)


@compiled
def settled_speed(
    load_kw: Floats, renewable_kw: Floats, agc_kw: float, engines: Records, cells: Records, homes: Homes, grid: Grid
) -> Floats:
    """The quasi-steady speed at which the droops, within their limits, balance each load (Córdova 4.13-4.16)."""
    speeds = np.empty(len(load_kw))
    homes_low_kw, homes_high_kw = homes_limits_kw(homes, homes.stored_kwh)
    for s in range(len(load_kw)):
        low, high = -1.01 * grid.collapse, 1.01 * grid.collapse
        for _ in range(30):
            speed = (low + high) / 2
            shed, curtailed = emergency_shares(speed, grid)
            demand_kw = load_kw[s] * (1 + grid.damping * speed + grid.voltage_exponent * voltage_target(speed, grid))
            demand_kw -= homes_droop_kw(homes, speed, agc_kw, homes_low_kw, homes_high_kw)
            surplus_kw = (1 - curtailed) * renewable_kw[s] - demand_kw + shed * max(demand_kw, 0.0)
            for engine in engines:
                surplus_kw += clip(droop_kw(engine, speed, agc_kw), engine["low_kw"], engine["high_kw"])
            for cell in cells:
                low_kw, high_kw = battery_limits_kw(cell, cell["stored_kwh"])
                surplus_kw += clip(droop_kw(cell, speed, agc_kw), low_kw, high_kw)
            low, high = (speed, high) if surplus_kw > 0 else (low, speed)
        speeds[s] = (low + high) / 2
    return speeds


@compiled
def steady_state(speed: float, agc_kw: float, engines: Records, cells: Records, grid: Grid) -> Floats:
    """The state vector once every controller has settled at this speed and AGC signal."""
    state = np.zeros(battery_at(len(engines), len(cells)))
    state[SPEED] = state[FILTERED_SPEED] = speed
    state[VOLTAGE], state[AGC] = voltage_target(speed, grid), agc_kw
    state[SHED_SHARE], state[CURTAILED_SHARE] = emergency_shares(speed, grid)
    for g, engine in enumerate(engines):
        at, wanted_kw = engine_at(g), droop_kw(engine, speed, agc_kw)
        power_kw = clip(wanted_kw, engine["low_kw"], engine["high_kw"])
        state[at + THROTTLE] = state[at + SENSED_POWER] = power_kw
        state[at + BOX] = state[at + LEAD] = state[at + LAG] = (wanted_kw - power_kw) / engine["gain_kw"]
    for b, cell in enumerate(cells):
        at = battery_at(len(engines), b)
        low_kw, high_kw = battery_limits_kw(cell, cell["stored_kwh"])
        state[at + MEASURED_SPEED], state[at + POWER] = speed, clip(droop_kw(cell, speed, agc_kw), low_kw, high_kw)
    return state
