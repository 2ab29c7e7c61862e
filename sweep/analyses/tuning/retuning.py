"""Moving a setting that was tuned on a screened year, until the year as full detail corrects it is at the target.

Screening's LHP can be a fifth out either way. The weeks in full detail measure by how much, and the search goes on
towards a screened figure that allows for it. The weeks are run again only if the setting has moved far.
"""

import math
from dataclasses import dataclass, replace

from sweep.analyses.tuning.database import TrialDatabase
from sweep.analyses.tuning.estimates import means_of
from sweep.analyses.tuning.problem import Problem
from sweep.analyses.tuning.rounds import Evaluate, run_rounds
from sweep.analyses.tuning.search import Search
from sweep.analyses.tuning.trials import Trial, limit_ratio
from sweep.analyses.year.corrected import CorrectedYear
from sweep.analyses.year.sample import FEWEST_WEEKS
from sweep.analyses.year.totals import for_a_case
from sweep.engine.session import Session
from sweep.study.cases import staged
from sweep.study.space import Point
from sweep.study.targets import Target

RETUNED = "retuned"
"""The stage of a screened year at the setting that full detail led to."""
_MARGIN = 0.125
"""Weeks are added until the 95 % margin is this share of the target: by default, from 0.8 to 1.05 times it."""
_ROUGH, _CLOSE = (4 / 3, 0), (0.7, 0.3)
"""How far below the target a corrected figure may be, at most and at least, in multiples of `tune.tolerance`."""
_FAR, _MATTERS = 1.5, 0.05
"""The changes in the screened figure after which the weeks in full detail are run again.

The first is a factor. The second is the share of the target by which it matters whether the correction scales with the
figure.
"""
_MOST_MOVES = 8


@dataclass(frozen=True)
class TunedYear:
    """One design and target: the setting so far, its corrected year, and the trials that led to it."""

    problem: Problem
    target: Target
    values: Point
    year: CorrectedYear
    trials: list[Trial]
    asked: tuple[float, ...] = ()
    """The screened figures that the design has been tuned to since its first tuning."""
    checked_at: float | None = None
    """The screened figure at which the first weeks were run, once the setting has moved."""

    @property
    def limit(self) -> float:
        return self.target.for_a_case(self.problem.days_a_case)

    @property
    def value(self) -> float:
        """The corrected result that the target limits."""
        return for_a_case(self.year.totals, self.target.column, self.problem.days_a_case)

    @property
    def screened(self) -> float:
        return for_a_case(self.year.screened, self.target.column, self.problem.days_a_case)

    @property
    def limit_ratio(self) -> float:
        """The worst ratio of a corrected result to its limit."""
        return limit_ratio(means_of(self.year, self.problem.days_a_case), self.problem.limits(self.target))

    @property
    def is_met(self) -> bool:
        return self.limit_ratio <= 1 + 1e-9

    @property
    def at_lower_bound(self) -> bool:
        return self.problem.reserve_key is not None and self.values == self.problem.corners[0]

    @property
    def is_known(self) -> bool:
        """Whether more weeks in full detail would add little to what is known of its security."""
        column, weeks = self.target.column, self.year.weeks
        if weeks == len(self.year.sample):
            return True
        if weeks < FEWEST_WEEKS:
            return False
        half = math.hypot(*(self.year.margins(column) or {}).values())
        half = for_a_case({column: half}, column, self.problem.days_a_case)
        if self.value > self.limit:
            return self.value - half > self.limit
        return half <= _MARGIN * self.limit or self.value + half <= self.limit

    @property
    def has_moved_far(self) -> bool:
        if self.checked_at is None:
            return False
        if not self.checked_at / _FAR <= self.screened <= self.checked_at * _FAR:
            return True
        added = min(abs(self.value - self.screened), self.value)
        return added * abs(1 - self.checked_at / self.screened) > _MATTERS * self.limit

    def with_year(self, year: CorrectedYear) -> "TunedYear":
        return replace(self, year=year)

    def without_weeks(self) -> "TunedYear":
        return replace(self, year=replace(self.year, after=None, week_rows=()), checked_at=None)

    def next_problem(self, closely: bool) -> Problem | None:
        """The search that would bring the corrected figure just under the target. None if none is needed, or can help.

        `closely` is for an answer. A rival need only be near the target, and not over it.
        """
        tolerance, value, limit = self.problem.options.tolerance, self.value, self.limit
        closely &= self.problem.reserve_key is not None and not self.year.rows_in_full
        low, high = (limit * (1 - tolerance * times) for times in (_CLOSE if closely else _ROUGH))
        if low <= value <= high or (value < low and self.at_lower_bound):
            return None
        if not (value and limit and self.screened) or len(self.asked) == _MOST_MOVES:
            return None
        bottom, top = (1 - tolerance * times for times in _CLOSE)
        wanted = float(f"{top * limit * self.screened / value:.3g}")
        wanted = min(wanted, 0.99) if self.target.column == "lhp" else wanted
        if wanted in self.asked[-2:]:
            return None
        return self.problem.aimed_at(Target(column=self.target.column, at_most=wanted), 1 - bottom / top)


def retune(
    session: Session, database: TrialDatabase, evaluate: Evaluate, wanted: list[tuple[TunedYear, Problem]]
) -> list[TunedYear]:
    """Run each design's `next_problem`, side by side. `evaluate` gives rows as a trial has them."""
    searches = [Search(problem, database, {problem.targets[0].name: one.values}, one.trials) for one, problem in wanted]
    known = sum(len(search.trials) for search in searches)
    for _ in run_rounds(searches, evaluate):
        session.table.count_trials((trials := sum(len(search.trials) for search in searches)) - known)
        known = trials
    return [_moved(session, one, search) for (one, _), search in zip(wanted, searches, strict=True)]


def _moved(session: Session, before: TunedYear, search: Search) -> TunedYear:
    (target,) = search.problem.targets
    after, best = replace(before, trials=search.trials, asked=(*before.asked, target.at_most)), search.best(target)
    if best is None or best.values == before.values:
        return after
    shown = before.year.cases[0].point | best.values
    cases = [replace(one, point=shown | one.point) for one in before.problem.cases(best.values)]
    rows = session.results(cases)
    year = before.year.at_other_settings(staged(RETUNED, cases), rows, target.column)
    return replace(after, values=best.values, year=year, checked_at=before.checked_at or before.screened)
