"""The smart homes' equations in the EMS: their load under a demand cap (Solanki 3.20, 3.23).

In each step some cap gives any load between the estimator's least and its most, so the plan chooses the load, and the
cap is read off. The estimator has no memory: left to itself, the plan would take each step's least and save energy that
the homes still need. What the cap puts off is therefore owed, and has to be made up.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.ems.bus import Bus, Expression, rule
from models.records import Forecast, State
from models.solve.problem import Store
from models.solve.program import Bounds, Program

_WAITING_PER_KWH_H = 2e-4
"""Of equal plans, the one that keeps the homes waiting least wins."""


class SmartHomesBlock:
    def __init__(self, bus: Bus, row: int, more_kw: Callable[[Forecast], Floats]) -> None:
        """`more_kw` gives how much more the homes would draw than with no cap, by cap and step."""
        self._row, self._more_kw = row, more_kw
        b = self.block = bus.block("smart_homes")
        b.initial_kwh = pyo.Var(bounds=(0, 0))
        b.more_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.owed_kwh = pyo.Var(bus.steps, bounds=(0, None))

        @rule(b, bus.steps)
        def what_is_put_off_is_owed(b: Any, t: int) -> Expression:
            return b.owed_kwh[t] == (b.owed_kwh[t - 1] if t else b.initial_kwh) - bus.hours[t] * b.more_kw[t]

        for t in bus.steps:
            bus.move_load(t, b.more_kw[t])
            bus.costs.append(_WAITING_PER_KWH_H * bus.hours[t] * b.owed_kwh[t])
        bus.costs.append(bus.shortfall_cost_per_kwh * b.owed_kwh[bus.steps[-1]])

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        by_cap_kw, columns = self._more_kw(forecast), program.columns(self.block.more_kw)
        bounds.lower[columns] = np.maximum(by_cap_kw.min(axis=0), -forecast.load_kw)
        bounds.upper[columns] = by_cap_kw.max(axis=0)
        bounds.pin(program.columns(self.block.initial_kwh), max(state.owed_kwh[self._row], 0))

    def power_kw(self, program: Program, values: Floats) -> Floats:
        """The planned load in each step, above what the homes would draw with no cap."""
        return values[program.columns(self.block.more_kw)]

    def store(self, program: Program, values: Floats) -> Store:
        """Describe the homes to the proposals, which take their plan as it is."""
        planned_kw = -self.power_kw(program, values)
        return Store.lossless(planned_kw, np.zeros(len(planned_kw)), planned_kw.min(), planned_kw.max(), 0)
