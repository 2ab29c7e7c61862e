"""The blocks put together: state and forecast in, a problem for a solver out, and its answer as orders."""

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats, Ints
from models.case import Case
from models.ems.balance import BalanceBlock
from models.ems.battery import BatteryBlock
from models.ems.bus import DOWN, UP, Block, Bus
from models.ems.droop import share_by_droop
from models.ems.ets import EtsBlock
from models.ems.fleet import describe_fleet, limit_units_on
from models.ems.frequency import hold_inertia, limit_regulation
from models.ems.generator import GeneratorBlock
from models.ems.outage import OutageBlock
from models.ems.outlook import sketch
from models.ems.products import REGULATION
from models.ems.renewables import RenewablesBlock
from models.ems.reserves import ReserveBlock, held_by_the_units
from models.ems.tcl import TclBlock
from models.ems.tie import TieBlock
from models.records import Dispatch, Forecast, State
from models.solve.highs import Solution
from models.solve.problem import Step, Store, Structure
from models.solve.program import Program


class EmsModel:
    def __init__(self, case: Case) -> None:
        site = self._site = case.site
        bus = self.bus = Bus(case)
        generators = [GeneratorBlock(bus, k, unit, case.ems.derating) for k, unit in enumerate(site.fleet.values())]
        limit_units_on(bus, generators, site)
        self._batteries = [BatteryBlock(bus, k, battery, case.ems) for k, battery in enumerate(site.bank.values())]
        self._ets = [EtsBlock(bus, site.ets)] if site.ets.installed else []
        self._tcl = [TclBlock(bus, site)] if site.tcl.homes else []
        self._storage: list[EtsBlock | TclBlock | BatteryBlock] = [*self._ets, *self._tcl, *self._batteries]
        renewables = RenewablesBlock(bus, site.curtailment_cost_per_kwh)
        self._ties = [TieBlock(bus, site.grid, rolling=True)] if site.grid else []
        backed_up = self._batteries and not generators and not case.profiles.connected.all()
        outages = [OutageBlock(bus, case, self._batteries)] if backed_up else []
        balance = BalanceBlock(bus, site)
        sources = (balance.block.load_kw, renewables.block.wind_kw, renewables.block.solar_kw)
        if bus.hertz_steps:
            limit_regulation(bus, site, balance.block)
        reserves = [ReserveBlock(bus, product, sources, held_by_the_units(bus, product)) for product in bus.products]
        if bus.ramp:
            reserves.append(hold_inertia(bus, site, bus.ramp, generators, sources))
        for product in bus.products:
            share_by_droop(bus, product)
        bus.model.cost = pyo.Objective(expr=pyo.quicksum(bus.costs))
        self._blocks: list[Block] = [*generators, *self._storage, *self._ties, *outages, renewables, balance, *reserves]

        program = self._program = Program(bus.model)
        columns, shape = program.columns, (len(generators), len(bus.steps))
        shed, dump = columns(balance.block.shed_kw), columns(balance.block.dump_kw)
        shortfall = [[c for reserve in reserves for c in reserve.shortfall(program, t)] for t in bus.steps]
        self.structure = Structure(
            program,
            bus.timeline,
            describe_fleet(generators, site),
            on=np.array([columns(generator.block.on) for generator in generators], dtype=np.int64).reshape(shape),
            load=columns(balance.block.load_kw),
            shed=shed,
            distress=[np.array([shed[t], dump[t], *shortfall[t]]) for t in bus.steps],
        )
        self._above_min: Ints = np.array([columns(g.block.above_min_kw)[0] for g in generators], dtype=np.int64)
        self._orders = [columns(sources[1])[0], columns(sources[2])[0], shed[0], dump[0]]
        regulated = any(product.name == REGULATION for product in bus.held(0))
        units = bus.providers[: len(bus.providers) - len(self._ties)]
        self._regulation = {
            direction: program.reader([unit.reserve_kw(REGULATION, direction, 0) if regulated else 0 for unit in units])
            for direction in (UP, DOWN)
        }
        self._shortfall = shortfall[0]

    def step(self, state: State, forecast: Forecast) -> Step:
        bounds = self._program.bounds.copy()
        for block in self._blocks:
            block.update(self._program, bounds, state, forecast)
        return Step(
            bounds,
            state.generator_on,
            state.generator_locked_min,
            outlook=lambda: sketch(self.bus, self._site, self.structure.fleet, forecast),
            stores=self._stores,
        )

    def _stores(self, solution: Solution) -> list[Store]:
        return [block.store(self._program, solution.values) for block in self._storage]

    def dispatch(self, solution: Solution) -> Dispatch:
        """The plan's first step, with the solver's rounding noise taken out."""
        program = self._program
        values: Floats = np.where(np.abs(solution.values) < 1e-7, 0, solution.values)
        on = values[self.structure.on[:, 0]] > 0.5
        wind_kw, solar_kw, shed_kw, dump_kw = values[self._orders].tolist()
        return Dispatch(
            generator_on=on,
            generator_kw=on * (self.structure.fleet.min_kw + values[self._above_min]),
            battery_kw=np.array([battery.power_kw(program, values)[0] for battery in self._batteries]),
            wind_kw=wind_kw,
            solar_kw=solar_kw,
            ets_kw=float(sum(ets.power_kw(program, values)[0] for ets in self._ets)),
            tcl_kw=float(sum(tcl.power_kw(program, values)[0] for tcl in self._tcl)),
            shed_kw=shed_kw,
            dump_kw=dump_kw,
            regulation_up_kw=self._regulation[UP] @ values,
            regulation_down_kw=self._regulation[DOWN] @ values,
            reserve_shortfall_kw=float(values[self._shortfall].sum()),
            tie_kw=float(sum(values[program.columns(tie.block.net_kw)[0]] for tie in self._ties)),
        )
