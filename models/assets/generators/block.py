"""One generator's equations in the EMS: its power, reserves, switches, ramps and fuel."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.assets.generators.spec import Generator
from models.ems.bus import DIRECTIONS, DOWN, UP, Bus, Expression, Provider, rule
from models.ems.products import REGULATION
from models.records import Forecast, State
from models.solve.program import Bounds, Program

_FUEL_TANGENTS = 6
"""Tangents under a quadratic fuel curve. They miss it by at most 1 % of `quadratic * (max - min)^2`."""


class GeneratorBlock:
    def __init__(self, bus: Bus, index: int, unit: Generator, derating: float) -> None:
        self._bus, self._index, self.unit = bus, index, unit
        self.min_kw, self.max_kw = unit.planning_limits_kw(derating)
        self.range_kw = max(self.max_kw - self.min_kw, 0)
        self.transient_kw = {UP: unit.transient_high_kw - unit.max_kw, DOWN: unit.min_kw - unit.transient_low_kw}
        """How far past its limits it may go for some seconds, by direction."""

        b = self.block = bus.block(f"generator_{index}")
        b.on = pyo.Var(bus.steps, domain=pyo.Binary)
        b.above_min_kw = pyo.Var(bus.steps, bounds=(0, self.range_kw))
        b.reserve_kw = pyo.Var(bus.reserve_index, bounds=(0, self.range_kw))
        for name, direction, t in bus.reserve_index:
            if name == REGULATION and t < bus.hertz_steps:
                b.reserve_kw[name, direction, t].setub(self.range_kw + self.transient_kw[direction])
        b.was_on = pyo.Var(bounds=(0, 1))
        b.was_above_min_kw = pyo.Var(bounds=(0, self.range_kw))
        self._limit_power(b)
        self._count_switches(b)
        self._limit_ramps(b)
        self._pay_for_fuel(b)
        for t in bus.steps:
            bus.supply_kw[t].append(self.output_kw(t))
        bus.unit_kw.append(self.output_kw)
        bus.providers.append(Provider(lambda *key: b.reserve_kw[key], b.on, unit.max_kw / unit.droop, self.range_kw))

    def output_kw(self, t: int) -> Expression:
        return self.min_kw * self.block.on[t] + self.block.above_min_kw[t]

    def _limit_power(self, b: Any) -> None:
        """Keep the power and the reserves within the unit's limits (3.16, 4.1)."""
        bus = self._bus
        transient = [t for t in range(bus.hertz_steps) if any(product.name == REGULATION for product in bus.held(t))]

        def held_kw(direction: int, t: int) -> Expression:
            lasting = [product for product in bus.held(t) if product.name != REGULATION or t not in transient]
            return sum(b.reserve_kw[product.name, direction, t] for product in lasting)

        @rule(b, DIRECTIONS, transient)
        def regulation_stays_within_the_transient_limits(b: Any, direction: int, t: int) -> Expression:
            room_kw = self.range_kw * b.on[t] - b.above_min_kw[t] if direction == UP else b.above_min_kw[t]
            called_kw = held_kw(direction, t) + b.reserve_kw[REGULATION, direction, t]
            return called_kw <= room_kw + self.transient_kw[direction] * b.on[t]

        @rule(b, bus.steps)
        def headroom_covers_upward_reserve(b: Any, t: int) -> Expression:
            return b.above_min_kw[t] + held_kw(UP, t) <= self.range_kw * b.on[t]

        @rule(b, [t for t in bus.steps if bus.held(t)])
        def footroom_covers_downward_reserve(b: Any, t: int) -> Expression:
            return b.above_min_kw[t] >= held_kw(DOWN, t)

    def _count_switches(self, b: Any) -> None:
        """Price starts and stops, and keep the minimum times in minutes, whatever the steps' lengths (3.29)."""
        bus, unit, begin_min = self._bus, self.unit, self._bus.timeline.begin_min.tolist()
        b.start = pyo.Var(bus.steps, bounds=(0, 1))
        b.stop = pyo.Var(bus.steps, bounds=(0, 1))

        @rule(b, bus.steps)
        def switches_follow_commitment(b: Any, t: int) -> Expression:
            return b.on[t] - (b.on[t - 1] if t else b.was_on) == b.start[t] - b.stop[t]

        def holds(switch: Any, minutes: float, t: int, state: Expression) -> Expression:
            recent = [s for s in range(t + 1) if begin_min[t] - begin_min[s] < minutes]
            return sum(switch[s] for s in recent) <= state if len(recent) > 1 else pyo.Constraint.Skip

        @rule(b, bus.steps)
        def stays_on_after_a_start(b: Any, t: int) -> Expression:
            return holds(b.start, unit.min_up_min, t, b.on[t])

        @rule(b, bus.steps)
        def stays_off_after_a_stop(b: Any, t: int) -> Expression:
            return holds(b.stop, unit.min_down_min, t, 1 - b.on[t])

        bus.costs += [unit.start_cost * b.start[t] + unit.stop_cost * b.stop[t] for t in bus.steps]
        self.commitment = [b.on, b.was_on, b.start, b.stop]
        """The variables that say when it runs."""
        if unit.cold_start_premium:
            self._pay_for_cold_starts(b)

    def _pay_for_cold_starts(self, b: Any) -> None:
        """Price cold starts (Zein Alabedin 2-6 to 2-8). A unit that is off when the plan begins is taken as cold."""
        bus, unit, timeline = self._bus, self.unit, self._bus.timeline
        b.cold_start = pyo.Var(bus.steps, bounds=(0, 1))

        @rule(b, bus.steps)
        def a_start_is_cold_unless_it_ran_lately(b: Any, t: int) -> Expression:
            ran = [b.was_on, *(b.on[s] for s in range(t))]
            lately = [
                one for s, one in enumerate(ran) if timeline.begin_min[t] - timeline.begin_min[s] < unit.cold_after_min
            ]
            return b.cold_start[t] >= b.start[t] - sum(lately)

        bus.costs += [unit.cold_start_premium * b.cold_start[t] for t in bus.steps]
        self.commitment.append(b.cold_start)

    def _limit_ramps(self, b: Any) -> None:
        """Limit the change of power between steps (3.30). A unit may start at, and stop from, any power."""
        ramp_kw = (self.unit.ramp_kw_per_min or np.inf) * self._bus.timeline.minutes
        limited = [t for t in self._bus.steps if ramp_kw[t] < self.range_kw]

        def rise_kw(t: int) -> Expression:
            return b.above_min_kw[t] - (b.above_min_kw[t - 1] if t else b.was_above_min_kw)

        def allowed_kw(t: int, running: Expression) -> Expression:
            return self.range_kw - float(self.range_kw - ramp_kw[t]) * running

        @rule(b, limited)
        def ramps_up_within_limit(b: Any, t: int) -> Expression:
            return rise_kw(t) <= allowed_kw(t, b.on[t - 1] if t else b.was_on)

        @rule(b, limited)
        def ramps_down_within_limit(b: Any, t: int) -> Expression:
            return -rise_kw(t) <= allowed_kw(t, b.on[t])

    def _pay_for_fuel(self, b: Any) -> None:
        """Fuel is burnt for the set-point plus the expected use of the reserves (4.10)."""
        bus, unit = self._bus, self.unit
        expected_kw = [self.output_kw(t) + bus.expected_rise_kw(b.reserve_kw, t) for t in bus.steps]
        bus.costs += [
            bus.hours[t] * (unit.fuel_cost_per_kwh * expected_kw[t] + unit.no_load_cost_per_h * b.on[t])
            for t in bus.steps
        ]
        if quadratic := unit.fuel_cost_quadratic_per_kw2h:
            points_kw = np.linspace(self.min_kw, self.max_kw, _FUEL_TANGENTS).tolist()
            b.curvature_cost_per_h = pyo.Var(bus.steps, bounds=(0, None))

            @rule(b, bus.steps, range(_FUEL_TANGENTS))
            def fuel_is_above_each_tangent(b: Any, t: int, k: int) -> Expression:
                tangent = points_kw[k] * (2 * expected_kw[t] - points_kw[k] * b.on[t])
                return b.curvature_cost_per_h[t] >= quadratic * tangent

            bus.costs += [bus.hours[t] * b.curvature_cost_per_h[t] for t in bus.steps]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        b, was_on = self.block, float(state.unit_on[self._index])
        bounds.pin(program.columns(b.was_on), was_on)
        setpoint_kw = state.unit_setpoint_kw[self._index]
        if not math.isnan(setpoint_kw):
            above_min_kw = min(max(setpoint_kw - self.min_kw, 0), self.range_kw)
            bounds.pin(program.columns(b.was_above_min_kw), was_on * above_min_kw)
        if locked_min := state.unit_locked_min[self._index]:
            bounds.pin(program.columns(b.on)[self._bus.timeline.begin_min < locked_min], was_on)
        if forecast.available and (out := forecast.available.unit_out[self._index]).any():
            on = program.columns(b.on)
            bounds.lower[on[out.argmax() :]], bounds.upper[on[out]] = 0, 0  # Going out ends its least time on.
