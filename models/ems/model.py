"""The blocks put together: state and forecast in, a problem for a solver out, and its answer as orders."""

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from models.arrays import Floats
from models.case import Case
from models.ems.balance import BalanceBlock
from models.ems.battery import BatteryBlock
from models.ems.bus import DOWN, UP, Block, Bus, Expression, Storing
from models.ems.cushion import CushionBlock
from models.ems.droop import share_by_droop
from models.ems.ets import EtsBlock
from models.ems.fleet import describe_fleet, limit_units_on
from models.ems.frequency import hold_inertia, limit_regulation
from models.ems.generator import GeneratorBlock
from models.ems.horizon_end import HorizonEndBlock
from models.ems.network import NetworkModel
from models.ems.outage import OutageBlock
from models.ems.outlook import Sketcher
from models.ems.products import REGULATION
from models.ems.renewables import RenewablesBlock
from models.ems.reserves import ReserveBlock, held_by_the_units
from models.ems.shifting import ShiftingBlock
from models.ems.smart import SmartHomesBlock
from models.ems.tcl import TclBlock
from models.ems.tie import TieBlock
from models.records import Dispatch, Forecast, Schedule, State
from models.solve.highs import Solution
from models.solve.problem import Outlook, Step, Store, Structure
from models.solve.program import Program
from models.timeline import Timeline


class EmsModel:
    def __init__(self, case: Case, timeline: Timeline | None = None) -> None:
        """`timeline` stands in for the settings' own horizon."""
        with PauseGC():  # Collecting while Pyomo makes its many small objects would double the time.
            self._build(case, Bus(case, timeline))

    def _build(self, case: Case, bus: Bus) -> None:
        site, ems = case.site, case.ems
        self._site, self.bus, self._derating = site, bus, ems.derating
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
        cushion = CushionBlock(bus, case, self._batteries) if self._batteries and bus.timeline.is_coarser else None
        self.network = NetworkModel(bus, case) if ems.network != "none" else None
        self._balance = BalanceBlock(bus, site)
        if self.network:
            self.network.complete(self._balance, self._generators, [self._into_the_network_kw(t) for t in bus.steps])
        reserves = self._hold_reserves()
        end = HorizonEndBlock(bus, site) if bus.values_the_end and bus.leftovers else None
        bus.model.cost = pyo.Objective(expr=pyo.quicksum(bus.costs))

        loads: list[Storing | None] = [self._smart, self._shifting, self._ets, self._tcl]
        self._storage: list[Storing] = [*filter(None, loads), *self._batteries]
        others: list[Block | None] = [self._tie, outage, cushion, self._renewables, self._balance, self.network, end]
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
        self._sketcher = Sketcher(bus, self._site, self.structure.fleet)
        self._used = columns(used.wind_kw), columns(used.solar_kw)
        self._dump, applied = dump, range(bus.timeline.applied)
        self._shortfall = np.array([shortfall[t] for t in applied], np.int64).reshape(len(applied), -1)
        self._reserves = program.reader(
            [
                sum(weight(p) * unit.reserve_kw(p.name, direction, t) for p in bus.held(t)) if unit else 0
                for weight in (lambda p: float(p.name == REGULATION), lambda _: 1, lambda p: p.lasts)
                for t in applied
                for direction in (UP, DOWN)
                for unit in (*bus.providers, *([] if self._tie else [None]))
            ]
        )
        """Reads the regulation, all reserves, and what a store must keep up, as `Schedule` has them."""
        site, fleet = self._site, self.structure.fleet
        derated_kw = [unit.max_kw - kw for unit, kw in zip(site.fleet.values(), fleet.max_kw, strict=True)]
        derated_kw += [self._derating * battery.power_kw for battery in site.bank.values()]
        self._derated_kw = np.array([*derated_kw, *[0] * (1 + bool(self._tcl))], float)

    def step(self, state: State, forecast: Forecast, applied: int = 1) -> Step:
        bounds = self._program.bounds.copy()
        for block in self._blocks:
            block.update(self._program, bounds, state, forecast)

        sketched: list[Outlook] = []

        def outlook() -> Outlook:
            if not sketched:
                plain = self._sketcher.sketch(forecast)
                sketched.append(self.network.sketched(bounds, plain) if self.network else plain)
            return sketched[0]

        return Step(bounds, state.generator_on, state.generator_locked_min, outlook, self._stores, applied)

    def _stores(self, solution: Solution) -> list[Store]:
        return [block.store(self._program, solution.values) for block in self._storage]

    def schedule(self, solution: Solution) -> tuple[Floats, Floats, Floats]:
        """The commitment and the power by unit and step, and the import by step."""
        on, values = solution.values[self.structure.on], solution.values
        tie_kw = self._tie.power_kw(self._program, values) if self._tie else np.zeros(len(self.bus.steps))
        return on, on * self.structure.fleet.min_kw[:, None] + values[self._above_min], tie_kw

    def _reserves_kw(self, values: Floats) -> Floats:
        return np.reshape(self._reserves @ values, (3, self.bus.timeline.applied, 2, -1))

    def _applied_kw(self, block: Storing | TieBlock | None, values: Floats) -> Floats:
        steps = self.bus.timeline.applied
        return block.power_kw(self._program, values)[:steps] if block else np.zeros(steps)

    def dispatch(self, solution: Solution) -> Dispatch:
        """The plan's first step."""
        values = _without_noise(solution.values)
        on, (regulation_kw, held_kw, _) = values[self.structure.on[:, 0]] > 0.5, self._reserves_kw(values)[:, 0]
        derated_kw = self._derated_kw.sum() - self._derated_kw[: len(on)] @ ~on if self._derating else 0

        def now_kw(block: Storing | TieBlock | None) -> float:
            return float(self._applied_kw(block, values)[0]) if block else 0.0

        return Dispatch(
            generator_on=on,
            generator_kw=on * (self.structure.fleet.min_kw + values[self._above_min[:, 0]]),
            battery_kw=np.array([now_kw(battery) for battery in self._batteries]),
            wind_kw=float(values[self._used[0][0]]),
            solar_kw=float(values[self._used[1][0]]),
            ets_kw=now_kw(self._ets),
            tcl_kw=now_kw(self._tcl),
            shed_kw=float(values[self.structure.shed[0]]),
            dump_kw=float(values[self._dump[0]]),
            regulation_up_kw=regulation_kw[0, :-1],
            regulation_down_kw=regulation_kw[1, :-1],
            reserve_shortfall_kw=float(values[self._shortfall[0]].sum()),
            tie_kw=now_kw(self._tie),
            shift_kw=now_kw(self._shifting),
            smart_kw=now_kw(self._smart),
            reserve_kw=float(held_kw[0].sum() + derated_kw),
            cap_kw=self._smart.cap_kw(now_kw(self._smart)) if self._smart else None,
            setpoints=self.network.setpoints(values) if self.network else None,
        )

    def applied(self, solution: Solution, state: State, forecast: Forecast) -> Schedule:
        """All of the plan's steps that are applied."""
        values, steps = _without_noise(solution.values), self.bus.timeline.applied
        on, count = values[self.structure.on.T[:steps]] > 0.5, len(self._generators)
        unit_kw, battery_kwh = (
            np.empty((steps, count + len(self._batteries))),
            np.empty((steps + 1, len(self._batteries))),
        )
        unit_kw[:, :count] = on * (self.structure.fleet.min_kw + values[self._above_min.T[:steps]])
        battery_kwh[0], ets_kwh = state.battery_kwh.sum(axis=1), np.full(steps + 1, state.ets_kwh)
        for k, battery in enumerate(self._batteries):
            unit_kw[:, count + k] = self._applied_kw(battery, values)
            battery_kwh[1:, k] = values[self._program.columns(battery.block.stored_kwh)[:, :steps]].sum(axis=0)
        if self._ets:
            ets_kwh[1:] = values[self._program.columns(self._ets.block.stored_kwh)[:steps]]
        wind_share, solar_share = (
            np.minimum((values[used[:steps]] + 1e-9) / (available_kw[:steps] + 1e-9), 1)
            for used, available_kw in zip(self._used, (forecast.wind_kw, forecast.solar_kw), strict=True)
        )
        regulation_kw, held_kw, backed_kw = self._reserves_kw(values)
        return Schedule(
            generator_on=np.ascontiguousarray(on),
            unit_kw=unit_kw,
            wind_share=wind_share,
            solar_share=solar_share,
            ets_kw=self._applied_kw(self._ets, values),
            tcl_kw=self._applied_kw(self._tcl, values),
            shed_kw=values[self.structure.shed[:steps]],
            dump_kw=values[self._dump[:steps]],
            tie_kw=self._applied_kw(self._tie, values),
            shift_kw=self._applied_kw(self._shifting, values),
            smart_kw=self._applied_kw(self._smart, values),
            reserve_shortfall_kw=values[self._shortfall].sum(axis=1),
            regulation_kw=regulation_kw,
            kept_kw=held_kw + self._derated_kw,
            backed_kw=backed_kw,
            battery_kwh=battery_kwh,
            ets_kwh=ets_kwh,
        )


def _without_noise(values: Floats) -> Floats:
    """The solver's values, with what is only its rounding made zero."""
    return np.where(np.abs(values) < 1e-7, 0, values)
