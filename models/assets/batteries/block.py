"""One battery's equations in the EMS: its power, energy, ageing and reserves.

The set-point and the reserves belong to the whole battery. The flows that they are expected to cause
are then divided among the ageing segments. This gives (4.11) and (4.12) without a copy of every reserve
variable for each segment.
"""

from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.assets.batteries.spec import Battery
from models.ems.bus import DIRECTIONS, DOWN, UP, Bus, Expression, Leftover, Provider, rule
from models.ems.horizon_end import LongLeftover
from models.records import Forecast, State
from models.solve.problem import Store
from models.solve.program import Bounds, Program
from models.specs.ems import EmsSettings

_TIE_BREAK_PER_KWH = 1e-4
"""Least cost of moving energy, so that of equal plans the one that leaves the battery alone wins."""
_REACH_H = 12
"""Proposals are shown as much of a long store as it could fill or empty in this time."""


def segment_costs(battery: Battery, segments: int) -> list[float]:
    """Ageing cost of a kWh into, or out of, each equal segment of depth, shallowest first (3.3a)."""
    depths = np.linspace(0, battery.soc_max - battery.soc_min, segments + 1)
    segment_kwh = battery.usable_kwh / segments
    return [
        (battery.cycle_cost(deep) - battery.cycle_cost(shallow)) / segment_kwh / 2 for shallow, deep in pairwise(depths)
    ]


class BatteryBlock:
    def __init__(self, bus: Bus, index: int, battery: Battery, ems: EmsSettings) -> None:
        self._bus, self._index, self._battery = bus, index, battery
        self._most_in_kw, self.most_kw = battery.derated_kw(ems.derating)
        self._kept: list[float] = np.exp(-battery.leak_per_h * bus.timeline.hours).tolist()
        """The share of its energy that self-discharge leaves in each step. It is taken as the step begins."""
        is_one_segment = ems.model == "basic" or (battery.turn and not battery.cycle_cost(1))
        ageing = [0.0] if is_one_segment else segment_costs(battery, ems.ageing_segments)
        self._wear_per_kwh = [max(cost, _TIE_BREAK_PER_KWH) for cost in ageing]
        self._segments = range(len(ageing))

        b = self.block = bus.block(f"battery_{index}")
        b.charge_kw = pyo.Var(bus.steps, bounds=(0, self._most_in_kw))
        b.discharge_kw = pyo.Var(bus.steps, bounds=(0, self.most_kw))
        b.reserve_by_charge_kw = pyo.Var(bus.reserve_index, bounds=(0, self._most_in_kw * battery.holds_reserve))
        b.reserve_by_discharge_kw = pyo.Var(bus.reserve_index, bounds=(0, self.most_kw * battery.holds_reserve))
        self._track_energy(b)
        (self._leave_energy_of_worth if bus.values_the_end else self._return_to_the_initial_charge)(b)
        self._back_reserves(b)
        for t in bus.steps:
            bus.supply_kw[t].append(b.discharge_kw[t] - b.charge_kw[t])
        self._in_service = self._stop_when_out(b) if bus.can_break else None
        range_kw = self._most_in_kw + self.most_kw
        bus.providers.append(
            Provider(self._reserve_kw, self._in_service, battery.droop_gain_kw, range_kw, droops=battery.holds_reserve)
        )

    def _stop_when_out(self, b: Any) -> Any:
        """Allow no flow and no reserve while the battery is out of service. Returns the variable for that."""
        bus = self._bus
        b.in_service = pyo.Var(bus.steps, bounds=(0, 1))

        @rule(b, bus.steps)
        def does_nothing_while_out(b: Any, t: int) -> Expression:
            held_kw = sum(self._reserve_kw(p.name, direction, t) for p in bus.held(t) for direction in DIRECTIONS)
            return (
                b.charge_kw[t] + b.discharge_kw[t] + held_kw
                <= 6 * max(self._most_in_kw, self.most_kw) * b.in_service[t]
            )

        return b.in_service

    def in_service(self, t: int) -> Expression:
        return 1 if self._in_service is None else self._in_service[t]

    def _reserve_kw(self, *key: str | int) -> Expression:
        return self.block.reserve_by_charge_kw[key] + self.block.reserve_by_discharge_kw[key]

    def _stored_before_kwh(self, segment: int, t: int) -> Expression:
        return self.block.stored_kwh[segment, t - 1] if t else self.block.initial_kwh[segment]

    def deliverable_kwh(self, t: int) -> Expression:
        return self._battery.discharge_efficiency * sum(self._stored_before_kwh(s, t + 1) for s in self._segments)

    def _track_energy(self, b: Any) -> None:
        """Carry each segment's energy from step to step, and price its wear (3.3, 3.22, 4.11, 4.12)."""
        bus, battery, segments = self._bus, self._battery, self._segments
        segment_kwh = battery.usable_kwh / len(segments)
        b.initial_kwh = pyo.Var(segments, bounds=(0, segment_kwh))
        b.stored_kwh = pyo.Var(segments, bus.steps, bounds=(0, segment_kwh))
        b.inflow_kw = pyo.Var(segments, bus.steps, bounds=(0, self._most_in_kw))
        b.outflow_kw = pyo.Var(segments, bus.steps, bounds=(0, self.most_kw / battery.discharge_efficiency))

        @rule(b, bus.steps)
        def expected_charge_enters_segments(b: Any, t: int) -> Expression:
            drawn_kw = b.charge_kw[t] - bus.expected_rise_kw(b.reserve_by_charge_kw, t)
            return sum(b.inflow_kw[s, t] for s in segments) == battery.charge_efficiency * drawn_kw

        @rule(b, bus.steps)
        def expected_discharge_leaves_segments(b: Any, t: int) -> Expression:
            delivered_kw = b.discharge_kw[t] + bus.expected_rise_kw(b.reserve_by_discharge_kw, t)
            return sum(b.outflow_kw[s, t] for s in segments) == delivered_kw / battery.discharge_efficiency

        @rule(b, segments, bus.steps)
        def energy_carries_over(b: Any, s: int, t: int) -> Expression:
            gained_kwh = bus.hours[t] * (b.inflow_kw[s, t] - b.outflow_kw[s, t])
            return b.stored_kwh[s, t] == self._kept[t] * self._stored_before_kwh(s, t) + gained_kwh

        bus.costs += [
            self._wear_per_kwh[s] * bus.hours[t] * (b.inflow_kw[s, t] + b.outflow_kw[s, t])
            for s in segments
            for t in bus.steps
        ]

    def _leave_energy_of_worth(self, b: Any) -> None:
        """Energy that is left counts only once the wear of getting it out has been paid."""
        bus, battery, outward = self._bus, self._battery, self._battery.discharge_efficiency
        b.counted_kwh = pyo.Var(self._segments, bounds=(0, None))

        @rule(b, self._segments)
        def no_more_is_counted_than_is_left(b: Any, s: int) -> Expression:
            return b.counted_kwh[s] <= b.stored_kwh[s, bus.steps[-1]]

        def now_kwh(state: State) -> float:
            return outward * float(state.store_kwh[self._index].sum())

        bus.costs += [self._wear_per_kwh[s] * b.counted_kwh[s] for s in self._segments]
        counted_kwh = outward * sum(b.counted_kwh.values())
        kind = LongLeftover if battery.is_long else Leftover
        bus.leftovers.append(kind(counted_kwh, now_kwh, lambda _: outward * battery.usable_kwh, supplies=True))

    def _return_to_the_initial_charge(self, b: Any) -> None:
        """End the plan with no less than the initial charge, or pay for what is missing (3.31)."""
        bus, initial_kwh = self._bus, self._battery.initial_kwh
        b.final_deficit_kwh = pyo.Var(bounds=(0, initial_kwh))
        b.ends_with_the_initial_charge = pyo.Constraint(
            expr=sum(b.stored_kwh[s, bus.steps[-1]] for s in self._segments) + b.final_deficit_kwh >= initial_kwh
        )
        bus.costs.append(bus.shortfall_cost_per_kwh * b.final_deficit_kwh)

    def _back_reserves(self, b: Any) -> None:
        """Back each reserve with power and energy, by raising one flow or cutting the other (3.17, 4.2, 4.3)."""
        bus, battery = self._bus, self._battery
        steps = [t for t in bus.steps if bus.held(t)]
        held_h = (bus.timeline.held_min / 60).tolist()
        raised = {UP: (b.discharge_kw, b.reserve_by_discharge_kw), DOWN: (b.charge_kw, b.reserve_by_charge_kw)}
        most_kw = {UP: self.most_kw, DOWN: self._most_in_kw}

        @rule(b, DIRECTIONS, steps)
        def raised_flow_stays_within_rating(b: Any, direction: int, t: int) -> Expression:
            flow_kw, reserve_kw = raised[direction]
            return flow_kw[t] + sum(reserve_kw[p.name, direction, t] for p in bus.held(t)) <= most_kw[direction]

        @rule(b, DIRECTIONS, steps)
        def cut_flow_stays_above_zero(b: Any, direction: int, t: int) -> Expression:
            flow_kw, reserve_kw = raised[-direction]
            return sum(reserve_kw[p.name, direction, t] for p in bus.held(t)) <= flow_kw[t]

        # These use the net power, so that charging and discharging at once cannot burn energy to make room.
        # The applied steps need them even with no reserve, for the same reason.
        @rule(b, DIRECTIONS, sorted({*range(bus.timeline.applied), *steps}))
        def energy_lasts_with_reserves_called(b: Any, direction: int, t: int) -> Expression:
            called_kw = sum(p.lasts * self._reserve_kw(p.name, direction, t) for p in bus.held(t))
            moved_kwh = bus.hours[t] * direction * (b.discharge_kw[t] - b.charge_kw[t]) + held_h[t] * called_kw
            stored_kwh = self._kept[t] * sum(self._stored_before_kwh(s, t) for s in self._segments)
            if direction == UP:
                return moved_kwh / battery.discharge_efficiency <= stored_kwh
            return moved_kwh * battery.charge_efficiency <= battery.usable_kwh - stored_kwh

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        by_segment_kwh = state.store_kwh[self._index].reshape(len(self._segments), -1).sum(axis=1)
        bounds.pin(program.columns(self.block.initial_kwh), by_segment_kwh)
        if self._in_service is not None:
            out = forecast.available.store_out[self._index] if forecast.available else False
            bounds.pin(program.columns(self._in_service), 1.0 - out)

    def power_kw(self, program: Program, values: Floats) -> Floats:
        """The planned set-point for each step, positive for discharge."""
        return values[program.columns(self.block.discharge_kw)] - values[program.columns(self.block.charge_kw)]

    def stored_kwh(self, program: Program, values: Floats) -> Floats:
        return np.asarray(values[program.columns(self.block.stored_kwh)].sum(axis=0))

    def store(self, program: Program, values: Floats) -> Store:
        battery = self._battery
        now = 1 if self._in_service is None else values[program.columns(self._in_service)[0]]
        store = Store(
            planned_kw=self.power_kw(program, values),
            planned_kwh=self.stored_kwh(program, values),
            min_kw=-now * self._most_in_kw,
            max_kw=now * self.most_kw,
            capacity_kwh=battery.usable_kwh,
            charge_efficiency=battery.charge_efficiency,
            discharge_efficiency=battery.discharge_efficiency,
            wear_per_kwh=self._wear_per_kwh[0],
            droop_gain_kw=battery.droop_gain_kw,
        )
        return _as_electricity(store) if battery.turn else store


def _as_electricity(store: Store) -> Store:
    """Restate a store in the kWh that it could deliver, leaving out the energy and the room that are beyond reach.

    Proposals put one price on every stored kWh, and tell paths apart by shares of a store's capacity.
    """
    outward, round_trip = store.discharge_efficiency, store.charge_efficiency * store.discharge_efficiency
    planned_kwh = outward * store.planned_kwh
    lowest_kwh = max(planned_kwh.min() - _REACH_H * store.max_kw, 0)
    highest_kwh = min(planned_kwh.max() - _REACH_H * store.min_kw * round_trip, outward * store.capacity_kwh)
    return store._replace(
        planned_kwh=planned_kwh - lowest_kwh,
        capacity_kwh=highest_kwh - lowest_kwh,
        charge_efficiency=round_trip,
        discharge_efficiency=1.0,
        wear_per_kwh=store.wear_per_kwh / outward,
    )
