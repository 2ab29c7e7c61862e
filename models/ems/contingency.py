"""N-1: after the loss of any one supplier, what is left can carry the load and the other reserves.

Stores count for the power that they can keep up until a spare arrives. A slow store only goes on as it was.
"""

from itertools import compress
from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.case import Case
from models.ems.blocks import ExchangeBlock, StoreBlock, UnitBlock
from models.ems.bus import UP, Bus, Expression, rule
from models.failures.service import holders
from models.records import Forecast, State
from models.solve.problem import Contingency
from models.solve.program import Bounds, Program

_PRICE = 0.9
"""A missing kW costs this share of other missing reserve, so that where both cannot be held, that is kept."""
_OF_SHEDDING = 0.6
"""A kWh that the stores lack all through a plan costs this share of shedding it."""
_SHORTEST_BRIDGE_MIN = 1


class ContingencyBlock:
    """Holds enough for any one loss, or pays for the worst shortfall. It is built after the balance.

    `used_kw` has each source's variables by step, and `balance` is the balance's Pyomo block.
    """

    def __init__(
        self,
        bus: Bus,
        case: Case,
        machines: tuple[list[UnitBlock], list[StoreBlock]],
        used_kw: list[list[Any]],
        exchange: ExchangeBlock | None,
        balance: Any,
    ) -> None:
        parts, (units, stores) = bus.parts, machines
        self._bus, self._units, self._stores, self._exchange = bus, units, stores, exchange
        self._steps, listed = range(bus.timeline.reserve_steps), {trip.key for trip in case.trips}
        delays_min = [_SHORTEST_BRIDGE_MIN, *(unit.spec.start_delay_min for unit in parts.units)]
        self._bridge_h = (bus.ems.n_minus_1_min or max(delays_min)) / 60
        always = [*parts.units, parts.exchange]
        self._may_be_lost = np.array(
            [one in always or one.failing.can_fail or one.key in listed for one in parts.suppliers]
        )
        self._holds = holders(bus.site)
        self._first_source = len(units) + len(stores)
        self._is_quick = np.array([store.spec.holds_reserve for store in parts.stores], bool)

        b = self.block = bus.block("contingency")
        b.shortfall_kw = pyo.Var(self._steps, bounds=(0, None))
        b.carried_kw = pyo.Var(self._steps)
        b.store_kw = pyo.Var(range(len(stores)), self._steps, bounds=(0, None))
        self._bridge_with_the_stores(b)
        self._cover_each_loss(b, used_kw, balance)
        self._keep_the_grid_held(b, balance)
        bus.costs += [_PRICE * bus.shortfall_cost_per_kwh * bus.hours[t] * b.shortfall_kw[t] for t in self._steps]

    def _bridge_with_the_stores(self, b: Any) -> None:
        """Let each store count for the power that it could keep up, at the beginning and at the end of each step.

        One kWh can back many kW for hours, and would be worth more kept than served. So planned energy that is missing
        has its own price, which comes to less than that of shedding over all of the steps.
        """
        bus, stores = self._bus, range(len(self._stores))
        b.unbacked_kw = pyo.Var(self._steps, bounds=(0, None))
        b.own_unbacked_kw = pyo.Var(stores, self._steps, bounds=(0, None))
        for k, (block, spec) in enumerate(zip(self._stores, bus.site.bank.values(), strict=True)):
            most_kw = min(block.most_kw, spec.usable_kwh * spec.discharge_efficiency / self._bridge_h)
            b.store_kw[k, :].setub(most_kw * spec.holds_reserve)

        @rule(b, stores, self._steps)
        def a_store_must_be_in_service(b: Any, k: int, t: int) -> Expression:
            return b.store_kw[k, t] <= self._stores[k].most_kw * self._stores[k].in_service(t)

        @rule(b, stores, self._steps, (-1, 0))
        def a_store_has_the_energy(b: Any, k: int, t: int, before: int) -> Expression:
            backed_kw = b.store_kw[k, t] - (b.own_unbacked_kw[k, t + before] if t + before >= 0 else 0)
            return self._bridge_h * backed_kw <= self._stores[k].deliverable_kwh(t + before)

        @rule(b, self._steps)
        def unbacked_power_adds_up(b: Any, t: int) -> Expression:
            return b.unbacked_kw[t] == sum(b.own_unbacked_kw[k, t] for k in stores)

        hours = bus.timeline.hours[: len(self._steps)]
        applied = np.arange(len(hours)) < bus.timeline.applied
        shares = (applied / applied.sum() + hours / hours.sum()) / 2
        per_kw = _OF_SHEDDING * bus.site.shed_cost_per_kwh * self._bridge_h * shares
        bus.costs += [float(per_kw[t]) * b.unbacked_kw[t] for t in self._steps]

    def _cover_each_loss(self, b: Any, used_kw: list[list[Any]], balance: Any) -> None:
        bus, tie = self._bus, self._exchange
        providers = [*bus.providers[: self._first_source], *bus.providers[-1:] * bool(tie)]
        quick = list(compress(self._stores, self._is_quick))

        @rule(b, self._steps)
        def the_plant_carries_its_output_and_reserves(b: Any, t: int) -> Expression:
            output_kw = sum(unit.output_kw(t) for unit in self._units) + (tie.inflow_kw(t) if tie else 0)
            output_kw += sum(one.block.discharge_kw[t] - one.block.charge_kw[t] for one in quick)
            held_kw = sum(one.reserve_kw(product.name, UP, t) for one in providers for product in bus.held(t))
            return b.carried_kw[t] == output_kw + held_kw - balance.dump_kw[t]

        @rule(b, np.flatnonzero(self._may_be_lost).tolist(), self._steps)
        def the_rest_can_carry_it(b: Any, lost: int, t: int) -> Expression:
            units_kw = [unit.max_kw * unit.block.on[t] for unit in self._units]
            stores_kw, tie_kw = [b.store_kw[k, t] for k in range(len(self._stores))], [tie.limit_kw(t)] if tie else []
            own_kw = [
                stores_kw[k] if self._is_quick[k] else one.block.discharge_kw[t] for k, one in enumerate(self._stores)
            ]
            lost_kw = [*units_kw, *own_kw, *(source_kw[t] for source_kw in used_kw), *tie_kw][lost]
            return sum(units_kw) + sum(stores_kw) + sum(tie_kw) - lost_kw + b.shortfall_kw[t] >= b.carried_kw[t]

    def _keep_the_grid_held(self, b: Any, balance: Any) -> None:
        """If nothing else could hold the grid after a loss, the whole load is short."""
        tie, spec = self._exchange, self._bus.site.exchange
        plant_kw = sum(unit.max_kw for unit in self._units) + sum(store.most_kw for store in self._stores)
        plant_kw += spec.import_kw if spec else 0

        @rule(b, np.flatnonzero(self._may_be_lost & self._holds).tolist(), self._steps)
        def something_else_holds_the_grid(b: Any, lost: int, t: int) -> Expression:
            online = [*(unit.block.on[t] for unit in self._units), *(store.in_service(t) for store in self._stores)]
            online += [0] * len(self._bus.parts.sources)
            online += [tie.limit_kw(t) / (spec.import_kw or 1)] if tie and spec else []
            others = sum(one for row, one in enumerate(online) if self._holds[row] and row != lost)
            return b.shortfall_kw[t] + plant_kw * others >= balance.load_kw[t]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        """Nothing is set here: the other blocks' variables carry the state and the forecast."""

    def shortfall(self, program: Program, t: int) -> list[int]:
        """The columns of a step's shortfall in power and in energy, if it holds this reserve."""
        lacking = (self.block.shortfall_kw, self.block.unbacked_kw)
        return [int(program.columns(one)[t]) for one in lacking] if t in self._steps else []

    def sketch(self, forecast: Forecast) -> Contingency:
        """Describe the rule to the fast solver's proposals."""
        stores, sources = slice(len(self._units), self._first_source), len(forecast.source_kw)
        fragile = self._may_be_lost[self._first_source :][:sources]
        available = forecast.available
        in_service = ~available.store_out if available else np.ones((len(self._stores), len(forecast.load_kw)), bool)
        holding = (self._holds[stores] * np.where(self._may_be_lost[stores], 1, 2)) @ in_service
        holding = holding + (forecast.terms.import_kw > 0 if forecast.terms else 0)
        source_kw = forecast.source_kw[fragile].max(axis=0, initial=0)
        by_step = np.array([np.maximum(2 - holding, 0), source_kw], float)
        loses_stores = bool(self._may_be_lost[stores][self._is_quick].any())
        return Contingency(len(self._steps), self._bridge_h, loses_stores, by_step)
