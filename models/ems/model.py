"""The blocks put together: state and forecast in, a problem for a solver out, and its answer as orders."""

from functools import cache

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from models.arrays import Floats
from models.case import Case
from models.ems.balance import BalanceBlock
from models.ems.battery import BatteryBlock
from models.ems.bus import DOWN, UP, Block, Bus, Expression, Storing
from models.ems.droop import share_by_droop
from models.ems.ets import EtsBlock
from models.ems.fleet import describe_fleet, limit_units_on
from models.ems.frequency import hold_inertia, limit_regulation
from models.ems.generator import GeneratorBlock
from models.ems.network import NetworkModel
from models.ems.outage import OutageBlock
from models.ems.outlook import sketch
from models.ems.products import REGULATION
from models.ems.renewables import RenewablesBlock
from models.ems.reserves import ReserveBlock, held_by_the_units
from models.ems.shifting import ShiftingBlock
from models.ems.smart import SmartHomesBlock
from models.ems.tcl import TclBlock
from models.ems.tie import TieBlock
from models.records import Dispatch, Forecast, State
from models.solve.highs import Solution
from models.solve.problem import Outlook, Step, Store, Structure
from models.solve.program import Program


class EmsModel:
    def __init__(self, case: Case) -> None:
        with PauseGC():  # Collecting while Pyomo makes its many small objects would double the time.
            self._build(case)

    def _build(self, case: Case) -> None:
        site, ems, bus = case.site, case.ems, Bus(case)
        self._site, self.bus = site, bus
        self._generators = [GeneratorBlock(bus, k, unit, ems.derating) for k, unit in enumerate(site.fleet.values())]
        limit_units_on(bus, self._generators, site)
        self._batteries = [BatteryBlock(bus, k, battery, ems) for k, battery in enumerate(site.bank.values())]
        self._ets = EtsBlock(bus, site.ets) if site.ets.installed else None
        self._tcl = TclBlock(bus, site) if site.tcl.homes else None
        self._shifting = ShiftingBlock(bus, site) if site.shiftable.max_kw else None
        self._smart = SmartHomesBlock(bus, case.profiles.smart_caps_kw) if site.smart_homes.capped else None
        self._renewables = RenewablesBlock(bus, site.curtailment_cost_per_kwh)
        self._tie = TieBlock(bus, site.grid, rolling=True) if site.grid else None
        backed_up = self._batteries and not self._generators and not case.profiles.connected.all()
        outage = OutageBlock(bus, case, self._batteries) if backed_up else None
        self.network = NetworkModel(bus, case) if ems.network != "none" else None
        self._balance = BalanceBlock(bus, site)
        if self.network:
            self.network.complete(self._balance, self._generators, [self._into_the_network_kw(t) for t in bus.steps])
        reserves = self._hold_reserves()
        bus.model.cost = pyo.Objective(expr=pyo.quicksum(bus.costs))

        loads: list[Storing | None] = [self._smart, self._shifting, self._ets, self._tcl]
        self._storage: list[Storing] = [*filter(None, loads), *self._batteries]
        others: list[Block | None] = [self._tie, outage, self._renewables, self._balance, self.network]
        self._blocks: list[Block] = [*self._generators, *self._storage, *filter(None, others), *reserves]
        self._compile(reserves)

    def _into_the_network_kw(self, t: int) -> list[Expression]:
        used, ets_kw = self._renewables.block, self._ets.block.charge_kw[t] if self._ets else 0
        units_kw = [one.output_kw(t) for one in self._generators]
        units_kw += [one.block.discharge_kw[t] - one.block.charge_kw[t] for one in self._batteries]
        return [used.wind_kw[t], used.solar_kw[t], -ets_kw, *units_kw, self._tie.block.net_kw[t] if self._tie else 0]

    def _hold_reserves(self) -> list[ReserveBlock]:
        bus, balance, used = self.bus, self._balance.block, self._renewables.block
        sources = (balance.load_kw, used.wind_kw, used.solar_kw)
        if bus.hertz_steps:
            limit_regulation(bus, self._site, balance)
        reserves = [ReserveBlock(bus, product, sources, held_by_the_units(bus, product)) for product in bus.products]
        if bus.ramp:
            reserves.append(hold_inertia(bus, self._site, bus.ramp, self._generators, sources))
        for product in bus.products:
            share_by_droop(bus, product)
        return reserves

    def _compile(self, reserves: list[ReserveBlock]) -> None:
        bus, balance, used, program = self.bus, self._balance.block, self._renewables.block, Program(self.bus.model)
        self._program, columns = program, program.columns
        if self.network:
            self.network.attach(program)
        on, self._above_min = (
            np.array([columns(one.block.component(name)) for one in self._generators], np.int64).reshape(
                -1, len(bus.steps)
            )
            for name in ("on", "above_min_kw")
        )
        shed, dump = columns(balance.shed_kw), columns(balance.dump_kw)
        shortfall = [[c for reserve in reserves for c in reserve.shortfall(program, t)] for t in bus.steps]
        violations = [self.network.distress(t) if self.network else [] for t in bus.steps]
        self.structure = Structure(
            program,
            bus.timeline,
            describe_fleet(self._generators, self._site),
            on=on,
            load=columns(balance.load_kw),
            shed=shed,
            distress=[np.array([shed[t], dump[t], *shortfall[t], *violations[t]]) for t in bus.steps],
        )
        self._orders, self._shortfall = (
            [columns(used.wind_kw)[0], columns(used.solar_kw)[0], shed[0], dump[0]],
            shortfall[0],
        )
        regulated = any(product.name == REGULATION for product in bus.held(0))
        units = bus.providers[:-1] if self._tie else bus.providers
        self._regulation = {
            direction: program.reader([unit.reserve_kw(REGULATION, direction, 0) if regulated else 0 for unit in units])
            for direction in (UP, DOWN)
        }

    def step(self, state: State, forecast: Forecast) -> Step:
        bounds = self._program.bounds.copy()
        for block in self._blocks:
            block.update(self._program, bounds, state, forecast)

        @cache
        def outlook() -> Outlook:
            plain = sketch(self.bus, self._site, self.structure.fleet, forecast)
            return self.network.sketched(bounds, plain) if self.network else plain

        return Step(bounds, state.generator_on, state.generator_locked_min, outlook, self._stores)

    def _stores(self, solution: Solution) -> list[Store]:
        return [block.store(self._program, solution.values) for block in self._storage]

    def schedule(self, solution: Solution) -> tuple[Floats, Floats, Floats]:
        """The commitment and the power by unit and step, and the import by step."""
        on, values = solution.values[self.structure.on], solution.values
        tie_kw = self._tie.power_kw(self._program, values) if self._tie else np.zeros(len(self.bus.steps))
        return on, on * self.structure.fleet.min_kw[:, None] + values[self._above_min], tie_kw

    def dispatch(self, solution: Solution) -> Dispatch:
        """The plan's first step, with the solver's rounding noise taken out."""
        values: Floats = np.where(np.abs(solution.values) < 1e-7, 0, solution.values)
        on = values[self.structure.on[:, 0]] > 0.5
        wind_kw, solar_kw, shed_kw, dump_kw = values[self._orders].tolist()

        def now_kw(block: Storing | TieBlock | None) -> float:
            return float(block.power_kw(self._program, values)[0]) if block else 0.0

        return Dispatch(
            generator_on=on,
            generator_kw=on * (self.structure.fleet.min_kw + values[self._above_min[:, 0]]),
            battery_kw=np.array([now_kw(battery) for battery in self._batteries]),
            wind_kw=wind_kw,
            solar_kw=solar_kw,
            ets_kw=now_kw(self._ets),
            tcl_kw=now_kw(self._tcl),
            shed_kw=shed_kw,
            dump_kw=dump_kw,
            regulation_up_kw=self._regulation[UP] @ values,
            regulation_down_kw=self._regulation[DOWN] @ values,
            reserve_shortfall_kw=float(values[self._shortfall].sum()),
            tie_kw=now_kw(self._tie),
            shift_kw=now_kw(self._shifting),
            smart_kw=now_kw(self._smart),
            cap_kw=self._smart.cap_kw(now_kw(self._smart)) if self._smart else None,
            setpoints=self.network.setpoints(values) if self.network else None,
        )
