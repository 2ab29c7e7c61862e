"""A regular time series, and cutting a case's window from it."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from typing import Self

import numpy as np

from models.arrays import Floats
from sweep.errors import InputError
from sweep.inputs.days import Day

SECONDS_A_DAY = 86_400


@dataclass(frozen=True)
class Series:
    """Each value is the mean over the step that begins at its time.

    A series with no `start` repeats: one of 365 days is a typical year, and any other begins with the case.
    """

    values: Floats
    step_s: int
    origin: str
    """Where it came from and how it was read, for people."""
    start: datetime | None = None

    def with_values(self, values: Floats) -> Self:
        return replace(self, values=values)

    @property
    def span_s(self) -> int:
        return len(self.values) * self.step_s

    @property
    def first_day(self) -> Day | None:
        """The first that a dated series covers from midnight."""
        if self.start is None:
            return None
        return Day((self.start + timedelta(days=1, seconds=-1)).date(), dated=True)

    def window(self, day: Day, days: int, steps: int, step_s: int) -> Floats:
        """Means over `steps` steps from the day's midnight. Values are held, so energy is kept.

        The first `days` must be in the data. Where the look-ahead runs past its end, the last day repeats.
        """
        edges_s = self._midnight_s(day, days) + step_s * np.arange(steps + 1)
        index = np.arange(edges_s[0] // self.step_s, math.ceil(edges_s[-1] / self.step_s))
        count = len(self.values)
        if self.start is None:
            values = self.values[index % count]
        else:
            period = min(count, math.ceil(SECONDS_A_DAY / self.step_s))
            values = self.values[np.where(index < count, index, count - period + (index - count) % period)]
        knots_s = self.step_s * np.arange(index[0], index[-1] + 2)
        area = np.interp(edges_s, knots_s, np.concatenate(([0], np.cumsum(values) * self.step_s)))
        return np.round(np.diff(area) / step_s, 6) + 0.0

    def _midnight_s(self, day: Day, days: int) -> int:
        if self.start is None:
            return day.of_typical_year * SECONDS_A_DAY if self.span_s == 365 * SECONDS_A_DAY else 0
        end = self.start + timedelta(seconds=self.span_s)
        for year in [day.date.year] if day.dated else range(self.start.year, end.year + 1):
            offset_s = int((datetime.combine(day.date.replace(year=year), time()) - self.start).total_seconds())
            if 0 <= offset_s <= self.span_s - days * SECONDS_A_DAY:
                return offset_s
        wanted = str(day) if days == 1 else f"{days} days from {day}"
        raise InputError(
            f"{self.origin}: runs from {self.start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}, which does not "
            f"cover {wanted}. Choose days within it in simulation.days."
        )
