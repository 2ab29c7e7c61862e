"""What a step delivered once emergency control has acted, and the state that it leaves."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, compiled, inlined
from models.borrowing import borrowed
from models.plant.ageing import move_through_segments
from models.plant.buffers import interruptible_kw, size_of, stored_after_kwh
from models.plant.demand import Demand
from models.plant.equipment import Equipment, curve_mean_per_h
from models.plant.hits import hits_by_cause
from models.plant.response import Response
from models.records import Dispatch, Seconds, State

UNSERVED_KW = 1e-3
"""Less unserved load than this is the solver's rounding."""


class Delivery(NamedTuple):
    """What happened in one step: mean powers, and shares of its seconds. The single numbers come first."""

    load_kw: float
    """The demand before shedding, with what the buffers drew, and less what virtual stores and relief took off it."""
    relief_kw: float
    """How much the load fell with frequency and voltage."""
    fuel_cost_per_h: float
    emissions_kg_per_h: float
    curtailed_kw: float
    emergency_curtailed_kw: float
    shed_kw: float
    emergency_shed_kw: float
    dump_kw: float
    import_kw: float
    export_kw: float
    limit_hit: float
    """The share of the seconds in which a limit was hit. The four `hit_` fields split it as `hits_by_cause` does."""
    hit_max_power: float
    hit_min_power: float
    hit_store_empty: float
    hit_store_full: float
    unserved: float
    """The share of the seconds in which any load was unserved."""
    unserved_first: float
    """The share taken by the spell of unserved load that the step begins with."""
    unserved_longest: float
    """The share taken by the step's longest spell of unserved load."""
    unserved_last: float
    """The share taken by the spell of unserved load that the step ends with."""
    unit_kw: Floats
    charge_kw: Floats
    discharge_kw: Floats
    source_kw: Floats
    buffer_kw: Floats
    need_kw: Floats
    virtual_kw: Floats
    store_path_kwh: Floats
    """Each store's energy at the end of each second."""
    virtual_path_kw: Floats
    """Each virtual store's power in each second."""


class _Emergency(NamedTuple):
    """What emergency control did in one step: sums of power over its seconds, and numbers of seconds."""

    spilled_kw: float
    cut_kw: float
    shed_kw: float
    unplanned_shed_kw: float
    dumped_kw: float
    import_kw: float
    export_kw: float
    unserved: int
    first_spell: int
    longest_spell: int
    last_spell: int


@compiled
def deliver(
    plant: Equipment, state: State, orders: Dispatch, real: Seconds, demand: Demand, did: Response, losses_kw: float
) -> Delivery:
    """Account for one step, from how the units and the stores responded to its demand."""
    state, orders, demand = borrowed((state, orders, demand))
    means, seconds, hours = real.means, len(did.hit), plant.step_min / 60
    each, sources, buffers = 1 / seconds, len(orders.source_kw), len(orders.buffer_kw)
    space = np.zeros(sources + buffers + len(orders.virtual_kw))  # One allocation serves all three arrays.
    source_kw, buffer_kw, virtual_kw = space[:sources], space[sources : sources + buffers], space[sources + buffers :]
    for b in range(buffers):
        size = size_of(plant.buffers, b)
        buffer_kw[b] = interruptible_kw(size, state.buffer_kwh[b], orders.buffer_kw[b], means.need_kw[b], hours)
    spare_kw = buffer_kw.sum()
    acted = _emergency_control(orders.dump_kw, spare_kw, real, demand, did, source_kw)
    for b in range(buffers):  # Each gives up the same share of what it could spare.
        buffer_kw[b] = orders.buffer_kw[b] - (each * acted.cut_kw * (buffer_kw[b] / spare_kw) if spare_kw else 0.0)
    held_back_kw = 0.0
    for k in range(sources):
        source_kw[k] *= each
        held_back_kw += (1 - demand.source_share[k]) * means.source_kw[k]
    for v in range(len(virtual_kw)):
        virtual_kw[v] = did.virtual_kw[v].mean()

    unit_kw, fuel_per_h, kg_per_h = _burn(plant, orders, did.unit_kw)
    charge_kw, discharge_kw = _both_ways_kw(did.store_kw)
    relief_kw, by_cause = did.relief_kw + losses_kw - demand.network_kw, hits_by_cause(plant.reserve_kwh, demand, did)
    return Delivery(
        load_kw=demand.own_load_kw + buffer_kw.sum() - virtual_kw.sum() - relief_kw,
        relief_kw=relief_kw,
        fuel_cost_per_h=fuel_per_h,
        emissions_kg_per_h=kg_per_h,
        curtailed_kw=held_back_kw + each * acted.spilled_kw,
        emergency_curtailed_kw=each * acted.spilled_kw,
        shed_kw=each * acted.shed_kw,
        emergency_shed_kw=each * acted.unplanned_shed_kw,
        dump_kw=orders.dump_kw + each * acted.dumped_kw,
        import_kw=each * acted.import_kw,
        export_kw=each * acted.export_kw,
        limit_hit=did.hit.sum() / seconds,
        hit_max_power=by_cause[0] / seconds,
        hit_min_power=by_cause[1] / seconds,
        hit_store_empty=by_cause[2] / seconds,
        hit_store_full=by_cause[3] / seconds,
        unserved=acted.unserved / seconds,
        unserved_first=acted.first_spell / seconds,
        unserved_longest=acted.longest_spell / seconds,
        unserved_last=acted.last_spell / seconds,
        unit_kw=unit_kw,
        charge_kw=charge_kw,
        discharge_kw=discharge_kw,
        source_kw=source_kw,
        buffer_kw=buffer_kw,
        need_kw=means.need_kw,
        virtual_kw=virtual_kw,
        store_path_kwh=did.store_kwh,
        virtual_path_kw=did.virtual_kw,
    )


@inlined
def _emergency_control(
    dump_kw: float, spare_kw: float, real: Seconds, demand: Demand, did: Response, used_kw: Floats
) -> _Emergency:
    """Deal with what no unit or store could take in each second, and add each source's used power to `used_kw`.

    The grid takes what it can. Beyond that, a shortage stops dumping, then cuts the buffers' `spare_kw`, and only then
    sheds load. A surplus curtails the sources, then restores load that was to be shed, and the rest is dumped.
    """
    spilled_kw = cut_kw = shed_kw = unplanned_kw = dumped_kw = import_kw = export_kw = 0.0
    unserved = first_spell = longest = spell = 0
    for s in range(len(did.hit)):
        asked_kw = demand.exchange_kw[s] + (did.short_kw[s] - did.surplus_kw[s])
        flow_kw = min(max(asked_kw, -real.means.export_kw), real.means.import_kw)
        short_kw = max(did.short_kw[s] - max(flow_kw - demand.exchange_kw[s], 0.0), 0.0)
        surplus_kw = max(did.surplus_kw[s] + min(flow_kw - demand.exchange_kw[s], 0.0), 0.0)
        undumped, cut, shed = _in_turn(short_kw, dump_kw, spare_kw)
        spilled, restored, dumped = _in_turn(surplus_kw, demand.renewable_kw[s], demand.planned_shed_kw[s])
        kept = 1 - spilled / demand.renewable_kw[s] if spilled > 0 else 1.0
        for k in range(len(used_kw)):
            used_kw[k] += kept * demand.source_share[k] * real.source_kw[k, s]
        spilled_kw, cut_kw, dumped_kw = spilled_kw + spilled, cut_kw + cut, dumped_kw + dumped - undumped
        shed_kw, unplanned_kw = shed_kw + demand.planned_shed_kw[s] - restored + shed, unplanned_kw + shed
        spell = spell + 1 if demand.planned_shed_kw[s] - restored + shed > UNSERVED_KW else 0
        unserved, longest = unserved + (spell > 0), max(longest, spell)
        first_spell += spell == s + 1
        import_kw, export_kw = import_kw + max(flow_kw, 0.0), export_kw + max(-flow_kw, 0.0)
    return _Emergency(
        spilled_kw,
        cut_kw,
        shed_kw,
        unplanned_kw,
        dumped_kw,
        import_kw,
        export_kw,
        unserved,
        first_spell,
        longest,
        spell,
    )


@inlined
def _in_turn(amount: float, first: float, second: float) -> tuple[float, float, float]:
    """Split an amount between two limited remedies and a last resort."""
    by_first = min(amount, first)
    by_second = min(amount - by_first, second)
    return by_first, by_second, amount - by_first - by_second


@inlined
def _burn(plant: Equipment, orders: Dispatch, seconds_kw: Floats) -> tuple[Floats, float, float]:
    """Each unit's mean power, and the fuel cost and the emissions an hour of them all."""
    mean_kw, fuel_per_h, kg_per_h = np.zeros(len(seconds_kw)), 0.0, 0.0
    for g in range(len(seconds_kw)):
        if orders.unit_on[g]:
            mean_kw[g], square_kw2 = seconds_kw[g].mean(), 0.0
            for kw in seconds_kw[g]:
                square_kw2 += kw * kw / seconds_kw.shape[1]
            fuel_per_h += curve_mean_per_h(plant.fuel[g], mean_kw[g], square_kw2)
            kg_per_h += curve_mean_per_h(plant.emitted[g], mean_kw[g], square_kw2)
    return mean_kw, fuel_per_h, kg_per_h


@inlined
def _both_ways_kw(seconds_kw: Floats) -> tuple[Floats, Floats]:
    """Each store's mean charge and discharge."""
    mean_kw = np.zeros((2, len(seconds_kw)))
    for b in range(len(seconds_kw)):
        for kw in seconds_kw[b]:
            mean_kw[int(kw > 0), b] += abs(kw) / seconds_kw.shape[1]
    return mean_kw[0], mean_kw[1]


@compiled
def state_after(plant: Equipment, state: State, orders: Dispatch, delivery: Delivery, virtual_kwh: Floats) -> State:
    """The state that a step leaves. `virtual_kwh` is the virtual stores' energy at its end."""
    billing = state.billing  # It lives on, and so cannot be borrowed.
    state, delivery = borrowed((state, delivery))
    hours, on, units, buffers = plant.step_min / 60, orders.unit_on, len(orders.unit_on), len(orders.buffer_kw)
    space = np.empty(units + buffers + len(orders.moved_kw))  # One allocation serves all three arrays.
    locked_min, buffer_kwh, owed_kwh = space[:units], space[units : units + buffers], space[units + buffers :]
    store_kwh = np.empty(state.store_kwh.shape)
    for g in range(units):
        after_switch_min = plant.min_up_min[g] if on[g] else plant.min_down_min[g]
        before_min = state.unit_locked_min[g] if on[g] == state.unit_on[g] else after_switch_min
        locked_min[g] = max(before_min - plant.step_min, 0.0)
    for b, path_kwh in enumerate(delivery.store_path_kwh):
        for s, segment_kwh in enumerate(move_through_segments(state.store_kwh[b], path_kwh[-1], plant.usable_kwh[b])):
            store_kwh[b, s] = segment_kwh
    for b in range(buffers):
        size = size_of(plant.buffers, b)
        buffer_kwh[b] = stored_after_kwh(size, state.buffer_kwh[b], delivery.buffer_kw[b], delivery.need_kw[b], hours)
    for d in range(len(owed_kwh)):
        owed_kwh[d] = state.owed_kwh[d] - hours * orders.moved_kw[d]
    exchange_kw = delivery.import_kw - delivery.export_kw
    return State(on, locked_min, orders.unit_kw, store_kwh, buffer_kwh, virtual_kwh, owed_kwh, exchange_kw, billing)
