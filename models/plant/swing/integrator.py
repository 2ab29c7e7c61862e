"""The swing equation and its controllers, integrated by Heun's method through the seconds of one EMS step."""

import numpy as np

from models.arrays import Floats, compiled, inlined
from models.plant.swing.delays import delayed_throttle_kw, homes_power_kw, next_link, steady_link, throttle_history
from models.plant.swing.dynamics import (
    AGC,
    CURTAILED_SHARE,
    FILTERED_SPEED,
    POWER,
    SHED_SHARE,
    SPEED,
    THROTTLE,
    battery_at,
    converter_rates,
    engine_at,
    governor_rates,
    shedding_relays,
    system_rates,
)
from models.plant.swing.flows import HIT, HOMES, draw_on_stores, interpolated_kw, limit_hit, net_renewable_kw
from models.plant.swing.units import Grid, Homes, Records, battery_limits_kw, clip, homes_limits_kw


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
    """Simulate the frequency from a steady state, for as many seconds as there are loads.

    Returns the speed at the start and after each of the integrator's steps; each second's mean flows; and the energy
    of each battery, then the homes, at each second's end. All end early at a collapse. An engine's flow is its shaft's.
    """
    seconds, step_s, rows = len(load_kw), 1 / steps_a_second, len(engines) + len(cells) - HOMES
    speeds, flows = np.full(seconds * steps_a_second + 1, start[SPEED]), np.zeros((rows, seconds))
    stored_kwh, energy_kwh = np.append(cells["stored_kwh"], homes.stored_kwh), np.empty((len(cells) + 1, seconds))
    state, halfway, rates, sums_kw = start.copy(), start.copy(), np.zeros(len(start)), np.zeros(rows)
    history_kw, shaft_kw = throttle_history(start, len(engines), steps_a_second), np.empty(len(engines))
    delay_steps, link = engines["delay_s"] * steps_a_second, steady_link(start, homes, steps_a_second)
    limits_kw, agc_range_kw = np.empty((len(cells), 2)), _agc_range_kw(engines, cells, homes)
    n, open_stages, calm_s = 0, 0.0, 0.0
    for s in range(seconds):
        homes_range_kw = _set_store_limits(limits_kw, stored_kwh, cells, homes)
        sums_kw[:] = 0
        for i in range(steps_a_second):
            if grid.shed_stage:
                open_stages, calm_s = shedding_relays(state[SPEED], open_stages, calm_s, step_s, grid)
            link = next_link(link, state[FILTERED_SPEED], state[AGC], homes, homes_range_kw)
            for stage in range(2):
                nominal_kw = interpolated_kw(load_kw, s, (i + stage) * step_s)
                available_kw = interpolated_kw(renewable_kw, s, (i + stage) * step_s)
                net_kw = net_renewable_kw(state, sums_kw, nominal_kw, available_kw, homes_power_kw(link, stage), grid)
                net_kw = _add_engines(net_kw, state, sums_kw, shaft_kw, history_kw, delay_steps, n + stage)
                net_kw = _add_batteries(net_kw, state, rates, sums_kw, len(engines), cells, limits_kw)
                system_rates(state, rates, net_kw, open_stages, homes, grid)
                for g in range(len(engines)):
                    governor_rates(state, rates, engine_at(g), engines[g], shaft_kw[g])
                if stage == 0:
                    _predict(state, halfway, rates, step_s)
                else:
                    _correct(state, halfway, rates, step_s)
                _limit_throttles(state, engines)
            n += 1
            speeds[n] = state[SPEED]
            if not abs(state[SPEED]) < grid.collapse:
                return speeds[: n + 1], flows[:, :s], energy_kwh[:, :s]
        _bound_slow_states(state, agc_range_kw)
        flows[:, s] = sums_kw / (2 * steps_a_second)
        draw_on_stores(stored_kwh, flows, s, cells, homes)
        flows[HIT, s], energy_kwh[:, s] = limit_hit(state, engines, cells, limits_kw, grid), stored_kwh
    return speeds, flows, energy_kwh


@compiled
def _agc_range_kw(engines: Records, cells: Records, homes: Homes) -> tuple[float, float]:
    """The lowest and highest AGC signal that the units could follow from their set-points."""
    low_kw = (engines["low_kw"] - engines["setpoint_kw"]).sum()
    high_kw = (engines["high_kw"] - engines["setpoint_kw"]).sum()
    follows = cells["gain_kw"] > 0
    low_kw += (follows * (cells["low_kw"] - cells["setpoint_kw"])).sum()
    high_kw += (follows * (cells["high_kw"] - cells["setpoint_kw"])).sum()
    return low_kw - homes.charge_kw - homes.setpoint_kw, high_kw + homes.discharge_kw - homes.setpoint_kw


@inlined
def _set_store_limits(limits_kw: Floats, stored_kwh: Floats, cells: Records, homes: Homes) -> tuple[float, float]:
    """Set each battery's lowest and highest power for the coming second, and return those of the homes."""
    for b in range(len(cells)):
        limits_kw[b, 0], limits_kw[b, 1] = battery_limits_kw(cells[b], stored_kwh[b])
    return homes_limits_kw(homes, stored_kwh[-1])


@inlined
def _add_engines(
    net_kw: float, state: Floats, sums_kw: Floats, shaft_kw: Floats, history_kw: Floats, delay_steps: Floats, step: int
) -> float:
    """Set each engine's shaft power and add it to `sums_kw`. Returns the bus's net power with the engines in it."""
    for g in range(len(shaft_kw)):
        shaft_kw[g] = delayed_throttle_kw(history_kw, g, step, state[engine_at(g) + THROTTLE], delay_steps[g])
        sums_kw[g] += shaft_kw[g]
        net_kw += shaft_kw[g]
    return net_kw


@inlined
def _add_batteries(
    net_kw: float, state: Floats, rates: Floats, sums_kw: Floats, engines: int, cells: Records, limits_kw: Floats
) -> float:
    """Set each battery's rates and add its power to `sums_kw`. Returns the bus's net power with the batteries in it."""
    for b in range(len(cells)):
        at = battery_at(engines, b)
        sums_kw[engines + b] += state[at + POWER]
        net_kw += state[at + POWER]
        converter_rates(state, rates, at, cells[b], limits_kw[b, 0], limits_kw[b, 1])
    return net_kw


@inlined
def _predict(state: Floats, halfway: Floats, rates: Floats, step_s: float) -> None:
    """Take Heun's first stage, which is a step by Euler's method, and keep the state half way along it."""
    for k in range(len(state)):
        halfway[k] = state[k] + step_s / 2 * rates[k]
        state[k] += step_s * rates[k]


@inlined
def _correct(state: Floats, halfway: Floats, rates: Floats, step_s: float) -> None:
    """Take Heun's second stage, which repeats the second half of the step with the rates at the predicted state."""
    for k in range(len(state)):
        state[k] = halfway[k] + step_s / 2 * rates[k]


@inlined
def _limit_throttles(state: Floats, engines: Records) -> None:
    """Keep each engine's throttle within its transient limits."""
    for g in range(len(engines)):
        at = engine_at(g) + THROTTLE
        state[at] = clip(state[at], engines[g]["low_kw"], engines[g]["high_kw"])


@inlined
def _bound_slow_states(state: Floats, agc_range_kw: tuple[float, float]) -> None:
    """Stop the AGC from winding up, and end shedding and curtailment that have decayed to nearly nothing."""
    state[AGC] = clip(state[AGC], agc_range_kw[0], agc_range_kw[1])
    for k in (SHED_SHARE, CURTAILED_SHARE):  # Left to decay, they would become subnormal numbers, which are slow.
        state[k] *= state[k] > 1e-12
