"""The day's hourly levels, with the fewest changes (4.6 to 4.17)."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.case import Case
from models.ems.bus import DIRECTIONS, Expression, rule
from models.firming.day import FirmDay
from models.records import Forecast, State
from models.solve.highs import Lp, Milp
from models.solve.program import Bounds

_HOURS = range(24)
_NO_SELLING_STOCK = 4
"""A kWh that the battery ends short, or that the load takes from the tie, weighs as so many that are committed."""


class Commitment:
    """Chooses levels by three aims in turn: the most energy, the fewest changes that keep nearly all, and the most."""

    def __init__(self, case: Case) -> None:
        self._case, self._day = case, FirmDay(case)
        bus, output = self._day.bus, self._day.block
        b = self.block = bus.block("commitment")
        b.level_kw = pyo.Var(_HOURS, bounds=(0, None))
        b.changes = pyo.Var(_HOURS[1:], domain=pyo.Binary)
        b.worth_kwh = pyo.Var()
        most_kw = case.site.exchange.export_kw if case.site.exchange else 0

        @rule(b, bus.steps)
        def export_holds_the_hours_level(b: Any, t: int) -> Expression:
            return output.export_kw[t] == b.level_kw[t * case.ems.step_min // 60]

        @rule(b, DIRECTIONS, _HOURS[1:])
        def a_move_is_a_change(b: Any, direction: int, hour: int) -> Expression:
            return direction * (b.level_kw[hour] - b.level_kw[hour - 1]) <= most_kw * b.changes[hour]

        lacking_kwh = sum(bus.hours[t] * output.lacking_kw[t] for t in bus.steps)
        lacking_kwh += sum(one.block.final_deficit_kwh for one in self._day.stores)
        b.worth_is_the_energy = pyo.Constraint(
            expr=b.worth_kwh == sum(b.level_kw.values()) - _NO_SELLING_STOCK * lacking_kwh
        )
        bus.costs[:] = [-b.worth_kwh]
        self._day.compile()

    def levels_kw(self, state: State, day: Forecast) -> Floats:
        b, program, bounds = self.block, self._day.program, self._bounds(state, day)
        worth, changes, levels = (program.columns(one) for one in (b.worth_kwh, b.changes, b.level_kw))
        lp = Lp(program)

        def best(bounds: Bounds) -> Floats:
            return lp.optimum(bounds, "no commitment was found").values

        most, fewest = best(bounds), bounds.copy()
        fewest.lower[worth] = most[worth] - self._case.ems.firming.energy_allowance * most[levels].sum() - 1e-4
        program.price(fewest, b.worth_kwh, np.zeros(()))
        program.price(fewest, b.changes, np.ones(len(changes)))
        found = Milp(program, 0, changes).solve(fewest, np.ones(len(changes), dtype=bool))
        bounds.pin(changes, found.values[changes].round())
        return np.maximum(best(bounds)[levels].round(6), 0)

    def _bounds(self, state: State, day: Forecast) -> Bounds:
        """Keep each store out of its margins. One that begins within a margin, or must end there, need not leave it."""
        bounds, margin = self._day.bounds(state, day), self._case.ems.firming.battery_margin
        for battery, one, stored_kwh in zip(
            self._case.site.bank.values(), self._day.stores, state.store_kwh.sum(axis=1), strict=True
        ):
            columns = self._day.program.columns(one.block.stored_kwh)
            bounds.lower[columns] = min(margin * battery.usable_kwh, stored_kwh)
            bounds.upper[columns] = max((1 - margin) * battery.usable_kwh, stored_kwh, battery.initial_kwh)
        return bounds
