"""The heat loop's equations in the EMS: its need is met by recovered heat, electric heat and oil."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.assets.heat_loop.part import HeatLoopPart
from models.ems.bus import Bus, Expression, rule
from models.records import Forecast, State
from models.solve.problem import Store
from models.solve.program import Bounds, Program

_TIE_BREAK_PER_KWH = 1e-3
"""Of equal plans, the one that uses recovered heat before electric heat wins."""


class HeatLoopBlock:
    def __init__(self, bus: Bus, part: HeatLoopPart) -> None:
        self._part, self._hours, piped = part, bus.timeline.hours, part.piped(bus.parts)
        b = self.block = bus.block("heat_loop")
        b.need_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.recovered_kw = pyo.Var(bus.steps, bounds=(0, part.recovery.max_kw))
        b.drawn_kw = pyo.Var(bus.steps, bounds=(0, part.boiler.max_kw))
        b.oil_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.drawn_so_far_kwh = pyo.Var(bounds=(0, 0))

        @rule(b, bus.steps)
        def heat_is_recovered_from_what_runs(b: Any, t: int) -> Expression:
            return b.recovered_kw[t] <= part.recovery.heat_kw_per_kw * sum(bus.unit_kw[row](t) for row in piped)

        @rule(b, bus.steps)
        def the_need_is_met(b: Any, t: int) -> Expression:
            return b.recovered_kw[t] + part.boiler.efficiency * b.drawn_kw[t] + b.oil_kw[t] == b.need_kw[t]

        oil_per_kwh = self._oil_per_kwh = part.loop.price_per_litre * part.loop.litres_per_kwh
        self._is_piped = np.isin(np.arange(len(bus.parts.units)), piped)
        self._least_kw = min((unit.spec.min_kw for unit in bus.parts.units), default=0)
        bus.credits_per_kwh.append(self._credit_per_kwh)
        for t in bus.steps:
            bus.supply_kw[t].append(-b.drawn_kw[t])
            bus.costs.append(bus.hours[t] * (oil_per_kwh * b.oil_kw[t] + _TIE_BREAK_PER_KWH * b.drawn_kw[t]))

    def _credit_per_kwh(self, forecast: Forecast) -> Floats:
        """The oil that each unit's kWh saves in each step, on average, if the units meet all that the sources leave."""
        recovery = self._part.recovery
        useful_kw = np.minimum(forecast.own[self._part.key][0], recovery.max_kw)
        generated_kw = np.maximum(forecast.load_kw - forecast.available_kw, max(self._least_kw, 1e-9))
        return np.outer(
            self._oil_per_kwh * np.minimum(useful_kw / generated_kw, recovery.heat_kw_per_kw), self._is_piped
        )

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        bounds.pin(program.columns(self.block.need_kw), forecast.own[self._part.key][0])
        bounds.pin(program.columns(self.block.drawn_so_far_kwh), state.buffer_kwh[self._part.row])

    def drawn_kw(self, t: int) -> Expression:
        return self.block.drawn_kw[t]

    def power_kw(self, program: Program, values: Floats) -> Floats:
        return values[program.columns(self.block.drawn_kw)]

    def stored_kwh(self, program: Program, values: Floats) -> Floats:
        so_far_kwh = values[program.columns(self.block.drawn_so_far_kwh)]
        return np.asarray(so_far_kwh + np.cumsum(self._hours * self.power_kw(program, values)))

    def store(self, program: Program, values: Floats) -> Store:
        """The boiler takes only what is left over, so proposals of which units to run leave it out."""
        nothing = np.zeros(len(self._hours))
        return Store.lossless(nothing, nothing, 0.0, 0.0, 0.0)

    def end_no_emptier(self, bus: Bus) -> None:
        """Nothing is stored, so nothing can end emptier."""
