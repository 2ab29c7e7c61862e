"""The demand meter: each month's highest mean import, and the charges that have accrued on it."""

import math
from calendar import monthrange

import numpy as np

from models.arrays import Flags, Floats
from models.assets.grid.spec import GridTie, period_profile
from models.case import Case, day_after
from models.records import State

PEAK_KW, DAYS, LIMIT_KW, NEXT_LIMIT_KW = range(4)
"""The rows of `State.billing`: the month's peak so far, the days over which that was metered, and the demand limits of
this month and the next."""


def days_in_month(day: str) -> int:
    """The length of the month of a day's name. A typical year has no leap day."""
    *year, month, _ = map(int, day.split("-"))
    return monthrange(year[0] if year else 2001, month)[1]


def begins_a_month(day: str) -> bool:
    return day.endswith("-01")


def charged_steps(case: Case, tie: GridTie) -> Flags:
    """Whether each demand charge applies, by charge and step of the profiles."""
    always = np.ones(len(case.profiles.load_kw), bool)
    return np.array([always if name is None else case.profiles[period_profile(name)] > 0 for name in tie.demand_prices])


class DemandMeter:
    """Meters a case's imports in order. Every array has an entry for each of the tie's `demand_prices`.

    After n metered days of a month of N, n / N of the charge on the peak so far has accrued. A whole month therefore
    bears its whole charge, and a day that raises the peak also pays the rise for the days before it.
    """

    def __init__(self, case: Case, tie: GridTie, start: State) -> None:
        self._first_day, self._steps_a_day = case.day, case.steps_a_day
        self._prices, self.charged = np.array(list(tie.demand_prices.values())), charged_steps(case, tie)
        piece_min = math.gcd(case.ems.step_min, tie.demand_interval_min)
        self._pieces_a_step = case.ems.step_min // piece_min
        self._pieces_an_interval = tie.demand_interval_min // piece_min
        self._today_kw, self._paid = np.zeros(case.steps_a_day), 0.0
        self.peak_kw, self.days, self.step = np.zeros(len(self._prices)), 0, 0
        if start.billing.size:
            self.peak_kw, self.days = start.billing[PEAK_KW], int(start.billing[DAYS, 0])
            self._paid = self._accrued(case.day)

    def record(self, import_kw: Floats) -> float:
        """Meter the next steps, which must lie in one day. If they end it, return the charge that it bears."""
        day, first = divmod(self.step, self._steps_a_day)
        self._today_kw[first : first + len(import_kw)] = import_kw
        self.step += len(import_kw)
        charged = self._by_interval(self.charged[:, self.step - len(import_kw) - first :][:, : self._steps_a_day]) > 0
        self.peak_kw = np.maximum(self.peak_kw, (charged * self._by_interval(self._today_kw)).max(axis=1))
        return 0.0 if self.step % self._steps_a_day else self._end_the_day(day)

    def _by_interval(self, by_step: Floats | Flags) -> Floats:
        pieces = by_step.repeat(self._pieces_a_step, axis=-1)
        return np.asarray(pieces.reshape(*pieces.shape[:-1], -1, self._pieces_an_interval).mean(axis=-1))

    def _accrued(self, day: str) -> float:
        return float(self._prices @ self.peak_kw) * self.days / days_in_month(day)

    def _end_the_day(self, day: int) -> float:
        self._today_kw[:] = 0
        self.days += 1
        paid, self._paid = self._paid, self._accrued(day_after(self._first_day, day))
        charge = self._paid - paid
        if begins_a_month(day_after(self._first_day, day + 1)):
            self.peak_kw, self.days, self._paid = np.zeros(len(self._prices)), 0, 0.0
        return charge
