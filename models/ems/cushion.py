"""A little energy that a screened plan keeps in the stores.

In full detail the reserve against forecast errors, which is planned for the coming hours, keeps a store from
running quite empty beside a generator with little room. Screening holds no such reserve in its applied steps.
"""

import numpy as np
import pyomo.environ as pyo

from models.case import Case
from models.ems.blocks import StoreBlock
from models.ems.bus import Bus
from models.records import Forecast, State
from models.signals.forecasts import error_std
from models.solve.program import Bounds, Program

_LASTS_H = 5 / 60
"""The cushion is the forecast reserve for an hour ahead, kept up for this long. The value is fitted."""
_PRICE = 0.1
"""A kWh that is lacking for an hour costs this fitted share of missing reserve, so no unit is started for it."""
_MOST_OF_THE_STORES = 0.1


class CushionBlock:
    def __init__(self, bus: Bus, case: Case, stores: list[StoreBlock]) -> None:
        errors = np.array([error_std(source, np.array([60])) for source in case.uncertainties])
        self._margins_h, self._steps = _LASTS_H * case.ems.epsilon_forecast * errors, bus.timeline.applied
        bank = case.site.bank.values()
        stores = [block for block, spec in zip(stores, bank, strict=True) if spec.holds_reserve]
        self._most_kwh = _MOST_OF_THE_STORES * sum(one.usable_kwh for one in bank if one.holds_reserve)
        b, steps = bus.block("cushion"), range(self._steps)
        b.wanted_kwh = self._wanted_kwh = pyo.Var(steps, bounds=(0, 0))
        b.lacking_kwh = pyo.Var(steps, bounds=(0, None))
        b.the_cushion_is_kept = pyo.Constraint(
            steps,
            rule=lambda _, t: sum(one.deliverable_kwh(t) for one in stores) + b.lacking_kwh[t] >= b.wanted_kwh[t],
        )
        bus.costs += [_PRICE * bus.shortfall_cost_per_kwh * bus.hours[t] * b.lacking_kwh[t] for t in steps]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        power_kw = forecast.power_kw[:, : self._steps]
        wanted_kwh = np.sqrt(np.square(self._margins_h * power_kw).sum(axis=0))
        bounds.pin(program.columns(self._wanted_kwh), np.minimum(wanted_kwh, self._most_kwh))
