"""A setting's results, and how far they can be trusted."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Literal

from scipy.special import stdtrit

from sweep.store.columns import Row
from sweep.study.space import Point
from sweep.study.targets import Target
from sweep.tuning.problem import Limits, Problem

_NOTHING = 1e-9
_MAY_BE_NEGATIVE = ("cost_total", "cost_fuel", "cost_stored_energy")


def mean(rows: Sequence[Row], column: str) -> float:
    return fmean(row[column] for row in rows)


def interval(rows: Sequence[Row], column: str) -> tuple[float, float] | None:
    """Student's 95 % interval for the mean, with each day as one observation. One day gives none.

    Seconds within a day are not independent, and a day's seeds share its weather.
    """
    by_day = defaultdict(list)
    for row in rows:
        by_day[row["day"]].append(row[column])
    days = [fmean(values) for values in by_day.values()]
    if len(days) < 2:
        return None
    half = float(stdtrit(len(days) - 1, 0.975)) * stdev(days) / math.sqrt(len(days))
    low, high = fmean(days) - half, fmean(days) + half
    return low if column in _MAY_BE_NEGATIVE else max(low, 0), min(high, 1) if column == "lhp" else high


def strain(measured: Mapping[str, float], limits: Limits) -> float:
    """The worst ratio of a result to its limit. The limits are met when it is at most one."""

    def ratio(value: float, limit: float) -> float:
        if limit > 0:
            return value / limit
        return 0 if value <= _NOTHING else 1 + value

    return max(ratio(measured[column], limit) for column, limit in limits.items())


@dataclass(frozen=True)
class Trial:
    values: Point
    rows: list[Row]
    cases: int
    """How many rows a whole trial has."""

    @property
    def state(self) -> Literal["complete", "stopped", "failed"]:
        if any(row["status"] != "ok" for row in self.rows):
            return "failed"
        return "complete" if len(self.rows) == self.cases else "stopped"

    def measured(self, problem: Problem, target: Target) -> dict[str, float]:
        """What is held against each of the target's limits. A failed trial meets none."""
        limits = problem.limits(target)
        if self.state == "failed":
            return dict.fromkeys(limits, math.inf)
        measured = {column: mean(self.rows, column) for column in limits}
        if problem.options.use_upper_bound and (ends := interval(self.rows, target.column)):
            measured[target.column] = ends[1]
        return measured

    def strain(self, problem: Problem, target: Target) -> float:
        return strain(self.measured(problem, target), problem.limits(target))

    def least_strain(self, limits: Limits) -> float:
        """What the strain would be if every case still to run came out at zero."""
        at_best = {
            column: -math.inf if column in _MAY_BE_NEGATIVE else sum(row[column] for row in self.rows) / self.cases
            for column in limits
        }
        return strain(at_best, limits)
