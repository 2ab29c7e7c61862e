"""Energy in hand for an outage, at a site that has only stores to see it through (Syed 3.14)."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.case import Case
from models.ems.blocks import StoreBlock
from models.ems.bus import Bus, Expression, rule
from models.records import Forecast, State
from models.signals.forecasts import error_std
from models.solve.program import Bounds, Program


class OutageBlock:
    """Keeps a margin of energy that grows through an outage, since a forecast error may last for all of it."""

    def __init__(self, bus: Bus, case: Case, stores: list[StoreBlock]) -> None:
        errors = [error_std(source, bus.timeline.begin_min) for source in case.uncertainties]
        self._margins_h = case.ems.epsilon_outage * bus.timeline.hours * np.array(errors)
        b = self.block = bus.block("outage")
        b.margin_kwh = pyo.Var(bus.steps, bounds=(0, 0))
        b.lacking_kwh = pyo.Var(bounds=(0, None))
        bus.costs.append(bus.shortfall_cost_per_kwh * b.lacking_kwh)

        @rule(b, bus.steps)
        def the_margin_is_still_there(b: Any, t: int) -> Expression:
            return sum(one.deliverable_kwh(t) for one in stores) + b.lacking_kwh >= b.margin_kwh[t]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        assert forecast.terms is not None
        power_kw = np.vstack((forecast.demand_kw, forecast.source_kw))
        so_far_kwh = np.linalg.norm(self._margins_h * power_kw, axis=0).cumsum()
        before_kwh = np.maximum.accumulate(so_far_kwh * forecast.terms.connected)
        bounds.pin(program.columns(self.block.margin_kwh), so_far_kwh - before_kwh)
