"""What a step delivered once emergency control has acted, and the state that it leaves."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, compiled, inlined
from models.plant.ageing import move_through_segments
from models.plant.demand import Demand
from models.plant.equipment import Equipment
from models.plant.ets import interruptible_kw, stored_after_kwh
from models.plant.hits import hits_by_cause
from models.plant.response import Response
from models.plant.tie import within_the_tie_kw
from models.records import Dispatch, Seconds, State

UNSERVED_KW = 1e-3
"""Less unserved load than this is the solver's rounding."""


class Delivery(NamedTuple):
    """Means over one step."""

    load_kw: float
    """Demand before shedding, with what the ETS homes drew for heat, and less the next two."""
    tcl_kw: float
    """By which the controlled homes drew less than usual."""
    relief_kw: float
    """By which the load fell with frequency and voltage."""
    fuel_cost_per_h: float
    emissions_kg_per_h: float
    wind_kw: float
    solar_kw: float
    curtailed_kw: float
    emergency_curtailed_kw: float
    ets_kw: float
    ets_heat_kw: float
    shed_kw: float
    emergency_shed_kw: float
    dump_kw: float
    import_kw: float
    export_kw: float
    limit_hit: float
    """Share of the step's seconds, as are the next eight. Four split it by cause, as `hits_by_cause` does."""
    hit_max_power: float
    hit_min_power: float
    hit_battery_empty: float
    hit_battery_full: float
    unserved: float
    """With any load unserved."""
    unserved_first: float
    """The spell of unserved load that the step begins with. The next two are its longest, and the one it ends with."""
    unserved_longest: float
    unserved_last: float
    generator_kw: Floats
    charge_kw: Floats
    discharge_kw: Floats
    battery_path_kwh: Floats
    """Each battery's energy at the end of each second."""


@compiled
def deliver(
    plant: Equipment, state: State, orders: Dispatch, real: Seconds, demand: Demand, did: Response, losses_kw: float
) -> Delivery:
    """The tie takes what the units could not. Beyond that, a shortage stops dumping, then ETS charging, and only then
    sheds load. A surplus curtails wind and solar, then restores load that was to be shed, and the rest is dumped.
    """
    means, each = real.means, 1 / len(did.hit)
    spare_ets_kw = interruptible_kw(plant.heaters, state.ets_kwh, orders.ets_kw, means.ets_heat_kw, plant.step_min / 60)
    wind_kw = solar_kw = spilled_kw = ets_cut_kw = shed_kw = emergency_kw = dumped_kw = import_kw = export_kw = 0.0
    unserved = first_spell = longest_spell = spell = 0
    for s in range(len(did.hit)):
        tie_kw = within_the_tie_kw(demand.tie_kw[s] + (did.short_kw[s] - did.surplus_kw[s]), means)
        short_kw = max(did.short_kw[s] - max(tie_kw - demand.tie_kw[s], 0.0), 0.0)
        surplus_kw = max(did.surplus_kw[s] + min(tie_kw - demand.tie_kw[s], 0.0), 0.0)
        undumped, cut, shed = _in_turn(short_kw, orders.dump_kw, spare_ets_kw)
        spilled, restored, dumped = _in_turn(surplus_kw, demand.renewable_kw[s], demand.planned_shed_kw[s])
        kept = 1 - spilled / demand.renewable_kw[s] if spilled > 0 else 1.0
        wind_kw += kept * demand.wind_share * real.wind_kw[s]
        solar_kw += kept * demand.solar_share * real.solar_kw[s]
        spilled_kw, ets_cut_kw, dumped_kw = spilled_kw + spilled, ets_cut_kw + cut, dumped_kw + dumped - undumped
        shed_kw, emergency_kw = shed_kw + demand.planned_shed_kw[s] - restored + shed, emergency_kw + shed
        spell = spell + 1 if demand.planned_shed_kw[s] - restored + shed > UNSERVED_KW else 0
        unserved, longest_spell = unserved + (spell > 0), max(longest_spell, spell)
        first_spell += spell == s + 1
        import_kw, export_kw = import_kw + max(tie_kw, 0.0), export_kw + max(-tie_kw, 0.0)

    generator_kw, fuel_per_h, kg_per_h = _burn(plant, orders, did.generator_kw)
    charge_kw, discharge_kw = _both_ways_kw(did.battery_kw)
    ets_kw, tcl_kw = orders.ets_kw - each * ets_cut_kw, did.tcl_kw.mean()
    relief_kw = did.relief_kw + losses_kw - demand.network_kw
    held_back_kw = (1 - demand.wind_share) * means.wind_kw + (1 - demand.solar_share) * means.solar_kw
    by_cause, seconds = hits_by_cause(plant, orders, demand, did), len(did.hit)
    return Delivery(
        load_kw=demand.own_load_kw + ets_kw - tcl_kw - relief_kw,
        tcl_kw=tcl_kw,
        relief_kw=relief_kw,
        fuel_cost_per_h=fuel_per_h,
        emissions_kg_per_h=kg_per_h,
        wind_kw=each * wind_kw,
        solar_kw=each * solar_kw,
        curtailed_kw=held_back_kw + each * spilled_kw,
        emergency_curtailed_kw=each * spilled_kw,
        ets_kw=ets_kw,
        ets_heat_kw=means.ets_heat_kw,
        shed_kw=each * shed_kw,
        emergency_shed_kw=each * emergency_kw,
        dump_kw=orders.dump_kw + each * dumped_kw,
        import_kw=each * import_kw,
        export_kw=each * export_kw,
        limit_hit=did.hit.sum() / seconds,
        hit_max_power=by_cause[0] / seconds,
        hit_min_power=by_cause[1] / seconds,
        hit_battery_empty=by_cause[2] / seconds,
        hit_battery_full=by_cause[3] / seconds,
        unserved=unserved / seconds,
        unserved_first=first_spell / seconds,
        unserved_longest=longest_spell / seconds,
        unserved_last=spell / seconds,
        generator_kw=generator_kw,
        charge_kw=charge_kw,
        discharge_kw=discharge_kw,
        battery_path_kwh=did.battery_kwh,
    )


@inlined
def _in_turn(amount: float, first: float, second: float) -> tuple[float, float, float]:
    """Split an amount between two limited remedies and a last resort."""
    by_first = min(amount, first)
    by_second = min(amount - by_first, second)
    return by_first, by_second, amount - by_first - by_second


@inlined
def _burn(plant: Equipment, orders: Dispatch, seconds_kw: Floats) -> tuple[Floats, float, float]:
    """Each generator's mean power, and the fuel cost and the emissions an hour of them all."""
    mean_kw, fuel_per_h, kg_per_h = np.zeros(len(seconds_kw)), 0.0, 0.0
    for g in range(len(seconds_kw)):
        if orders.generator_on[g]:
            mean_kw[g], square_kw2 = seconds_kw[g].mean(), 0.0
            for kw in seconds_kw[g]:
                square_kw2 += kw * kw / seconds_kw.shape[1]
            fuel_per_h += plant.fuel[g, 0] * square_kw2 + plant.fuel[g, 1] * mean_kw[g] + plant.fuel[g, 2]
            kg_per_h += plant.emitted[g, 0] * square_kw2 + plant.emitted[g, 1] * mean_kw[g] + plant.emitted[g, 2]
    return mean_kw, fuel_per_h, kg_per_h


@inlined
def _both_ways_kw(seconds_kw: Floats) -> tuple[Floats, Floats]:
    """Each battery's mean charge and discharge."""
    mean_kw = np.zeros((2, len(seconds_kw)))
    for b in range(len(seconds_kw)):
        for kw in seconds_kw[b]:
            mean_kw[int(kw > 0), b] += abs(kw) / seconds_kw.shape[1]
    return mean_kw[0], mean_kw[1]


@compiled
def state_after(plant: Equipment, state: State, orders: Dispatch, delivery: Delivery, tcl_kwh: float) -> State:
    hours, on = plant.step_min / 60, orders.generator_on
    locked_min, battery_kwh = np.empty(len(on)), np.empty(state.battery_kwh.shape)
    for g in range(len(on)):
        after_switch_min = plant.min_up_min[g] if on[g] else plant.min_down_min[g]
        before_min = state.generator_locked_min[g] if on[g] == state.generator_on[g] else after_switch_min
        locked_min[g] = max(before_min - plant.step_min, 0.0)
    for b, path_kwh in enumerate(delivery.battery_path_kwh):
        for s, segment_kwh in enumerate(move_through_segments(state.battery_kwh[b], path_kwh[-1], plant.usable_kwh[b])):
            battery_kwh[b, s] = segment_kwh
    return State(
        generator_on=on,
        generator_locked_min=locked_min,
        generator_setpoint_kw=orders.generator_kw,
        battery_kwh=battery_kwh,
        ets_kwh=stored_after_kwh(plant.heaters, state.ets_kwh, delivery.ets_kw, delivery.ets_heat_kw, hours),
        tcl_kwh=tcl_kwh,
        tie_kw=delivery.import_kw - delivery.export_kw,
        shift_owed_kwh=state.shift_owed_kwh - hours * orders.shift_kw,
        smart_owed_kwh=state.smart_owed_kwh - hours * orders.smart_kw,
    )
