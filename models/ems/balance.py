"""The load, and the power balance with its two priced slacks (3.28)."""

from typing import Any

import pyomo.environ as pyo

from models.ems.bus import Bus, Expression, rule
from models.records import Forecast, State
from models.solve.program import Bounds, Program
from models.specs.site import Site

_DUMP_PREMIUM = 1.05
"""Dumping costs a little more than missing reserve, or it would be used to make foot-room."""


class BalanceBlock:
    """Built after every block that supplies or draws power."""

    def __init__(self, bus: Bus, site: Site) -> None:
        self._ets_efficiency = site.ets.efficiency
        b = self.block = bus.block("balance")
        b.load_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.shed_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.dump_kw = pyo.Var(bus.steps, bounds=(0, None))

        @rule(b, bus.steps)
        def supply_meets_demand(b: Any, t: int) -> Expression:
            return sum(bus.supply_kw[t]) - b.dump_kw[t] == b.load_kw[t] - b.shed_kw[t]

        dump_cost_per_kwh = _DUMP_PREMIUM * bus.shortfall_cost_per_kwh
        bus.costs += [
            bus.hours[t] * (site.shed_cost_per_kwh * b.shed_kw[t] + dump_cost_per_kwh * b.dump_kw[t]) for t in bus.steps
        ]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        b = self.block
        bounds.pin(program.columns(b.load_kw), forecast.load_kw)
        bounds.upper[program.columns(b.shed_kw)] = forecast.load_kw + forecast.ets_heat_kw / self._ets_efficiency
