"""What both models share: the MPC's batteries and renewables, over one day in the EMS's own steps."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.case import Case
from models.ems.battery import BatteryBlock
from models.ems.bus import Block, Bus, Expression, rule
from models.ems.renewables import RenewablesBlock
from models.records import Forecast, State
from models.solve.program import Bounds, Program
from models.specs.ems import EmsSettings


class FirmDay:
    """Costs are weights on a kWh, which rank the aims. They are not money."""

    program: Program

    def __init__(self, case: Case, curtailment_weight: float, refill_weight: float) -> None:
        planner = EmsSettings(
            model="basic",
            horizon=case.ems.look_ahead,
            horizon_end="initial_charge",
            epsilon_forecast=0,
            derating=case.ems.derating,
            shortfall_cost_per_kwh=refill_weight,
        )
        bus = self.bus = Bus(replace(case, ems=planner))
        self.batteries = [BatteryBlock(bus, k, battery, planner) for k, battery in enumerate(case.site.bank.values())]
        self.renewables = RenewablesBlock(bus, curtailment_weight)
        b = self.block = bus.block("output")
        b.load_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.export_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.lacking_kw = pyo.Var(bus.steps, bounds=(0, 0))

        @rule(b, bus.steps)
        def what_is_left_is_exported(b: Any, t: int) -> Expression:
            """(4.12). The site's own load may be left to the tie."""
            return sum(bus.supply_kw[t]) + b.lacking_kw[t] - b.load_kw[t] == b.export_kw[t]

    def compile(self) -> None:
        self.bus.model.cost = pyo.Objective(expr=pyo.quicksum(self.bus.costs))
        self.program = Program(self.bus.model)

    def bounds(self, state: State, day: Forecast) -> Bounds:
        program, bounds = self.program, self.program.bounds.copy()
        blocks: list[Block] = [*self.batteries, self.renewables]
        for block in blocks:
            block.update(program, bounds, state, day)
        assert day.tie is not None
        bounds.pin(program.columns(self.block.load_kw), day.load_kw)
        bounds.upper[program.columns(self.block.lacking_kw)] = np.maximum(day.load_kw - day.wind_kw - day.solar_kw, 0)
        bounds.upper[program.columns(self.block.export_kw)] = day.tie.export_kw
        return bounds
