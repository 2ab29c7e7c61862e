"""A setting's results, and how far they can be trusted."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from sweep.analyses.intervals import Ends, by_day, day_weights, ends, mean
from sweep.analyses.tuning.problem import Limits, Problem
from sweep.analyses.year.totals import may_be_negative
from sweep.engine.session import Session
from sweep.study.cases import PlannedCase
from sweep.study.failures import LIMITED_COLUMNS
from sweep.study.rows import WEIGHT, Row
from sweep.study.space import Point
from sweep.study.study import Study
from sweep.study.targets import Target
from sweep.study.unserved import DEMAND_COLUMNS, SHED_FRACTION, shed_fraction

_NOTHING = 1e-9


def interval(rows: Sequence[Row], column: str) -> Ends:
    """The 95 % interval of a column's mean, cut to the values that the column can have."""
    found = ends(mean(rows, column), [mean(same, column) for same in by_day(rows).values()], day_weights(rows))
    if found is None:
        return None
    low, high = found
    return low if may_be_negative(column) else max(low, 0), min(high, 1) if column == "lhp" else high


def limit_ratio(measured: Mapping[str, float], limits: Limits) -> float:
    """The worst ratio of a result to its limit. The limits are met when it is at most one."""

    def ratio(value: float, limit: float) -> float:
        if limit > 0:
            return value / limit
        return 0 if value <= _NOTHING else 1 + value

    return max(ratio(measured[column], limit) for column, limit in limits.items())


@dataclass(frozen=True)
class Trial:
    """One setting that was tried, with the results of those of its cases that were run."""

    values: Point
    rows: list[Row]
    cases: int
    """How many rows a whole trial has."""
    weight: float
    """The total weight of a whole trial's rows."""

    @classmethod
    def whole(
        cls, values: Point, cases: list[PlannedCase], evaluate: Callable[[list[PlannedCase]], list[Row]]
    ) -> "Trial":
        rows = [row | planned.point for row, planned in zip(evaluate(cases), cases, strict=True)]
        return cls(values, rows, len(rows), sum(row.get(WEIGHT, 1) for row in rows))

    @property
    def state(self) -> Literal["complete", "stopped", "failed"]:
        """Whether the trial ran all of its cases, was stopped early, or failed. An unstable case fails its trial."""
        if any(row["status"] != "ok" or row.get("unstable_s") for row in self.rows):
            return "failed"
        return "complete" if len(self.rows) == self.cases else "stopped"

    def measured(self, problem: Problem, target: Target) -> dict[str, float]:
        """What is held against each of the target's limits. A failed trial meets none."""
        limits = problem.limits(target)
        if self.state == "failed":
            return dict.fromkeys(limits, math.inf)
        measured = {column: mean(self.rows, column) for column in limits if column != SHED_FRACTION}
        if SHED_FRACTION in limits:
            means = {column: mean(self.rows, column) for column in ("shed_kwh", *DEMAND_COLUMNS)}
            measured[SHED_FRACTION] = shed_fraction(means)
        for side_limit in limits.keys() & {SHED_FRACTION, *LIMITED_COLUMNS} - {target.column}:
            # Within its limit it counts as nothing, so that it plays no part in a search for the least reserve.
            measured[side_limit] *= measured[side_limit] > limits[side_limit]
        if problem.options.use_upper_bound and (found := interval(self.rows, target.column)):
            measured[target.column] = found[1]
        return measured

    def limit_ratio(self, problem: Problem, target: Target) -> float:
        return limit_ratio(self.measured(problem, target), problem.limits(target))

    def least_limit_ratio(self, limits: Limits) -> float:
        """What the worst ratio to a limit would be if every case still to run came out at zero."""
        done = sum(row.get(WEIGHT, 1) for row in self.rows) / self.weight
        at_best = {
            column: -math.inf if may_be_negative(column) or column == SHED_FRACTION else done * mean(self.rows, column)
            for column in limits
        }
        return limit_ratio(at_best, limits)


def trial_rows(session: Session, study: Study, cases: list[PlannedCase]) -> list[Row]:
    """The results of a trial's cases, scaled as its limits need. They get no rows in the table."""
    return list(map(study.as_usual_case, session.results(cases)))
