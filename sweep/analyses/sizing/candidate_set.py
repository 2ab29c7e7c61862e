"""The designs that have been run, each with its appraisal."""

from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa

from sweep.analyses.intervals import by_day, day_weights, margins_of_days, mean
from sweep.analyses.plan import Plan
from sweep.analyses.sizing.appraisal import Appraisal, priced_equipment
from sweep.analyses.sizing.candidate import Entrant, overshoot
from sweep.analyses.sizing.problem import Brief, is_a_size
from sweep.analyses.sizing.uncertainty import Doubt
from sweep.analyses.year.days import Year
from sweep.analyses.year.spans import year_totals
from sweep.analyses.year.totals import for_a_case, rates_of
from sweep.analyses.year.weather import by_season
from sweep.engine.session import Session
from sweep.store.columns import STAGE, CaseColumns, Row
from sweep.study.labels import describe
from sweep.study.space import Point
from sweep.study.study import staged


class Field:
    """Making one validates the plant as it stands, the listed designs and the corners of a search."""

    def __init__(self, brief: Brief) -> None:
        self._brief = brief
        self._entrants: dict[bytes, Entrant] = {}
        self._first = self._new([brief.options.as_it_stands, *brief.listed])
        self.plan = self._screening(self._first, None)
        columns = self.plan.columns
        if brief.options.search:
            columns = self._screening([*self._first, *brief.corners], None).columns
        self.columns: CaseColumns = replace(columns, swept=columns.swept | {STAGE: pa.string()})

    @property
    def entrants(self) -> list[Entrant]:
        """The plant as it stands comes first."""
        return list(self._entrants.values())

    def _new(self, points: list[Point]) -> list[Point]:
        found: dict[bytes, Point] = {}
        for point in points:
            found.setdefault(self._brief.identity(point), point)
        return [point for identity, point in found.items() if identity not in self._entrants]

    def _screening(self, points: list[Point], after: Plan | None) -> Plan:
        return Plan(self._brief.study, lambda: points, select=partial(staged, "screening"), after=after)

    def run_listed(self, session: Session) -> None:
        self._enter(session, self.plan, self._first)

    def run(self, session: Session, points: list[Point]) -> list[Entrant]:
        """After `run_listed`. A design that has been run is not run again."""
        if new := self._new(points):
            self._enter(session, self._screening(new, self.plan), new)
        return [self._entrants[self._brief.identity(point)] for point in points]

    def _enter(self, session: Session, plan: Plan, points: list[Point]) -> None:
        plan.run(session)
        for k, point in enumerate(points):
            self._entrants[self._brief.identity(point)] = self._entrant(point, plan, k, plan.rows(session, k))

    def _entrant(self, point: Point, plan: Plan, design: int, rows: list[Row]) -> Entrant:
        brief, year, days, tuning = self._brief, self._brief.year, self._brief.days_a_case, plan.tuned(design)
        tuned = tuning.values
        items = priced_equipment(brief.study, point | tuned, brief.standing)
        before = brief.shown(brief.options.as_it_stands)
        other = {key: value for key, value in brief.shown(point).items() if value != before[key] and not is_a_size(key)}
        changes = [item.change for item in items if item.change]
        currency = brief.study.settings.economics.currency
        changes += [f"set {describe({key: other[key]}, currency)}" for key in other if not key.startswith("economics.")]
        cases = partial(plan.cases_of, design)
        entrant = Entrant(point, tuned, changes, cases, rows, "screened" if year.stretches else "days")
        entrant = replace(entrant, tried=list(tuning.tried), at_least_reserve=tuning.at_lower_bound)
        if any(row["status"] != "ok" for row in rows):
            return entrant
        today = next((one.appraisal.standing for one in self.entrants[:1] if one.appraisal), None)
        appraisal = Appraisal(brief.study.resolve(point | tuned), items, year_totals(year, rows, days), standing=today)
        excess = {}
        if level := brief.level:
            over = overshoot(for_a_case(appraisal.totals, level.column, days), level.for_a_case(days))
            # Tuning has the last word: its weights are rounded, so at the very limit the two could differ.
            excess["security"] = max(over, 1e-6) if rows[0].get("security_met") is False else min(over, 0)
        if rows[0]["unstable_s"] is not None:
            excess["stability"] = mean(rows, "unstable_s")
        entrant = replace(entrant, excess=excess).appraised(brief, appraisal)
        if year.stretches:
            seasons = by_season(year, rows)
            return replace(
                entrant, screened=appraisal, doubt=Doubt(seasons=appraisal.pull(seasons) if seasons else None)
            )
        return replace(entrant, doubt=doubt_of_days(year, appraisal, rows, days))


def doubt_of_days(year: Year, appraisal: Appraisal, rows: list[Row], duration_days: int) -> Doubt:
    """Of a year that sampled days stand for. A day's seeds are one observation."""
    days = by_day(rows)
    pull = np.array([appraisal.pull(rates_of(same, duration_days)).mean() for same in days.values()])
    balanced = [year.conditions[day] for day in days if year.conditions]
    margins = partial(margins_of_days, weights=day_weights(rows), balanced=balanced)
    return Doubt(pull, margins, appraisal.simulated_cost)
