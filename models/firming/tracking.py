"""Following the commitment on a horizon that ends at midnight (4.18 to 4.25).

The matrix is the whole day's. The horizon shrinks by pinning the steps that have passed, so each solve is warm.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.case import Case
from models.ems.bus import Expression, rule
from models.firming.day import FirmDay
from models.records import Dispatch, Firm, Forecast, State
from models.solve.highs import Lp

_UNSERVED, _SHORT, _DAY_SHORT, _REFILL, _CURTAILED, _ABOVE, _MOVED = 2, 1, 0.1, 0.01, 0.004, 0.003, 0.001
"""The aims, in order: the site's load, each step's target, the day's energy, the battery's charge, and no waste."""
_LATER = 0.1
"""A departure at midnight weighs so much less than one in the morning, since it may not be needed by then."""


class Tracking:
    def __init__(self, case: Case) -> None:
        day = self._day = FirmDay(case, _CURTAILED, _REFILL)
        bus, output = day.bus, day.block
        b = self.block = bus.block("tracking")
        b.target_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.short_kw = pyo.Var(bus.steps, bounds=(0, None))
        b.above_kw = pyo.Var(bus.steps, bounds=(0, None if case.ems.firming.deliver_surplus else 0))
        b.owed_kwh = pyo.Var(bounds=(0, 0))
        b.day_short_kwh = pyo.Var(bounds=(0, None))

        @rule(b, bus.steps)
        def export_meets_the_target(b: Any, t: int) -> Expression:
            return output.export_kw[t] == b.target_kw[t] - b.short_kw[t] + b.above_kw[t]

        b.the_days_energy_is_delivered = pyo.Constraint(
            expr=sum(bus.hours[t] * output.export_kw[t] for t in bus.steps) + b.day_short_kwh >= b.owed_kwh
        )
        bus.costs.append(_DAY_SHORT * b.day_short_kwh)
        for t in bus.steps:
            departure = _SHORT * b.short_kw[t] + _ABOVE * b.above_kw[t]
            moved_kw = sum(one.block.charge_kw[t] + one.block.discharge_kw[t] for one in day.stores)
            weighed = (1 - _LATER * t / len(bus.steps)) * departure + _MOVED * moved_kw
            bus.costs.append(bus.hours[t] * (weighed + _UNSERVED * output.lacking_kw[t]))
        day.compile()
        self._lp = Lp(day.program)

    def orders(self, state: State, day: Forecast, now: int, levels_kw: Floats, firm: Firm, owed_kwh: float) -> Dispatch:
        """Decide the orders for step `now`. `day` and `levels_kw` are by step from midnight, and zero before it."""
        model, b, columns = self._day, self.block, self._day.program.columns
        bounds, export = model.bounds(state, day), columns(model.block.export_kw)
        for store in model.stores:
            bounds.upper[columns(store.block.charge_kw)[:now]] = 0
            bounds.upper[columns(store.block.discharge_kw)[:now]] = 0
        bounds.pin(columns(b.target_kw), levels_kw)
        bounds.pin(columns(b.target_kw)[now], firm.target_kw)
        bounds.pin(columns(b.owed_kwh), owed_kwh)
        bounds.upper[export[now]] = min(bounds.upper[export[now]], firm.most_kw)
        values = self._lp.optimum(bounds, "no way to follow the commitment was found").values
        lacking_kw = values[columns(model.block.lacking_kw)[now]]
        assert day.terms is not None
        bought_kw = min(lacking_kw, day.terms.import_kw[now])
        no_reserve_kw, none = np.zeros(len(model.stores)), np.zeros(0)
        return Dispatch(
            unit_on=np.zeros(0, dtype=bool),
            unit_kw=none,
            store_kw=np.array([one.power_kw(model.program, values)[now] for one in model.stores], float),
            source_kw=model.sources.power_kw(model.program, values)[:, now].copy(),
            buffer_kw=none,
            virtual_kw=none,
            moved_kw=none,
            exchange_kw=float(bought_kw - values[export[now]]),
            shed_kw=float(lacking_kw - bought_kw),
            dump_kw=0.0,
            regulation_up_kw=no_reserve_kw,
            regulation_down_kw=no_reserve_kw,
            reserve_shortfall_kw=0.0,
            reserve_kw=0.0,
            firm=firm,
        )
