"""Spinning reserve that only the running generators may hold (Solanki 5.10)."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.ems.blocks import BufferBlock, UnitBlock
from models.ems.bus import Bus, Expression, rule
from models.records import Forecast, State
from models.solve.program import Bounds, Program


class GeneratorReserveBlock:
    """Keeps the units' headroom above a share of the demand served plus the renewable power, or pays for what lacks.

    The same headroom may carry the other reserves too. `balance` is the balance's Pyomo block.
    """

    def __init__(self, bus: Bus, units: list[UnitBlock], buffers: list[BufferBlock], balance: Any) -> None:
        b = self.block = bus.block("generator_reserve")
        b.renewable_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.need_kw = pyo.Var(bus.steps)
        b.shortfall_kw = pyo.Var(bus.steps, bounds=(0, None))

        @rule(b, bus.steps)
        def need_is_a_share_of_demand_and_renewables(b: Any, t: int) -> Expression:
            served_kw = balance.load_kw[t] - balance.shed_kw[t] + sum(bus.moved_kw[t])
            served_kw += sum(buffer.drawn_kw(t) for buffer in buffers)
            return b.need_kw[t] == bus.ems.generator_reserve_fraction * (served_kw + b.renewable_kw[t])

        @rule(b, bus.steps)
        def headroom_covers_the_need(b: Any, t: int) -> Expression:
            headroom_kw = sum(one.range_kw * one.block.on[t] - one.block.above_min_kw[t] for one in units)
            return headroom_kw + b.shortfall_kw[t] >= b.need_kw[t]

        bus.costs += [bus.shortfall_cost_per_kwh * bus.hours[t] * b.shortfall_kw[t] for t in bus.steps]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        bounds.pin(program.columns(self.block.renewable_kw), forecast.available_kw)

    def shortfall(self, program: Program, t: int) -> list[int]:
        """The column of a step's shortfall."""
        return [int(program.columns(self.block.shortfall_kw)[t])]

    def topped_up_kw(self, program: Program, values: Floats, held_kw: Floats, headroom_kw: Floats) -> Floats:
        """Raise the units' other upward reserves to this one, in proportion to the room that each unit has left.

        `held_kw`, `headroom_kw` and the answer are by applied step and unit.
        """
        need_kw = values[program.columns(self.block.need_kw)[: len(held_kw)]]
        lacking_kw, free_kw = np.maximum(need_kw - held_kw.sum(axis=1), 0), np.maximum(headroom_kw - held_kw, 0)
        taken = np.minimum(lacking_kw / np.maximum(free_kw.sum(axis=1), 1e-9), 1)
        return np.asarray(held_kw + taken[:, None] * free_kw)
