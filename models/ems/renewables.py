"""Wind and solar, which the EMS may curtail (3.25)."""

import pyomo.environ as pyo

from models.ems.bus import Bus
from models.records import Forecast, State
from models.solve.program import Bounds, Program

_LATER_PER_KWH_H = 2e-5
"""Of equal plans, the one that stores a surplus soonest wins: a later one may not come."""


class RenewablesBlock:
    def __init__(self, bus: Bus, curtailment_cost_per_kwh: float) -> None:
        b = self.block = bus.block("renewables")
        b.wind_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.solar_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.available_kw = pyo.Var(bus.steps, bounds=(0, 0))
        for t in bus.steps:
            used_kw = b.wind_kw[t] + b.solar_kw[t]
            bus.supply_kw[t].append(used_kw)
            bus.costs.append(curtailment_cost_per_kwh * bus.hours[t] * (b.available_kw[t] - used_kw))
            if bus.values_the_end and t:
                bus.costs.append(_LATER_PER_KWH_H * int(bus.timeline.begin_min[t]) / 60 * bus.hours[t] * used_kw)

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        b = self.block
        bounds.upper[program.columns(b.wind_kw)] = forecast.wind_kw
        bounds.upper[program.columns(b.solar_kw)] = forecast.solar_kw
        bounds.pin(program.columns(b.available_kw), forecast.wind_kw + forecast.solar_kw)
