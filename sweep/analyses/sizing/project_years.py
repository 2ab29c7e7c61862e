"""A design's results in every year of the project, from the few years that were screened."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from models.result import MEAN_COLUMNS
from sweep.analyses.sizing.limits import Excess, broken, excess_of
from sweep.analyses.sizing.timeline import Course, Timeline
from sweep.analyses.year.sample import COSTS, IN_BURSTS
from sweep.analyses.year.totals import Totals, may_be_negative
from sweep.study.space import Point

_BEND = 0.002
"""A year is added where a straight line could be out by this share of the running costs of the project's life."""


@dataclass(frozen=True)
class ScreenedYear:
    """One year of the project as it was run."""

    overrides: Point
    tuned: Point
    totals: Totals
    excess: Excess


@dataclass(frozen=True)
class ProjectYears:
    """One design's screened years, and the straight lines between them. Each change gives a new value."""

    timeline: Timeline
    course: Course
    runs: tuple[ScreenedYear, ...]
    """The years that have been run, the first one first."""
    is_revised: bool = False
    """Whether the replacements in `course` follow the wear of later years too, and not only the first's."""

    @cached_property
    def screened(self) -> dict[int, ScreenedYear]:
        """The runs by year. One run stands for every year that has its overrides."""
        overrides = self.course.overrides
        return {year: run for year in overrides for run in reversed(self.runs) if run.overrides == overrides[year]}

    def _along(self, year: int) -> float:
        """A year's place on the axis that lines are drawn against: the load, if it changes, and otherwise time."""
        growth = self.timeline.economics.load_growth
        return (self.timeline.load_times(year) - 1) / growth if abs(growth) > 1e-6 else year - 1

    def totals(self, first: Totals) -> list[Totals]:
        """Every year's totals. `first` is the first year with any corrections, which carry over to the others."""
        known = [self._corrected(year, run, first) for year, run in self.screened.items()]
        names = list(dict.fromkeys(name for one in known for name in one))
        along, at = [self._along(year) for year in self.course.overrides], list(map(self._along, self.screened))
        columns = [np.interp(along, at, [one.get(name, 0) for one in known]) for name in names]
        return [dict(zip(names, year, strict=True)) for year in np.array(columns).T.tolist()]

    def _corrected(self, year: int, run: ScreenedYear, first: Totals) -> Totals:
        """A screened year with the first year's correction, which grows with the load and shrinks with its figure."""
        if run is self.runs[0]:
            return first
        base, growth, found = self.runs[0].totals, self.timeline.load_times(year), dict(run.totals)
        for name in (run.totals.keys() & base.keys() & first.keys()).difference(MEAN_COLUMNS):
            is_signed, times = may_be_negative(name), growth
            if base[name] > 0 and not is_signed and name not in IN_BURSTS:
                times = min(run.totals[name] / base[name], growth)
            value = run.totals[name] + (first[name] - base[name]) * times
            found[name] = value if is_signed else max(value, 0)
        more = sum(found[name] - run.totals[name] for name in COSTS)
        return found | {"cost_total": run.totals["cost_total"] + more}

    def excess(self, totals: list[Totals]) -> dict[int, Excess]:
        """How far each screened year that differs from the first overshoots the limits. `totals` are every year's."""
        return {
            year: run.excess | excess_of(self.timeline.study, totals[year - 1])
            for year, run in self.screened.items()
            if run is not self.runs[0]
        }

    def missing_ends(self) -> list[int]:
        return [year for year in self.course.ends if year not in self.screened]

    def wanted(self, totals: list[Totals]) -> list[int]:
        """The years to screen next, once the ends are: to find the first that breaks a limit, and where lines bend."""
        if self.timeline.study.analyses.size.every_year:
            return [year for year in self.course.overrides if year not in self.screened]
        gaps = [(first, last) for first, last in pairwise(self.screened) if last - first > 1]
        excess = {1: self.runs[0].excess | excess_of(self.timeline.study, totals[0])} | self.excess(totals)
        fails = next((year for year, over in excess.items() if broken(over)), None)
        # A design that must last some years is judged on the last of them, and not on a line through it.
        must_last = self.timeline.study.analyses.size.must_last_years
        if must_last and fails and must_last < fails and must_last not in self.screened:
            return [must_last]
        rate = self.timeline.economics.discount_rate
        whole = sum(abs(one["cost_total"]) / (1 + rate) ** (k + 1) for k, one in enumerate(totals))
        return [
            (first + last) // 2
            for first, last in gaps
            if last == fails or self._doubt(first, last) / (1 + rate) ** ((first + last) / 2) > _BEND * whole
        ]

    def _doubt(self, first: int, last: int) -> float:
        """How far the line between two screened years could be out in the sum of the running costs between them.

        A change of slope at the middle leaves a triangle under the line. The change is taken to be the larger of those
        to the lines on either side or, if there are none, all of the slope.
        """

        def slope(low: int, high: int) -> float:
            more = self.screened[high].totals["cost_total"] - self.screened[low].totals["cost_total"]
            return more / (self._along(high) - self._along(low) or 1)

        beside = [
            slope(low, high)
            for low, high in pairwise(self.screened)
            if (high == first or low == last) and self.course.is_smooth(low, high)
        ]
        bend = max(abs(slope(first, last) - other) for other in beside or [0])
        return bend * (self._along(last) - self._along(first)) * (last - first) / 8

    def nearest(self, year: int) -> int:
        """The screened year that is most like another: the nearest with no jump between them, if there is one."""
        return min(self.screened, key=lambda other: (not self.course.is_smooth(other, year), abs(other - year)))
