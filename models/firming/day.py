"""What firming's two models share: the blocks of the stores and the sources, over one day in the EMS's own steps."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.case import Case
from models.ems.blocks import Block
from models.ems.bus import Bus, Expression, rule
from models.ems.sources import SourcesBlock
from models.records import Forecast, State
from models.solve.program import Bounds, Program
from models.specs.ems import EmsSettings


class FirmDay:
    """A day's export from the sources and the stores. Its costs are weights on a kWh that rank the aims, not money."""

    program: Program

    def __init__(self, case: Case, curtailment_weight: float = 0, refill_weight: float | None = None) -> None:
        planner = EmsSettings(
            model="basic",
            horizon=case.ems.look_ahead,
            horizon_end="initial_charge",
            epsilon_forecast=0,
            derating=case.ems.derating,
            shortfall_cost_per_kwh=refill_weight,
        )
        bus = self.bus = Bus(replace(case, ems=planner))
        self.stores = [store.block(bus) for store in bus.parts.stores]
        self.sources = SourcesBlock(bus, curtailment_weight)
        b = self.block = bus.block("output")
        b.load_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.export_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.lacking_kw = pyo.Var(bus.steps, bounds=(0, 0))

        @rule(b, bus.steps)
        def what_is_left_is_exported(b: Any, t: int) -> Expression:
            """Equation 4.12. The site's own load may be left to the tie."""
            return sum(bus.supply_kw[t]) + b.lacking_kw[t] - b.load_kw[t] == b.export_kw[t]

    def compile(self) -> None:
        self.bus.model.cost = pyo.Objective(expr=pyo.quicksum(self.bus.costs))
        self.program = Program(self.bus.model)

    def bounds(self, state: State, day: Forecast) -> Bounds:
        program, bounds = self.program, self.program.bounds.copy()
        blocks: list[Block] = [*self.stores, self.sources]
        for block in blocks:
            block.update(program, bounds, state, day)
        assert day.terms is not None
        bounds.pin(program.columns(self.block.load_kw), day.load_kw)
        bounds.upper[program.columns(self.block.lacking_kw)] = np.maximum(np.subtract.reduce(day.power_kw), 0)
        bounds.upper[program.columns(self.block.export_kw)] = day.terms.export_kw
        return bounds
