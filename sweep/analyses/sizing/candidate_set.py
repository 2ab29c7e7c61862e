"""Running a sizing's designs for the first time, and appraising each."""

from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa

from sweep.analyses.intervals import by_day, day_weights, margins_of_days, mean
from sweep.analyses.plan import Plan
from sweep.analyses.sizing.appraisal import Appraisal, priced_equipment
from sweep.analyses.sizing.candidate import Candidate
from sweep.analyses.sizing.later_screening import LaterScreening
from sweep.analyses.sizing.limits import overshoot
from sweep.analyses.sizing.problem import SizingProblem, is_a_size
from sweep.analyses.sizing.timeline import Timeline, check_names, timeline_of
from sweep.analyses.sizing.uncertainty import CostUncertainty
from sweep.analyses.year.days import Year
from sweep.analyses.year.spans import year_totals
from sweep.analyses.year.totals import for_a_case, rates_of
from sweep.analyses.year.weather import by_season
from sweep.engine.session import Session
from sweep.store.columns import CaseColumns
from sweep.study.cases import staged
from sweep.study.labels import describe
from sweep.study.rows import STAGE, Row
from sweep.study.space import Point, point_id


class CandidateSet:
    """The designs of a sizing that have been run so far.

    Making one validates the plant as it stands, the listed designs and the corners of a search.
    """

    def __init__(self, problem: SizingProblem) -> None:
        self._problem = problem
        self._candidates: dict[bytes, Candidate] = {}
        self._first = self._new([problem.options.as_it_stands, *problem.listed])
        self.plan = self._screening(self._first, None)
        columns = self.plan.columns
        if problem.options.search:
            columns = self._screening([*self._first, *problem.corners], None).columns
        self.columns: CaseColumns = replace(columns, swept=columns.swept | {STAGE: pa.string()})
        known = [*self._first, *problem.corners * bool(problem.options.search)]
        check_names(problem.study, known)
        self.later_years = sum(one.likely_years for one in map(self._timeline, known) if one) / len(known)
        """About how many later years a design will need screened."""

    @property
    def evaluated(self) -> list[Candidate]:
        """Every design that has been run, with the plant as it stands first."""
        return list(self._candidates.values())

    def _timeline(self, point: Point) -> Timeline | None:
        return timeline_of(self._problem.study, point, self._problem.standing)

    def _identity(self, point: Point) -> bytes:
        """A digest of a design. To buy nothing later is the same design, whatever the year."""
        study = self._problem.study
        if not any(key.startswith("economics.later.") for key in study.swept_keys):
            return self._problem.identity(point)
        bought = {name: one.model_dump() for name, one in study.resolve(point).economics.later.items() if one.add}
        others = [key for key in study.swept_keys if not key.startswith("economics.later")]
        return point_id(study.values_at(point, others) | {"economics.later": bought})

    def _new(self, points: list[Point]) -> list[Point]:
        found: dict[bytes, Point] = {}
        for point in points:
            found.setdefault(self._identity(point), point)
        return [point for identity, point in found.items() if identity not in self._candidates]

    def _screening(self, points: list[Point], after: Plan | None) -> Plan:
        return Plan(self._problem.study, lambda: points, select=partial(staged, "screening"), after=after)

    def run_listed(self, session: Session) -> None:
        self._evaluate(session, self.plan, self._first)

    def run(self, session: Session, points: list[Point]) -> list[Candidate]:
        """Run and appraise more designs, after `run_listed`. A design that has been run is not run again."""
        if new := self._new(points):
            self._evaluate(session, self._screening(new, self.plan), new)
        return [self._candidates[self._identity(point)] for point in points]

    def _evaluate(self, session: Session, plan: Plan, points: list[Point]) -> None:
        plan.run(session)
        later, identities = LaterScreening(session, self._problem.study, self._problem.year), []
        for k, point in enumerate(points):
            one, timeline = self._candidate(point, plan, k, plan.rows(session, k)), self._timeline(point)
            identities.append(self._identity(point))
            self._candidates[identities[-1]] = replace(
                one,
                changes=one.changes + (timeline.changes if timeline else []),
                appraisal=one.appraisal and later.begun(one.appraisal, timeline, one.tuned, one.rows),
            )
        appraisals = later.completed([self._candidates[identity].appraisal for identity in identities])
        for identity, appraisal in zip(identities, appraisals, strict=True):
            self._candidates[identity] = self._judged(self._candidates[identity], appraisal)

    def _candidate(self, point: Point, plan: Plan, design: int, rows: list[Row]) -> Candidate:
        problem, year, days, tuning = self._problem, self._problem.year, self._problem.days_a_case, plan.tuned(design)
        tuned = tuning.values
        items = priced_equipment(problem.study, point | tuned, problem.standing)
        before = problem.shown(problem.options.as_it_stands)
        other = {
            key: value for key, value in problem.shown(point).items() if value != before[key] and not is_a_size(key)
        }
        changes = [item.change for item in items if item.change]
        currency = problem.study.settings.economics.currency
        changes += [f"set {describe({key: other[key]}, currency)}" for key in other if not key.startswith("economics.")]
        cases = partial(plan.cases_of, design)
        candidate = Candidate(point, tuned, changes, cases, rows, "screened" if year.stretches else "days")
        candidate = replace(candidate, tried=list(tuning.tried), at_least_reserve=tuning.at_lower_bound)
        if any(row["status"] != "ok" for row in rows):
            return candidate
        today = next((one.appraisal.standing for one in self.evaluated[:1] if one.appraisal), None)
        appraisal = Appraisal(
            problem.study.resolve(point | tuned), items, year_totals(year, rows, days), standing=today
        )
        excess = {}
        if level := problem.level:
            over = overshoot(for_a_case(appraisal.totals, level.column, days), level.for_a_case(days))
            # Tuning has the last word: its weights are rounded, so at the very limit the two could differ.
            excess["security"] = max(over, 1e-6) if rows[0].get("security_met") is False else min(over, 0)
        if rows[0]["unstable_s"] is not None:
            excess["stability"] = mean(rows, "unstable_s")
        return replace(candidate, excess=excess, appraisal=appraisal)

    def _judged(self, candidate: Candidate, appraisal: Appraisal | None) -> Candidate:
        """A design with all of its years, held against the limits and with the uncertainty of its cost."""
        if appraisal is None:
            return replace(candidate, appraisal=None)
        year, days, rows = self._problem.year, self._problem.days_a_case, candidate.rows
        candidate = candidate.appraised(self._problem, appraisal)
        if year.stretches:
            seasons = by_season(year, rows)
            return replace(
                candidate,
                screened=appraisal,
                uncertainty=CostUncertainty(seasons=appraisal.deviations(seasons) if seasons else None),
            )
        return replace(candidate, uncertainty=uncertainty_of_days(year, appraisal, rows, days))


def uncertainty_of_days(year: Year, appraisal: Appraisal, rows: list[Row], duration_days: int) -> CostUncertainty:
    """The uncertainty in the cost of a year that sampled days stand for. A day's seeds are one observation."""
    days = by_day(rows)
    deviations = np.array([appraisal.deviations(rates_of(same, duration_days)).mean() for same in days.values()])
    balanced = [year.conditions[day] for day in days if year.conditions]
    margins = partial(margins_of_days, weights=day_weights(rows), balanced=balanced)
    return CostUncertainty(deviations, margins, appraisal.simulated_cost)
