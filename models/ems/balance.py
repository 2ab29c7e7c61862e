"""The load, and the power balance with its two priced slacks (3.28)."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.ems.bus import Bus, Expression, rule
from models.records import Forecast, State
from models.solve.program import Bounds, Program
from models.specs.site import Site

_DUMP_PREMIUM = 1.05
"""Dumping costs a little more than missing reserve, or it would be used to make foot-room. It also costs more than
curtailing, and than any negative price pays, because the site has no dump load to switch on at will."""


class BalanceBlock:
    """Supply meets demand in every step. It is built after every block that supplies or draws power."""

    def __init__(self, bus: Bus, site: Site) -> None:
        self._efficiencies = np.reshape([buffer.efficiency for buffer in bus.parts.buffers], (-1, 1))
        self._hours = bus.timeline.hours
        self._round_trip = min((b.charge_efficiency * b.discharge_efficiency for b in site.bank.values()), default=1.0)
        self._moves = bool(bus.parts.deferrables)
        b = self.block = bus.block("balance")
        b.load_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.shed_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.dump_kw = pyo.Var(bus.steps, bounds=(0, None))

        @rule(b, bus.steps)
        def supply_meets_demand(b: Any, t: int) -> Expression:
            return sum(bus.supply_kw[t]) - b.dump_kw[t] == b.load_kw[t] - b.shed_kw[t]

        if self._moves:
            self._move_no_more_than_there_is(bus, b)
        dump_cost_per_kwh = _DUMP_PREMIUM * max(bus.shortfall_cost_per_kwh, site.curtailment_cost_per_kwh)
        self._dump_cost_per_kwh = dump_cost_per_kwh
        bus.costs += [
            bus.hours[t] * (bus.urgency[t] * site.shed_cost_per_kwh * b.shed_kw[t] + dump_cost_per_kwh * b.dump_kw[t])
            for t in bus.steps
        ]

    def _move_no_more_than_there_is(self, bus: Bus, b: Any) -> None:
        """Bound all ways of lowering the load together. Each alone may take all of it, and two would make a source."""
        b.buffers_need_kw = pyo.Var(bus.steps, bounds=(0, 0))

        @rule(b, bus.steps)
        def load_stays_above_zero(b: Any, t: int) -> Expression:
            return b.load_kw[t] + sum(bus.moved_kw[t]) >= 0

        @rule(b, bus.steps)
        def only_what_is_left_is_shed(b: Any, t: int) -> Expression:
            return b.shed_kw[t] <= b.load_kw[t] + sum(bus.moved_kw[t]) + b.buffers_need_kw[t]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        b = self.block
        bounds.pin(program.columns(b.load_kw), forecast.load_kw)
        if reward := forecast.reward_for_waste_per_kwh:
            # A kWh dumped out of a battery makes room to buy more than a kWh.
            program.price(bounds, b.dump_kw, self._hours * (self._dump_cost_per_kwh + reward / self._round_trip))
        buffers_need_kw = (forecast.need_kw / self._efficiencies).sum(axis=0)
        if self._moves:
            bounds.pin(program.columns(b.buffers_need_kw), buffers_need_kw)
        else:
            bounds.upper[program.columns(b.shed_kw)] = forecast.load_kw + buffers_need_kw
