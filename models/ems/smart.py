"""Smart homes under a demand cap (Solanki 3.20, 3.23).

In each step some cap gives any load between the estimator's least and its most, so the plan chooses the load, and the
cap is read off. The estimator has no memory: left to itself, the plan would take each step's least and save energy that
the homes still need. What the cap puts off is therefore owed, and has to be made up.
"""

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
    def __init__(self, bus: Bus, caps_kw: Floats) -> None:
        self._caps_kw = caps_kw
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
        assert forecast.smart_kw is not None
        self._now_kw, columns = forecast.smart_kw[:, 0], program.columns(self.block.more_kw)
        bounds.lower[columns] = np.maximum(forecast.smart_kw.min(axis=0), -forecast.load_kw)
        bounds.upper[columns] = forecast.smart_kw.max(axis=0)
        bounds.pin(program.columns(self.block.initial_kwh), max(state.smart_owed_kwh, 0))

    def power_kw(self, program: Program, values: Floats) -> Floats:
        """Positive for more load than with no cap."""
        return values[program.columns(self.block.more_kw)]

    def cap_kw(self, more_kw: float) -> float:
        """The highest that gives this load in the present step."""
        off_kw = self._now_kw - np.clip(more_kw, self._now_kw.min(), self._now_kw.max())
        k = np.flatnonzero(off_kw[:-1] * off_kw[1:] <= 0)[-1]
        part = off_kw[k] / (off_kw[k] - off_kw[k + 1]) if off_kw[k + 1] else 1
        return float(self._caps_kw[k] + part * (self._caps_kw[k + 1] - self._caps_kw[k]))

    def store(self, program: Program, values: Floats) -> Store:
        """The proposals take its plan as it is."""
        planned_kw = -self.power_kw(program, values)
        return Store.lossless(planned_kw, np.zeros(len(planned_kw)), planned_kw.min(), planned_kw.max(), 0)
