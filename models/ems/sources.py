"""The sources' equations in the EMS: each gives what is available, or less if it is curtailed (3.25)."""

import pyomo.environ as pyo

from models.arrays import Floats
from models.ems.bus import Bus
from models.records import Forecast, State
from models.solve.program import Bounds, Program

_LATER_PER_KWH_H = 2e-5
"""Of equal plans, the one that stores a surplus soonest wins: a later one may not come."""


class SourcesBlock:
    def __init__(self, bus: Bus, curtailment_cost_per_kwh: float) -> None:
        b, sources = bus.block("sources"), range(len(bus.parts.sources))
        b.used_kw = self._used_kw = pyo.Var(sources, bus.steps, bounds=(0, 0))
        b.available_kw = self._available_kw = pyo.Var(bus.steps, bounds=(0, 0))
        self.used_kw = [[b.used_kw[k, t] for t in bus.steps] for k in sources]
        """The variables of the power that is used, by source and step."""
        for t in bus.steps:
            used_kw = sum(one[t] for one in self.used_kw)
            bus.supply_kw[t].append(used_kw)
            bus.costs.append(curtailment_cost_per_kwh * bus.hours[t] * (b.available_kw[t] - used_kw))
            if bus.values_the_end and t:
                bus.costs.append(_LATER_PER_KWH_H * int(bus.timeline.begin_min[t]) / 60 * bus.hours[t] * used_kw)

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        bounds.upper[program.columns(self._used_kw)] = forecast.source_kw
        bounds.pin(program.columns(self._available_kw), forecast.available_kw)

    def power_kw(self, program: Program, values: Floats) -> Floats:
        """Read the power that is planned to be used, by source and step."""
        return values[program.columns(self._used_kw)]
