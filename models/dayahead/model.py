"""One scenario of the day, from the MPC's own blocks. The scenarios differ only in bounds."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.case import Case
from models.dayahead.outcomes import as_forecast
from models.ems.balance import BalanceBlock
from models.ems.battery import BatteryBlock
from models.ems.bus import Block, Bus
from models.ems.ets import EtsBlock
from models.ems.fleet import limit_units_on
from models.ems.generator import GeneratorBlock
from models.ems.renewables import RenewablesBlock
from models.ems.spinning import SpinningBlock, need_kw
from models.ems.tie import TieBlock
from models.plant.plant import Plant
from models.records import Forecast
from models.signals.world import World
from models.solve.program import Bounds, Program
from models.specs.ems import EmsSettings, HorizonPart

_RESERVE_OVER_LOAD = 1000
"""Missing reserve costs so many times what shedding does: the reserve must hold even in an unlikely scenario."""
_NOTHING_KW = 1e-4


class DayModel:
    def __init__(self, case: Case) -> None:
        site, ems = self._site, self._ems = case.site, case.ems
        planner = EmsSettings(
            horizon=(HorizonPart(steps=case.steps_a_day, minutes=ems.step_min),) * case.duration_days,
            horizon_end="initial_charge",
            epsilon_forecast=0,
            epsilon_regulation=0,
            derating=ems.derating,
            ageing_segments=ems.ageing_segments,
            shortfall_cost_per_kwh=2 * max(site.shed_cost_per_kwh, site.curtailment_cost_per_kwh),
        )
        planned = replace(case, ems=planner)
        bus, self.world = Bus(planned), World(planned)
        self._state = Plant(planned).initial_state(self.world.daily_heat_kwh(0))
        self._generators = [GeneratorBlock(bus, k, unit, ems.derating) for k, unit in enumerate(site.fleet.values())]
        limit_units_on(bus, self._generators, site)
        self._batteries = [BatteryBlock(bus, k, battery, planner) for k, battery in enumerate(site.bank.values())]
        self._ets = [EtsBlock(bus, site.ets)] if site.ets.installed else []
        self._ties = [TieBlock(bus, site.grid, rolling=False)] if site.grid else []
        self._renewables = RenewablesBlock(bus, site.curtailment_cost_per_kwh)
        spinning_tie = self._ties[0] if site.grid and site.grid.holds_reserve else None
        missing = ems.shortfall_cost_per_kwh or _RESERVE_OVER_LOAD * site.shed_cost_per_kwh
        self._spinning = SpinningBlock(bus, ems.spinning_reserve, self._generators, spinning_tie, missing)
        self._balance = BalanceBlock(bus, site)
        for ets in self._ets:
            ets.end_no_emptier(bus)
        bus.model.cost = pyo.Objective(expr=pyo.quicksum(bus.costs))
        self.program = Program(bus.model)
        priced = self.bounds(as_forecast(self.world, case.steps), planning=False).cost
        self.program.cost = self.program.cost if priced is None else priced  # The same in every scenario.

        def columns(variables: list[object]) -> list[int]:
            return [int(column) for variable in variables for column in self.program.columns(variable).flat]

        self.on = np.array(columns([one.block.on for one in self._generators]), dtype=np.int64)
        self.commitment = np.array(columns([v for one in self._generators for v in one.commitment]), dtype=np.int64)

    def bounds(self, outcome: Forecast, *, planning: bool) -> Bounds:
        """Once the day has come, the reserve is there to be used, and any load may be shed."""
        program, bounds = self.program, self.program.bounds.copy()
        blocks: list[Block] = [*self._generators, *self._batteries, *self._ets, self._renewables, self._balance]
        for block in (*blocks, *self._ties):
            block.update(program, bounds, self._state, outcome)
        if planning:
            reserve_kw = need_kw(self._ems.spinning_reserve, outcome)
            bounds.pin(program.columns(self._spinning.block.need_kw), reserve_kw)
            if self._ems.shed_only_when_short:
                self._forbid_needless_shedding(bounds, outcome, reserve_kw)
        return bounds

    def _forbid_needless_shedding(self, bounds: Bounds, outcome: Forecast, reserve_kw: Floats) -> None:
        """(3-22). The last resort remains, so that any commitment has a dispatch."""
        ratings_kw = sorted((one.max_kw for one in self._generators), reverse=True)[: self._site.most_generators_on]
        most_kw = sum(ratings_kw) + (outcome.tie.import_kw if outcome.tie else 0) + outcome.wind_kw + outcome.solar_kw
        enough = outcome.load_kw + outcome.ets_heat_kw + reserve_kw <= most_kw
        bounds.upper[self.program.columns(self._balance.block.shed_kw)[enough]] = 0

    def forbid_burning(self, bounds: Bounds, values: Floats) -> bool:
        """Where a dispatch charges and discharges a battery at once, allow only the larger flow. Whether any did.

        A linear plan does that to get rid of energy in the losses, and no plant follows this plan to put it right.
        """
        burnt = False
        for one in self._batteries:
            charge, discharge = (self.program.columns(flow) for flow in (one.block.charge_kw, one.block.discharge_kw))
            smaller = np.where(values[charge] < values[discharge], charge, discharge)
            both = smaller[values[smaller] > _NOTHING_KW]
            bounds.upper[both] = 0
            burnt |= bool(both.size)
        return burnt

    def series(self, values: Floats, outcome: Forecast) -> dict[str, Floats]:
        """A dispatch, under the names of a trace."""

        def of(variable: object) -> Floats:
            return np.where(np.abs(found := values[self.program.columns(variable)]) < 1e-7, 0, found)

        nothing, balance, used = np.zeros(len(outcome.load_kw)), self._balance.block, self._renewables.block
        ets_kw = sum((of(ets.block.charge_kw) for ets in self._ets), nothing)
        tie_kw = sum((of(tie.block.net_kw) for tie in self._ties), nothing)
        series = {
            "load_kw": outcome.load_kw + ets_kw,
            "wind_kw": of(used.wind_kw),
            "solar_kw": of(used.solar_kw),
            "curtailed_kw": np.maximum(of(used.available_kw) - of(used.wind_kw) - of(used.solar_kw), 0),
            "ets_kw": ets_kw,
            "ets_heat_kw": outcome.ets_heat_kw,
            "ets_kwh": sum((of(ets.block.stored_kwh) for ets in self._ets), nothing),
            "shed_kw": of(balance.shed_kw) + of(self._spinning.block.last_resort_kw),
            "dump_kw": of(balance.dump_kw),
            "import_kw": np.maximum(tie_kw, 0),
            "export_kw": np.maximum(-tie_kw, 0),
            "headroom_kw": of(self._spinning.block.headroom_kw),
            "reserve_shortfall_kw": of(self._spinning.block.shortfall_kw),
        }
        for name, one in zip(self._site.fleet, self._generators, strict=True):
            on = series[f"generators.{name}.on"] = of(one.block.on).round()
            series[f"generators.{name}.kw"] = one.min_kw * on + of(one.block.above_min_kw)
        for (name, battery), block in zip(self._site.bank.items(), self._batteries, strict=True):
            series[f"batteries.{name}.kw"] = block.power_kw(self.program, values)
            series[f"batteries.{name}.soc"] = (
                battery.soc_min + of(block.block.stored_kwh).sum(axis=0) / battery.energy_kwh
            )
        return series
