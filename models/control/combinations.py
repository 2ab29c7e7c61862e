"""Which generators a rule runs: the cheapest combination that covers the present step."""

import numpy as np

from models.arrays import Flags, Floats, fill
from models.case import Case
from models.records import State

_MOST_ENUMERATED = 10
"""A larger fleet is started in the order of its cost at full load."""
_SWITCH_PAYS_BACK_H = 1
"""A switch must repay its cost within this time, or the units would change places at every step."""


class Combinations:
    def __init__(self, case: Case) -> None:
        self._site, units = case.site, case.site.fleet.values()

        def each(name: str) -> Floats:
            return np.array([getattr(unit, name) or 0 for unit in units], dtype=float)

        self._min_kw, self._max_kw = np.reshape(
            [unit.planning_limits_kw(case.ems.derating) for unit in units], (-1, 2)
        ).T
        self._ramp_kw = np.where(each("ramp_kw_per_min") > 0, each("ramp_kw_per_min") * case.ems.step_min, np.inf)
        self._curve = each("fuel_cost_quadratic_per_kw2h"), each("fuel_cost_per_kwh"), each("no_load_cost_per_h")
        self._cost_per_kwh = self._curve[1] + self._curve[0] * (self._min_kw + self._max_kw)
        self._start_cost, self._stop_cost = each("start_cost"), each("stop_cost")
        if len(units) <= _MOST_ENUMERATED:
            self._rows = (np.arange(1 << len(units))[:, None] >> np.arange(len(units))) & 1 > 0
        else:
            rank = np.argsort(np.argsort(self._per_h(self._max_kw) / self._max_kw, kind="stable"))
            self._rows = rank < np.arange(len(units) + 1)[:, None]

    def _per_h(self, power_kw: Floats) -> Floats:
        quadratic, linear, no_load = self._curve
        return no_load + power_kw * (linear + quadratic * power_kw)

    def cheapest(
        self, state: State, wanted_kw: float, capacity_kw: float, import_kw: float, price: float
    ) -> tuple[Flags, Floats, Floats]:
        """The units that, with the tie, supply `wanted_kw` and could supply `capacity_kw`; and each one's limits."""
        site, was_on = self._site, state.generator_on
        rows = np.vstack((was_on, np.where(state.generator_locked_min > 0, was_on, self._rows)))
        rows = rows[(site.min_generators_on <= rows.sum(axis=1)) & (rows.sum(axis=1) <= site.most_generators_on)]
        before_kw = np.where(was_on, state.generator_setpoint_kw, np.nan)
        low_kw = rows * np.fmax(self._min_kw, before_kw - self._ramp_kw)
        high_kw = rows * np.fmin(self._max_kw, before_kw + self._ramp_kw)
        lacking_kw = np.maximum(max(wanted_kw, capacity_kw) - import_kw - high_kw.sum(axis=1), 0)
        power_kw, bought_kw = self._dispatched(wanted_kw, low_kw, high_kw, import_kw, price)
        switching = (rows & ~was_on) @ self._start_cost + (was_on & ~rows) @ self._stop_cost
        per_h = (rows * self._per_h(power_kw)).sum(axis=1) + price * bought_kw + switching / _SWITCH_PAYS_BACK_H
        best = np.lexsort((per_h, lacking_kw.round(6)))[0]
        return rows[best], low_kw[best], high_kw[best]

    def share(
        self, supply_kw: float, low_kw: Floats, high_kw: Floats, import_kw: float, price: float
    ) -> tuple[Floats, float]:
        """Each unit's power and the import, in merit order."""
        power_kw, bought_kw = self._dispatched(supply_kw, low_kw[None], high_kw[None], import_kw, price)
        return power_kw[0], float(bought_kw[0])

    def _dispatched(
        self, supply_kw: float, low_kw: Floats, high_kw: Floats, import_kw: float, price: float
    ) -> tuple[Floats, Floats]:
        order = np.argsort(np.append(self._cost_per_kwh, price), kind="stable")
        widths_kw = np.column_stack((high_kw - low_kw, np.full(len(low_kw), import_kw)))
        above_kw = fill(supply_kw - low_kw.sum(axis=1), widths_kw[:, order])[:, np.argsort(order)]
        return low_kw + above_kw[:, :-1], above_kw[:, -1]
