"""Spinning reserve as plain headroom (Zein Alabedin 3-11, 3-15 to 3-17, 3-22)."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.assets.parts import Parts
from models.ems.blocks import ExchangeBlock, UnitBlock
from models.ems.bus import Bus, Expression, rule
from models.records import Forecast
from models.specs.dayahead import SpinningReserve


def need_shares(reserve: SpinningReserve, parts: Parts) -> Floats:
    """The reserve as shares of the demand, and then of each source's power."""
    of_demand = reserve.load * reserve.critical_share + reserve.load_error
    return np.array([of_demand, *(getattr(reserve, source.kind) for source in parts.sources)], float)


def need_kw(shares: Floats, forecast: Forecast) -> Floats:
    """The reserve that these `need_shares` ask for in each step."""
    return np.asarray((shares[:, None] * np.vstack((forecast.demand_kw, forecast.source_kw))).sum(axis=0))


class SpinningBlock:
    """Holds headroom on the units, and on the `exchange` if that is given. It is built before the balance.

    Its last resort is shedding, at a price that only an impossible commitment pays.
    """

    def __init__(
        self,
        bus: Bus,
        reserve: SpinningReserve,
        units: list[UnitBlock],
        exchange: ExchangeBlock | None,
        missing_cost_per_kwh: float,
    ) -> None:
        b = self.block = bus.block("spinning_reserve")
        b.need_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.headroom_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.shortfall_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.last_resort_kw = pyo.Var(bus.steps, bounds=(0, None))
        last_resort_cost_per_kwh = 2 * max(missing_cost_per_kwh, bus.shortfall_cost_per_kwh)
        for t in bus.steps:
            bus.supply_kw[t].append(b.last_resort_kw[t])
            bus.costs.append(bus.hours[t] * last_resort_cost_per_kwh * b.last_resort_kw[t])

        @rule(b, bus.steps)
        def headroom_is_what_is_left(b: Any, t: int) -> Expression:
            units_kw = sum(one.range_kw * one.block.on[t] - one.block.above_min_kw[t] for one in units)
            return b.headroom_kw[t] == units_kw + (exchange.headroom_kw(t) if exchange else 0)

        @rule(b, bus.steps)
        def headroom_covers_the_need(b: Any, t: int) -> Expression:
            return b.headroom_kw[t] + b.shortfall_kw[t] >= b.need_kw[t]

        bus.costs += [
            bus.hours[t] * (reserve.price_per_kwh * b.headroom_kw[t] + missing_cost_per_kwh * b.shortfall_kw[t])
            for t in bus.steps
        ]
