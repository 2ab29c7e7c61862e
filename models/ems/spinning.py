"""Spinning reserve as plain headroom (Zein Alabedin 3-11, 3-15 to 3-17, 3-22)."""

from typing import Any

import pyomo.environ as pyo

from models.arrays import Floats
from models.ems.bus import UP, Bus, Expression, rule
from models.ems.generator import GeneratorBlock
from models.ems.tie import TieBlock
from models.records import Forecast
from models.specs.dayahead import SpinningReserve


def need_shares(reserve: SpinningReserve) -> tuple[float, float, float]:
    """The reserve as shares of the demand, the wind and the solar."""
    return float(reserve.load * reserve.critical_share + reserve.load_error), float(reserve.wind), float(reserve.solar)


def need_kw(reserve: SpinningReserve, forecast: Forecast) -> Floats:
    of_demand, of_wind, of_solar = need_shares(reserve)
    demand_kw = forecast.load_kw + forecast.ets_heat_kw
    return of_demand * demand_kw + of_wind * forecast.wind_kw + of_solar * forecast.solar_kw


class SpinningBlock:
    """Built before the balance. Its last resort is shedding at a price that only an impossible commitment pays.

    `tie` is given if it holds reserve.
    """

    def __init__(
        self,
        bus: Bus,
        reserve: SpinningReserve,
        generators: list[GeneratorBlock],
        tie: TieBlock | None,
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
            units_kw = sum(one.range_kw * one.block.on[t] - one.block.above_min_kw[t] for one in generators)
            tie_kw = tie.block.most_kw[UP, t] - tie.block.import_kw[t] if tie else 0
            return b.headroom_kw[t] == units_kw + tie_kw

        @rule(b, bus.steps)
        def headroom_covers_the_need(b: Any, t: int) -> Expression:
            return b.headroom_kw[t] + b.shortfall_kw[t] >= b.need_kw[t]

        bus.costs += [
            bus.hours[t] * (reserve.price_per_kwh * b.headroom_kw[t] + missing_cost_per_kwh * b.shortfall_kw[t])
            for t in bus.steps
        ]
