"""The grid tie's flow, reserves and bill in the EMS (Zein Alabedin 3-13 to 3-15; Syed 2.14, 3.13)."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats, Ints
from models.assets.grid.part import TiePart
from models.assets.grid.spec import GridTie
from models.ems.bus import DIRECTIONS, UP, Bus, Expression, Provider, rule
from models.records import Forecast, State
from models.solve.program import Bounds, Program

_DISCOUNT_PER_H = 2e-4
"""Of equal plans, the one that buys latest wins: by then the forecast is better."""
_USE_OF_RESERVE = 1.5
"""The expected use of the tie's reserve counts so many times towards a peak. With less, a plan would rely on its own
downward reserve to refill a store, which it never does while the tie takes the fluctuations first."""
_RISK = 0.5
"""A kW that is at risk of raising the peak all day long costs this share of the demand charge or, if that is less, of
what a unit would burn to supply it: a unit can wait until it is needed."""


class PeakBlock:
    """Prices what a plan adds to the month's peaks. It is built once all other supply is on the bus.

    Only a rise that is sure, whatever the forecast's error, has the full price. Otherwise the plan would take each
    peak that is merely forecast as paid for, import as much now, and so make it true. Import that may turn out too high
    has a small price, which keeps the stores ready but never pays for a rise.
    """

    def __init__(self, bus: Bus, tie: GridTie, flows: Any) -> None:
        prices, b = list(tie.demand_prices.values()), bus.block("peaks")
        self.block, months, charges = b, range(2), range(len(prices))
        b.load_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.metered_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.maybe_free_kw = pyo.Var(months, charges, bus.steps, bounds=(0, None))
        b.surely_free_kw = pyo.Var(months, charges, bus.steps, bounds=(0, None))
        b.at_risk_kw = pyo.Var(charges, bus.steps, bounds=(0, None))
        b.rise_kw = pyo.Var(months, charges, bounds=(0, None))

        @rule(b, bus.steps)
        def the_import_is_metered(b: Any, t: int) -> Expression:
            return b.metered_kw[t] >= flows.net_kw[t]

        # A few minutes without power cost less than a month's charge, but no site goes dark to cut its bill.
        @rule(b, bus.steps)
        def shedding_lowers_no_peak(b: Any, t: int) -> Expression:
            return b.metered_kw[t] >= b.load_kw[t] - sum(bus.supply_kw[t])

        @rule(b, bus.steps)
        def reserves_bring_no_energy_past_the_meter(b: Any, t: int) -> Expression:
            used_kw = _USE_OF_RESERVE * bus.expected_rise_kw(flows.reserve_kw, t)
            return b.metered_kw[t] >= b.load_kw[t] - sum(bus.supply_kw[t]) + used_kw

        @rule(b, months, charges, bus.steps)
        def more_than_is_free_raises_the_peak(b: Any, month: int, charge: int, t: int) -> Expression:
            return b.metered_kw[t] <= b.maybe_free_kw[month, charge, t] + b.rise_kw[month, charge]

        @rule(b, months, charges, bus.steps)
        def what_may_raise_it_is_at_risk(b: Any, month: int, charge: int, t: int) -> Expression:
            safe_kw = b.surely_free_kw[month, charge, t] + b.rise_kw[month, charge]
            return b.metered_kw[t] <= safe_kw + b.at_risk_kw[charge, t]

        bus.costs += [prices[charge] * b.rise_kw[month, charge] for month in months for charge in charges]
        fuel = [one.fuel.mean_per_h(one.max_kw, one.max_kw**2) / one.max_kw for one in bus.site.fleet.values()]
        share_per_h = _RISK * min([1 / max(sum(bus.hours), 24), *(per_kwh / sum(prices) for per_kwh in fuel)])
        bus.costs += [share_per_h * bus.hours[t] * prices[c] * b.at_risk_kw[c, t] for c in charges for t in bus.steps]

    def update(self, program: Program, bounds: Bounds, forecast: Forecast) -> None:
        if (free_kw := forecast.free_import_kw) is not None and forecast.terms:
            bounds.pin(program.columns(self.block.load_kw), forecast.load_kw)
            # The meter cannot pass the tie's limit, whatever load is left unserved.
            free_kw, doubt_kw = np.where(free_kw < forecast.terms.import_kw, free_kw, np.inf), forecast.own[TiePart.key]
            bounds.upper[program.columns(self.block.maybe_free_kw)] = free_kw + doubt_kw
            bounds.upper[program.columns(self.block.surely_free_kw)] = np.maximum(free_kw - doubt_kw, 0)


class TieBlock:
    def __init__(self, bus: Bus, tie: GridTie) -> None:
        self._weight_h = bus.timeline.hours * (1 - bus.rolling * _DISCOUNT_PER_H * bus.timeline.begin_min / 60)
        b = self.block = bus.block("tie")
        b.net_kw = pyo.Var(bus.steps)
        b.most_kw = pyo.Var(DIRECTIONS, bus.steps, bounds=(0, 0))
        b.import_kw = pyo.Var(bus.steps, bounds=(0, tie.import_kw))
        b.export_kw = pyo.Var(bus.steps, bounds=(0, tie.export_kw))
        b.reserve_kw = pyo.Var(bus.reserve_index, bounds=(0, None if tie.holds_reserve else 0))

        @rule(b, DIRECTIONS, bus.steps)
        def flow_and_reserves_fit_the_tie(b: Any, direction: int, t: int) -> Expression:
            held_kw = sum(b.reserve_kw[product.name, direction, t] for product in bus.held(t))
            return direction * b.net_kw[t] + held_kw <= b.most_kw[direction, t]

        @rule(b, bus.steps)
        def the_expected_flow_is_billed(b: Any, t: int) -> Expression:
            return b.import_kw[t] - b.export_kw[t] == b.net_kw[t] + bus.expected_rise_kw(b.reserve_kw, t)

        self._peaks = PeakBlock(bus, tie, b) if tie.demand_prices and bus.rolling else None
        for t in bus.steps:
            bus.supply_kw[t].append(b.net_kw[t])
        bus.providers.append(Provider(lambda *key: b.reserve_kw[key], None, 0, 0, droops=False))

    def inflow_kw(self, t: int) -> Expression:
        return self.block.net_kw[t]

    def limit_kw(self, t: int) -> Expression:
        return self.block.most_kw[UP, t]

    def peak_rise(self, program: Program) -> Ints:
        return program.columns(self._peaks.block.rise_kw).ravel() if self._peaks else np.zeros(0, np.int64)

    def headroom_kw(self, t: int) -> Expression:
        return self.limit_kw(t) - self.block.import_kw[t]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        b, terms = self.block, forecast.terms
        assert terms is not None
        bounds.pin(program.columns(b.most_kw), np.array([terms.import_kw, terms.export_kw]))
        bounds.upper[program.columns(b.import_kw)] = terms.import_kw
        bounds.upper[program.columns(b.export_kw)] = terms.export_kw
        program.price(bounds, b.import_kw, self._weight_h * terms.import_price)
        program.price(bounds, b.export_kw, -self._weight_h * terms.planned_export_price)
        if self._peaks:
            self._peaks.update(program, bounds, forecast)

    def power_kw(self, program: Program, values: Floats) -> Floats:
        return values[program.columns(self.block.net_kw)]
