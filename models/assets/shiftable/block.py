"""Shiftable load's equations in the EMS: what is taken off is made up within the day (Solanki 6.9, 6.10).

The horizon rolls past midnight, and a long step may straddle it. Each step therefore has a variable for every day that
the horizon can touch, bounded by the share of the step that lies in that day.
"""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.assets.shiftable.spec import Shiftable
from models.ems.bus import Bus, Expression, rule
from models.records import Forecast, State
from models.solve.problem import Store
from models.solve.program import Bounds, Program
from models.specs.ems import MINUTES_A_DAY

_TIE_BREAK_PER_KWH = 1e-3
"""Nobody is asked to move their load for nothing."""


class ShiftingBlock:
    def __init__(self, bus: Bus, row: int, shiftable: Shiftable) -> None:
        self._row, self._shiftable, self._timeline = row, shiftable, bus.timeline
        days = self._days = range(1 + math.ceil(bus.timeline.minutes.sum() / MINUTES_A_DAY))
        b = self.block = bus.block("shifting")
        b.owed_kwh = pyo.Var(bounds=(0, 0))
        b.less_kw = pyo.Var(days, bus.steps, bounds=(0, 0))
        b.more_kw = pyo.Var(days, bus.steps, bounds=(0, 0))
        b.left_kwh = pyo.Var((1, -1), bounds=(0, None))

        @rule(b, days)
        def the_day_makes_up_its_energy(b: Any, day: int) -> Expression:
            made_up_kwh = sum(bus.hours[t] * (b.more_kw[day, t] - b.less_kw[day, t]) for t in bus.steps)
            return made_up_kwh == (0 if day else b.owed_kwh - b.left_kwh[1] + b.left_kwh[-1])

        for t in bus.steps:
            bus.move_load(t, sum(b.more_kw[day, t] - b.less_kw[day, t] for day in days))
            bus.costs += [_TIE_BREAK_PER_KWH * bus.hours[t] * b.less_kw[day, t] for day in days]
        # Dearer than shedding, so that load which is never served is counted as shed.
        bus.costs.append(2 * max(bus.site.shed_cost_per_kwh, bus.shortfall_cost_per_kwh) * sum(b.left_kwh.values()))

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        b, timeline = self.block, self._timeline
        begin_min = forecast.minute + timeline.begin_min - MINUTES_A_DAY * np.c_[list(self._days)]
        within_min = np.minimum(begin_min + timeline.minutes, MINUTES_A_DAY) - np.maximum(begin_min, 0)
        share = np.maximum(within_min, 0) / timeline.minutes
        bounds.upper[program.columns(b.less_kw)] = share * np.minimum(self._shiftable.max_kw, forecast.load_kw)
        bounds.upper[program.columns(b.more_kw)] = share * self._shiftable.up_kw
        bounds.pin(program.columns(b.owed_kwh), state.owed_kwh[self._row])

    def power_kw(self, program: Program, values: Floats) -> Floats:
        """The planned change of the load in each step, positive for more."""
        more_kw, less_kw = (values[program.columns(one)] for one in (self.block.more_kw, self.block.less_kw))
        return np.asarray((more_kw - less_kw).sum(axis=0))

    def store(self, program: Program, values: Floats) -> Store:
        """Describe the load to the proposals, as a store that can stray from its plan by two hours of its power."""
        down_kw, up_kw = self._shiftable.max_kw, self._shiftable.up_kw
        planned_kw = -self.power_kw(program, values)
        return Store.lossless(planned_kw, np.full(len(planned_kw), 2.0 * down_kw), -up_kw, down_kw, 4 * down_kw)
