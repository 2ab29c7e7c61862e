"""Screening the later years of many designs side by side, each at a reserve that meets the security level."""

from dataclasses import dataclass, replace
from functools import partial

from sweep.analyses.intervals import mean
from sweep.analyses.sizing.appraisal import Appraisal
from sweep.analyses.sizing.limits import NEAR_THE_LIMIT, broken, excess_of, overshoot
from sweep.analyses.sizing.project_years import ProjectYears, ScreenedYear
from sweep.analyses.sizing.timeline import Timeline
from sweep.analyses.tuning.database import TrialDatabase
from sweep.analyses.tuning.problem import Problem
from sweep.analyses.tuning.rounds import run_rounds
from sweep.analyses.tuning.search import Search
from sweep.analyses.tuning.trials import Trial, trial_rows
from sweep.analyses.year.continuous import level_of
from sweep.analyses.year.days import Year
from sweep.analyses.year.rerunning import all_ok, run_groups
from sweep.analyses.year.spans import year_totals
from sweep.analyses.year.totals import for_a_case
from sweep.engine.session import Session
from sweep.study.cases import PlannedCase
from sweep.study.rows import STAGE, Row
from sweep.study.space import Point
from sweep.study.study import Study

_FALLEN = 0.7
"""A reserve is tuned down once the figure that the level limits is under this share of the level and of what it was."""


@dataclass
class _Wanted:
    """One later year of one design, while its setting is being found."""

    design: int
    year: int
    later: ProjectYears
    tuned: Point
    met: bool | None = None

    @property
    def point(self) -> Point:
        return self.later.timeline.point | self.later.course.overrides[self.year]


class LaterScreening:
    """The runs of later years for one analysis. Without `with_rows`, only a year that fails gets rows in the table."""

    def __init__(self, session: Session, study: Study, year: Year, *, with_rows: bool = True) -> None:
        self._session, self._study, self._year, self._with_rows = session, study, year, with_rows
        self._level, self._days = level_of(study), study.settings.simulation.duration_days
        self._evaluate = partial(trial_rows, session, study)

    def begun(self, first: Appraisal, timeline: Timeline | None, tuned: Point, rows: list[Row]) -> Appraisal:
        """A design with its timeline, and only its first year run, which `rows` are."""
        if timeline is None:
            return first
        run = self._screened({}, tuned, rows, rows[0].get("security_met"))
        unworn = first.over(ProjectYears(timeline, timeline.course([]), (run,)))
        return unworn.over(ProjectYears(timeline, timeline.course(unworn.assets), (run,)))

    def completed(self, designs: list[Appraisal | None]) -> list[Appraisal | None]:
        """The same designs with all of the years screened that they need. None for one with a failed case."""
        designs, open_ = list(designs), set(range(len(designs)))
        while open_:
            wanted = []
            for k in sorted(open_):
                if (found := designs[k]) and found.later:
                    found = designs[k] = _revised(found, found.later)
                    wanted += _next_years(k, found)
            for one, run in zip(wanted, self._run(wanted), strict=True):
                if (found := designs[one.design]) and found.later:
                    designs[one.design] = (
                        found.over(replace(found.later, runs=(*found.later.runs, run))) if run else None
                    )
            open_ = {one.design for one in wanted}
        return designs

    def _run(self, wanted: list[_Wanted]) -> list[ScreenedYear | None]:
        if not wanted:
            return []
        if self._level:
            self._tune(wanted)
        groups = list(map(self._cases, wanted))
        results = run_groups(self._session, groups) if self._with_rows else self._results(groups)
        if not self._with_rows:
            run_groups(self._session, [one for one, rows in zip(groups, results, strict=True) if not all_ok(rows)])
        return [
            self._screened(one.later.course.overrides[one.year], one.tuned, rows, one.met) if all_ok(rows) else None
            for one, rows in zip(wanted, results, strict=True)
        ]

    def _results(self, groups: list[list[PlannedCase]]) -> list[list[Row]]:
        rows = iter(self._session.results([planned for group in groups for planned in group]))
        return [[next(rows) | planned.point for planned in group] for group in groups]

    def _cases(self, wanted: _Wanted) -> list[PlannedCase]:
        """A year's cases. Their rows show the design as it is first built, and the year in their stage."""
        design = wanted.later.timeline.point
        shown = self._study.values_at(design, self._study.swept_keys) | design | wanted.tuned
        shown |= {STAGE: f"project_year_{wanted.year}", "security_met": wanted.met}
        return [replace(one, point=one.point | shown) for one in self._study.cases_at(wanted.point | wanted.tuned)]

    def _tune(self, wanted: list[_Wanted]) -> None:
        """Try each year at its neighbour's setting, and search on from there only where that is off the level."""
        level = self._level
        assert level is not None
        problems = [Problem(self._study, one.point, [level]) for one in wanted]
        for one, problem in zip(wanted, problems, strict=True):
            low, high = problem.corners
            one.tuned = {key: min(max(one.tuned.get(key, high[key]), low[key]), high[key]) for key in low}
            problem.fingerprint += " later"
        groups, off = [problem.cases(one.tuned) for one, problem in zip(wanted, problems, strict=True)], []
        for one, problem, cases, rows in zip(wanted, problems, groups, self._results(groups), strict=True):
            trial = Trial.whole(one.tuned, cases, self._evaluate)
            one.met = trial.limit_ratio(problem, level) <= 1
            if all_ok(rows) and self._is_worth_tuning(one, problem, self._screened({}, one.tuned, rows, one.met)):
                off.append((one, problem, trial))
        if not off:
            return
        with TrialDatabase(self._session.store.folder) as database:
            searches = [Search(problem, database, {level.name: one.tuned}, [trial]) for one, problem, trial in off]
            for _ in run_rounds(searches, self._evaluate):
                pass
        self._session.table.count_trials(sum(len(search.trials) for search in searches))
        for (one, *_), search in zip(off, searches, strict=True):
            one.tuned, one.met = (search.best(level) or search.trials[0]).values, search.is_met(level)

    def _is_worth_tuning(self, wanted: _Wanted, problem: Problem, now: ScreenedYear) -> bool:
        assert self._level is not None
        nearest = wanted.later.nearest(wanted.year)
        before, column = wanted.later.screened[nearest], self._level.column
        if wanted.met:
            has_fallen = now.totals[column] < _FALLEN * before.totals[column] and now.excess["security"] < _FALLEN - 1
            return has_fallen and wanted.tuned != problem.corners[0]
        # No reserve saves a year that is worse than a like one which no reserve brought near its limits.
        is_lost = NEAR_THE_LIMIT < max(before.excess.values()) <= max(now.excess.values())
        return not (is_lost and wanted.later.course.is_smooth(nearest, wanted.year))

    def _screened(self, overrides: Point, tuned: Point, rows: list[Row], met: bool | None) -> ScreenedYear:
        totals = year_totals(self._year, rows, self._days)
        excess = excess_of(self._study, totals)
        if level := self._level:
            over = overshoot(for_a_case(totals, level.column, self._days), level.for_a_case(self._days))
            # Tuning has the last word, but a year that misses only for its unserved load is said to do that.
            excess = {"security": min(over, 0) if met else over if broken(excess) else max(over, 1e-6)} | excess
        if rows[0]["unstable_s"] is not None:
            excess["stability"] = mean(rows, "unstable_s")
        return ScreenedYear(overrides, tuned, totals, excess)


def _revised(found: Appraisal, later: ProjectYears) -> Appraisal:
    """A design whose fade is undone when its wear over all the years says so, once that is roughly known."""
    if later.is_revised or later.missing_ends():
        return found
    return found.over(replace(later, course=later.timeline.course(found.assets), is_revised=True))


def _next_years(design: int, found: Appraisal) -> list[_Wanted]:
    later = found.later
    assert later is not None
    years = {repr(later.course.overrides[year]): year for year in later.missing_ends() or later.wanted(found.years)}
    return [_Wanted(design, year, later, later.screened[later.nearest(year)].tuned) for year in years.values()]
