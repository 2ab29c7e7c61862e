"""Cutting the usable days into stretches that run in a row, and weighting them so that no season counts twice."""

from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from models.arrays import Floats
from models.result import DAYS_A_WEEK
from sweep.analyses.year.data import Data, anniversary
from sweep.analyses.year.totals import DAYS_A_YEAR
from sweep.inputs.days import Day
from sweep.inputs.series import runs

_SEASON_DAYS = 92
"""Days of the year that are missing for longer than this are not like those on either side."""


@dataclass(frozen=True)
class Stretch:
    """Days that one case runs in a row."""

    first: str
    days: int
    year: str
    """The year of the data that it is in, counted from the data's first day: `2016`, or `2016/17`."""

    @property
    def names(self) -> list[str]:
        first = Day.parse(self.first)
        return [str(first.shifted(k)) for k in range(self.days)]

    @property
    def weeks(self) -> list[list[str]]:
        """The names of each week's days. The last week may be short."""
        names = self.names
        return [names[k : k + DAYS_A_WEEK] for k in range(0, self.days, DAYS_A_WEEK)]


def stretches_of(data: Data, days: list[Day]) -> list[Stretch]:
    """The usable days as stretches, each of which ends at a gap or after a whole year."""
    found = []
    for year, same in groupby(days, lambda day: _year_of(day, days[0])):
        for run in _in_a_row(list(same)):
            while run:
                count = data.in_a_row(run[0], len(run))
                found.append(Stretch(str(run[0]), count, year))
                run = run[count:]
    return found


def _year_of(day: Day, first: Day) -> str:
    if not first.dated:
        return "typical"
    year = day.date.year - (day.date < anniversary(first.date, day.date.year - first.date.year))
    return str(year) if first.of_typical_year < DAYS_A_WEEK else f"{year}/{(year + 1) % 100:02}"


def _in_a_row(days: list[Day]) -> list[list[Day]]:
    found: list[list[Day]] = []
    for day in days:
        if found and found[-1][-1].shifted(1) == day:
            found[-1].append(day)
        else:
            found.append([day])
    return found


def gaps_between(days: list[Day]) -> list[str]:
    parts = _in_a_row(days)
    ends = [(before[-1].shifted(1), after[0].shifted(-1)) for before, after in pairwise(parts)]
    return [str(first) if first == last else f"{first} to {last}" for first, last in ends]


def _times_covered(days: list[Day]) -> Floats:
    """How many of the days fall on each day of the year."""
    return np.bincount([day.of_typical_year for day in days], minlength=DAYS_A_YEAR).astype(float)


def _missing(covered: Floats) -> list[range]:
    """Each run of days of the year that no data covers. One that passes the new year goes on counting."""
    start = int(np.flatnonzero(covered)[0])
    return [range(start + first, start + end) for first, end in runs(np.roll(covered, -start) == 0).tolist()]


def lacks_a_season(days: list[Day]) -> bool:
    return any(len(gap) > _SEASON_DAYS for gap in _missing(_times_covered(days)))


def seasonal_weights(days: list[Day]) -> Floats:
    """How many days of a year each day stands for, up to a common factor.

    Days that fall on the same date share its weight. A date that no day falls on is made up for by as many of the
    nearest dates, unless a whole season is missing. Whole years, leap years among them, have equal weights.
    """
    years = round(len(days) / DAYS_A_YEAR)
    if len(_in_a_row(days)) == 1 and 0 <= len(days) - years * DAYS_A_YEAR <= (years + 3) // 4:
        return np.ones(len(days))
    covered = _times_covered(days)
    dates, weights = np.flatnonzero(covered), np.ones(DAYS_A_YEAR)
    for gap in _missing(covered):
        if len(gap) <= _SEASON_DAYS:
            after = (dates - (gap.start + gap.stop - 1) / 2) % DAYS_A_YEAR
            by_distance = np.argsort(np.minimum(after, DAYS_A_YEAR - after), kind="stable")
            nearest = dates[by_distance[: 2 * max(len(gap), DAYS_A_WEEK)]]
            weights[nearest] += len(gap) / len(nearest)
    on = [day.of_typical_year for day in days]
    return weights[on] / covered[on]
