"""The pump's equations in the EMS."""

import numpy as np
import pyomo.environ as pyo

from models.ems.bus import rule
from models.solve.problem import Store


class TankBlock:
    def __init__(self, bus, row, pump):
        self._row, self._pump = row, pump
        b = self._block = bus.block("pump")
        b.initial_kwh = pyo.Var(bounds=(0, 0))
        b.need_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.drawn_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.stored_kwh = pyo.Var(bus.steps, bounds=(0, pump.tank_kwh))

        @rule(b, bus.steps)
        def water_carries_over(b, t):
            before_kwh = b.stored_kwh[t - 1] if t else b.initial_kwh
            return b.stored_kwh[t] == before_kwh + bus.hours[t] * (b.drawn_kw[t] - b.need_kw[t])

        for t in bus.steps:
            bus.supply_kw[t].append(-b.drawn_kw[t])

    def update(self, program, bounds, state, forecast):
        b, need_kw = self._block, forecast.need_kw[self._row]
        bounds.pin(program.columns(b.initial_kwh), state.buffer_kwh[self._row])
        bounds.pin(program.columns(b.need_kw), need_kw)
        bounds.upper[program.columns(b.drawn_kw)] = np.maximum(self._pump.power_kw, need_kw)

    def drawn_kw(self, t):
        return self._block.drawn_kw[t]

    def power_kw(self, program, values):
        return values[program.columns(self._block.drawn_kw)]

    def stored_kwh(self, program, values):
        return values[program.columns(self._block.stored_kwh)]

    def store(self, program, values):
        planned = -self.power_kw(program, values), self.stored_kwh(program, values)
        return Store.lossless(*planned, -self._pump.power_kw, 0.0, self._pump.tank_kwh)

    def end_no_emptier(self, bus):
        b = self._block
        b.ends_no_emptier = pyo.Constraint(expr=b.stored_kwh[bus.steps[-1]] >= b.initial_kwh)
