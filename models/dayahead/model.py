"""One scenario of the day, from the MPC's own blocks. The scenarios differ only in bounds."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from models.arrays import Flags, Floats
from models.assets.parts import Parts
from models.case import Case
from models.dayahead.outcomes import as_forecast
from models.ems.balance import BalanceBlock
from models.ems.blocks import Block
from models.ems.bus import Bus
from models.ems.fleet import limit_units_on
from models.ems.sources import SourcesBlock
from models.ems.spinning import SpinningBlock, need_kw, need_shares
from models.log import Log, SimulatedDay
from models.plant.delivery import UNSERVED_KW
from models.plant.initial import initial_state
from models.records import Forecast
from models.signals.world import World
from models.solve.program import Bounds, Program
from models.specs.ems import EmsSettings, HorizonPart

_RESERVE_OVER_LOAD = 1000
"""Missing reserve costs so many times what shedding does: the reserve must hold even in an unlikely scenario."""
_NOTHING_KW = 1e-4


class DayModel:
    """The linear model of a whole day's dispatch, with the commitment among its variables."""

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
        bus, self.world, self._state = Bus(planned, rolling=False), World(planned), initial_state(planned)
        parts = bus.parts
        self._units = [unit.block(bus) for unit in parts.units]
        limit_units_on(bus, self._units, site)
        self._stores = [store.block(bus) for store in parts.stores]
        self._buffers = [buffer.block(bus) for buffer in parts.buffers]
        self._exchange = parts.exchange.block(bus) if parts.exchange else None
        self._sources = SourcesBlock(bus, site.curtailment_cost_per_kwh)
        spinning_exchange = self._exchange if parts.exchange and parts.exchange.spec.holds_reserve else None
        missing = ems.shortfall_cost_per_kwh or _RESERVE_OVER_LOAD * site.shed_cost_per_kwh
        self._spinning = SpinningBlock(bus, ems.spinning_reserve, self._units, spinning_exchange, missing)
        self._reserve_shares = need_shares(ems.spinning_reserve, parts)
        self._balance = BalanceBlock(bus, site)
        for buffer in self._buffers:
            buffer.end_no_emptier(bus)
        bus.model.cost = pyo.Objective(expr=pyo.quicksum(bus.costs))
        self.program = Program(bus.model)
        priced = self.bounds(as_forecast(self.world, case.steps), planning=False).cost
        self.program.cost = self.program.cost if priced is None else priced  # The same in every scenario.

        def columns(variables: list[object]) -> list[int]:
            return [int(column) for variable in variables for column in self.program.columns(variable).flat]

        self.on = np.array(columns([one.block.on for one in self._units]), dtype=np.int64)
        self.commitment = np.array(columns([v for one in self._units for v in one.commitment]), dtype=np.int64)

    def bounds(self, outcome: Forecast, *, planning: bool) -> Bounds:
        """Pose one outcome. Once `planning` is over, the reserve is there to be used, and any load may be shed."""
        program, bounds = self.program, self.program.bounds.copy()
        blocks: list[Block] = [*self._units, *self._stores, *self._buffers, self._sources, self._balance]
        for block in [*blocks, self._exchange] if self._exchange else blocks:
            block.update(program, bounds, self._state, outcome)
        if planning:
            reserve_kw = need_kw(self._reserve_shares, outcome)
            bounds.pin(program.columns(self._spinning.block.need_kw), reserve_kw)
            if self._ems.shed_only_when_short:
                self._forbid_needless_shedding(bounds, outcome, reserve_kw)
        return bounds

    def _forbid_needless_shedding(self, bounds: Bounds, outcome: Forecast, reserve_kw: Floats) -> None:
        """Forbid shedding where supply could suffice (3-22). The last resort remains, so any commitment is feasible."""
        ratings_kw = sorted((one.max_kw for one in self._units), reverse=True)[: self._site.most_generators_on]
        most_kw = sum(ratings_kw) + (outcome.terms.import_kw if outcome.terms else 0) + outcome.available_kw
        enough = outcome.demand_kw + reserve_kw <= most_kw
        bounds.upper[self.program.columns(self._balance.block.shed_kw)[enough]] = 0

    def forbid_burning(self, bounds: Bounds, values: Floats) -> bool:
        """Where a dispatch charges and discharges a store at once, allow only the larger flow. Whether any did.

        A linear plan does that to get rid of energy in the losses, and no plant follows this plan to put it right.
        """
        burnt = False
        for one in self._stores:
            charge, discharge = (self.program.columns(flow) for flow in (one.block.charge_kw, one.block.discharge_kw))
            smaller = np.where(values[charge] < values[discharge], charge, discharge)
            both = smaller[values[smaller] > _NOTHING_KW]
            bounds.upper[both] = 0
            burnt |= bool(both.size)
        return burnt

    def day(self, values: Floats, outcome: Forecast, parts: Parts) -> SimulatedDay:
        """Log a dispatch as if a plant had delivered it exactly. `parts` has the fuel curves that it is charged by."""
        program, exact, values = self.program, values, np.where(np.abs(values) < 1e-7, 0, values)
        log = Log.blank(self._state, len(outcome.load_kw), len(outcome.source_kw), 1)
        for unit, block in zip(parts.units, self._units, strict=True):
            on = log.unit_on[:, unit.row] = values[program.columns(block.block.on)] > 0.5
            kw = log.unit_kw[:, unit.row] = block.min_kw * on + values[program.columns(block.block.above_min_kw)]
            log.series("fuel_cost_per_h")[:] += on * unit.spec.fuel.per_h(kw)
            log.series("emissions_kg_per_h")[:] += on * unit.spec.emitted.curve.per_h(kw)
        for row, store in enumerate(self._stores):
            kw, log.store_path_kwh[:, row, 0] = store.power_kw(program, exact), store.stored_kwh(program, values)
            log.charge_kw[:, row], log.discharge_kw[:, row] = np.maximum(-kw, 0), np.maximum(kw, 0)
        for row, buffer in enumerate(self._buffers):
            log.buffer_kw[:, row] = buffer.power_kw(program, values)
            log.buffer_kwh[:, row] = buffer.stored_kwh(program, values)
        log.source_kw[:], log.need_kw[:] = self._sources.power_kw(program, values).T, outcome.need_kw.T
        for name, series in self._site_wide(values, outcome, log).items():
            log.series(name)[:] = series
        return SimulatedDay(self._state, log, self._state, 0)

    def _site_wide(self, values: Floats, outcome: Forecast, log: Log) -> dict[str, Floats | Flags]:
        """Read the series of `Log.site` from a dispatch, once the parts' own are in the log."""
        balance, spinning, columns = self._balance.block, self._spinning.block, self.program.columns
        shed_kw = values[columns(balance.shed_kw)] + values[columns(spinning.last_resort_kw)]
        dump_kw = values[columns(balance.dump_kw)]
        exchange_kw = self._exchange.power_kw(self.program, values) if self._exchange else np.zeros(len(shed_kw))
        return {
            "load_kw": outcome.load_kw + log.buffer_kw.sum(axis=1),
            "curtailed_kw": np.maximum(outcome.available_kw - log.source_kw.sum(axis=1), 0),
            "shed_kw": shed_kw,
            "dump_kw": dump_kw,
            "import_kw": np.maximum(exchange_kw, 0),
            "export_kw": np.maximum(-exchange_kw, 0),
            "reserve_kw": values[columns(spinning.headroom_kw)],
            "reserve_shortfall_kw": values[columns(spinning.shortfall_kw)],
            "limit_hit": shed_kw + dump_kw > UNSERVED_KW,
            **dict.fromkeys(("unserved", "unserved_first", "unserved_longest", "unserved_last"), shed_kw > UNSERVED_KW),
        }
