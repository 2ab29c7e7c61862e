"""The quasi-steady plant: each second's imbalance is shared at once, within the steady limits."""

import math

import numpy as np

from models.arrays import Floats, compiled, inlined
from models.plant.demand import Demand
from models.plant.equipment import Equipment
from models.plant.response import Response
from models.plant.sharing import Cells, Units, share_power
from models.records import Conditions, Dispatch, State

_NOTHING_KW = 1e-3


@compiled
def sharing_units(plant: Equipment, orders: Dispatch, means: Conditions) -> Units:
    """The generators, the batteries and, if there are any, the homes.

    Under AGC they share by their regulation reserve (3.12), or by their room when none was allocated.
    """
    generators, machines = len(orders.generator_kw), len(plant.max_kw)
    rows = np.zeros((6, machines + plant.has_tcl))
    setpoint_kw, min_kw, max_kw, gain_kw, up, down = rows[0], rows[1], rows[2], rows[3], rows[4], rows[5]
    for u in range(len(setpoint_kw)):
        if u == machines:
            setpoint_kw[u], min_kw[u], max_kw[u] = orders.tcl_kw, -means.tcl_charge_kw, means.tcl_discharge_kw
            gain_kw[u] = min(max_kw[u], -min_kw[u]) / plant.tcl_droop
        elif u >= generators or orders.generator_on[u]:
            setpoint_kw[u] = orders.generator_kw[u] if u < generators else orders.battery_kw[u - generators]
            min_kw[u], max_kw[u], gain_kw[u] = plant.min_kw[u], plant.max_kw[u], plant.droop_gain_kw[u]
        else:
            continue
        up[u], down[u] = max(orders.regulation_up_kw[u], 0.0), max(orders.regulation_down_kw[u], 0.0)
    _make_shares(up, max_kw, setpoint_kw, gain_kw, plant.shares_by_droop)
    _make_shares(down, setpoint_kw, min_kw, gain_kw, plant.shares_by_droop)
    return Units(setpoint_kw, min_kw, max_kw, up, down)


@inlined
def _make_shares(weights: Floats, high_kw: Floats, low_kw: Floats, gain_kw: Floats, by_droop: bool) -> None:
    """Turn the reserves into shares. If they are all zero, the room between two powers stands in, and then the gain."""
    if weights.sum() <= _NOTHING_KW:
        for u in range(len(weights)):
            weights[u] = max(high_kw[u] - low_kw[u], 0.0)
    if by_droop or weights.sum() <= _NOTHING_KW:
        for u in range(len(weights)):
            weights[u] = gain_kw[u]
    total = weights.sum()
    for u in range(len(weights)):
        weights[u] = weights[u] / total if total > _NOTHING_KW else 0.0


@compiled
def respond(plant: Equipment, state: State, orders: Dispatch, demand: Demand, means: Conditions) -> Response:
    units, seconds = sharing_units(plant, orders, means), len(demand.load_kw)
    generators, batteries, sample_s = len(orders.generator_kw), len(orders.battery_kw), 60 * plant.step_min / seconds
    cells = np.empty((4, batteries + plant.has_tcl))
    for b in range(batteries):
        cells[0, b], cells[1, b] = state.battery_kwh[b].sum(), plant.usable_kwh[b]
        cells[2, b], cells[3, b] = plant.charge_efficiency[b], plant.discharge_efficiency[b]
    kept = math.exp(-plant.tcl_leak_per_h / 3600 * sample_s)
    if plant.has_tcl:  # As a battery that is half full at the homes' set-points, with the step's leak allowed for.
        left_kwh, part = kept**seconds * state.tcl_kwh, (1 - kept**seconds) / (1 - kept) / seconds
        half_kwh = max(means.tcl_energy_kwh, abs(left_kwh))
        cells[0, -1], cells[1, -1], cells[2, -1], cells[3, -1] = half_kwh + left_kwh, 2 * half_kwh, part, 1 / part

    rows, scheduled_kw = np.zeros((4, seconds)), units.setpoint_kw.sum()
    imbalance_kw, tcl_kw, short_kw, surplus_kw = rows[0], rows[1], rows[2], rows[3]
    for s in range(seconds):
        imbalance_kw[s] = demand.load_kw[s] - demand.renewable_kw[s] - scheduled_kw
    stores = Cells(cells[0], cells[1], cells[2], cells[3])
    power_kw, energy_kwh, unmet_kw, hit = share_power(imbalance_kw, units, stores, sample_s)
    tcl_kwh = state.tcl_kwh
    for s in range(seconds):
        short_kw[s], surplus_kw[s] = max(unmet_kw[s], 0.0), max(-unmet_kw[s], 0.0)
        if plant.has_tcl:
            tcl_kw[s] = power_kw[-1, s]
            tcl_kwh = kept * tcl_kwh - tcl_kw[s] * sample_s / 3600
    generator_kw, battery_kw = power_kw[:generators], power_kw[generators : generators + batteries]
    return Response(generator_kw, battery_kw, energy_kwh[:batteries], tcl_kw, tcl_kwh, short_kw, surplus_kw, hit, 0.0)
