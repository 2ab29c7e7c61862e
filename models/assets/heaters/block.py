"""The storage heaters' equations in the EMS, with all of them as one store (Solanki 5.1-5.8)."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.assets.heaters.spec import Ets
from models.ems.bus import Bus, Expression, Leftover, rule
from models.records import Forecast, State
from models.solve.problem import Store
from models.solve.program import Bounds, Program

_USEFUL_DAYS = 3
"""Heat is worth keeping only as far as so many days like the forecast one would use it."""
_WASTE_PREMIUM = 1.05
"""Wasted heat costs the plan a little more than a negative price pays for it."""


class EtsBlock:
    def __init__(self, bus: Bus, row: int, ets: Ets) -> None:
        self._row, self._ets, self._hours = row, ets, bus.timeline.hours
        b = self.block = bus.block("ets")
        b.initial_kwh = pyo.Var(bounds=(0, ets.capacity_kwh))
        b.heat_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.charge_kw = pyo.Var(bus.steps, bounds=(0, ets.power_kw))
        b.wasted_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.stored_kwh = pyo.Var(bus.steps, bounds=(0, ets.capacity_kwh))

        def before_kwh(t: int) -> Expression:
            return b.stored_kwh[t - 1] if t else b.initial_kwh

        @rule(b, bus.steps)
        def heat_carries_over(b: Any, t: int) -> Expression:
            gain_kw = ets.efficiency * b.charge_kw[t] - b.heat_kw[t] - b.wasted_kw[t]
            return b.stored_kwh[t] == before_kwh(t) + bus.hours[t] * gain_kw

        @rule(b, bus.steps)
        def leak_beyond_the_need_is_wasted(b: Any, t: int) -> Expression:
            return b.wasted_kw[t] >= ets.loss_per_h * before_kwh(t) - b.heat_kw[t]

        for t in bus.steps:
            bus.supply_kw[t].append(-b.charge_kw[t])
        if ets.loss_cost_per_kwh:
            bus.costs += [ets.loss_cost_per_kwh * bus.hours[t] * b.wasted_kw[t] for t in bus.steps]
        self._daily_h = 24 * bus.timeline.hours / bus.timeline.hours.sum()
        left_kwh = b.stored_kwh[bus.steps[-1]] / ets.efficiency
        bus.leftovers.append(Leftover(left_kwh, self._now_kwh, self._useful_kwh))

    def _now_kwh(self, state: State) -> float:
        return float(state.buffer_kwh[self._row]) / self._ets.efficiency

    def _useful_kwh(self, forecast: Forecast) -> float:
        needed_kwh = _USEFUL_DAYS * float(forecast.need_kw[self._row] @ self._daily_h)
        return min(needed_kwh, self._ets.capacity_kwh) / self._ets.efficiency

    def end_no_emptier(self, bus: Bus) -> None:
        b = self.block
        b.final_deficit_kwh = pyo.Var(bounds=(0, None))
        b.ends_no_emptier = pyo.Constraint(expr=b.stored_kwh[bus.steps[-1]] + b.final_deficit_kwh >= b.initial_kwh)
        bus.costs.append(bus.shortfall_cost_per_kwh * b.final_deficit_kwh)

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        b, ets, heat_kw = self.block, self._ets, forecast.need_kw[self._row]
        now_kwh = float(state.buffer_kwh[self._row])
        bounds.pin(program.columns(b.initial_kwh), now_kwh)
        bounds.pin(program.columns(b.heat_kw), heat_kw)
        # Units too weak for the weather are topped up by direct heaters, as far as the need and no further.
        bounds.upper[program.columns(b.charge_kw)] = np.maximum(ets.power_kw, heat_kw / ets.efficiency)
        # No more can be wasted than leaks. For the step to be applied, the heat that leaks is known.
        fullest_kwh = np.append(now_kwh, np.full(len(heat_kw) - 1, ets.capacity_kwh))
        bounds.upper[program.columns(b.wasted_kw)] = np.maximum(ets.loss_per_h * fullest_kwh - heat_kw, 0)
        if reward := forecast.reward_for_waste_per_kwh:
            self._refuse_heat_that_nobody_needs(program, bounds, now_kwh, forecast, reward)

    def _refuse_heat_that_nobody_needs(
        self, program: Program, bounds: Bounds, now_kwh: float, forecast: Forecast, reward_per_kwh: float
    ) -> None:
        """Price wasted heat, or at a negative price the heaters would serve as a dump load, in summer above all."""
        b, efficiency = self.block, self._ets.efficiency
        cost_per_kwh = _WASTE_PREMIUM * reward_per_kwh / efficiency + self._ets.loss_cost_per_kwh
        program.price(bounds, b.wasted_kw, cost_per_kwh * self._hours)
        bounds.upper[program.columns(b.stored_kwh)[-1]] = max(efficiency * self._useful_kwh(forecast), now_kwh)

    def power_kw(self, program: Program, values: Floats) -> Floats:
        """Electricity that the homes' heating is planned to draw in each step."""
        return values[program.columns(self.block.charge_kw)]

    def drawn_kw(self, t: int) -> Expression:
        return self.block.charge_kw[t]

    def stored_kwh(self, program: Program, values: Floats) -> Floats:
        return values[program.columns(self.block.stored_kwh)]

    def store(self, program: Program, values: Floats) -> Store:
        planned_kw = -self.power_kw(program, values)
        return Store(
            planned_kw=planned_kw,
            planned_kwh=self.stored_kwh(program, values),
            min_kw=min(-self._ets.power_kw, float(planned_kw.min())),
            max_kw=0.0,
            capacity_kwh=self._ets.capacity_kwh,
            charge_efficiency=self._ets.efficiency,
            discharge_efficiency=1.0,
            wear_per_kwh=0.0,
            droop_gain_kw=0.0,
        )
