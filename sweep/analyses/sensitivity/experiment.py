"""A sensitivity analysis's points as a plan of cases, and each result at each point."""

from dataclasses import dataclass, field

import numpy as np

from models.arrays import Floats
from models.result import OPTIONAL_COLUMNS
from sweep.analyses.intervals import Ends, by_day, day_weights, ends, mean
from sweep.analyses.plan import Plan
from sweep.analyses.sensitivity.methods import method_of
from sweep.analyses.sizing.appraisal import Appraisal, priced_equipment
from sweep.analyses.sizing.candidate_set import uncertainty_of_days
from sweep.analyses.sizing.equipment import Item
from sweep.analyses.sizing.later_screening import LaterScreening
from sweep.analyses.sizing.limits import broken
from sweep.analyses.sizing.problem import is_a_size
from sweep.analyses.sizing.project_years import ProjectYears
from sweep.analyses.sizing.timeline import Timeline, buying_nothing_later, check_names, timeline_of, with_all_bought
from sweep.analyses.year.continuous import level_of, over_a_year, to_draw
from sweep.analyses.year.days import Year, choose_year
from sweep.analyses.year.spans import year_totals
from sweep.analyses.year.totals import for_a_case
from sweep.engine.session import Session
from sweep.study.analyses import YEARLY_OUTPUTS
from sweep.study.cases import PlannedCase
from sweep.study.labels import in_words, noun
from sweep.study.plausibility import unscaled_profiles
from sweep.study.rows import Row
from sweep.study.space import Point, distinct, point_id
from sweep.study.study import Study

_OVER_THE_LIFE = {"net_present_cost", "saving", "cost_of_energy", "mean_diesel_litres"}
"""The outputs that later years have a part in."""


@dataclass(frozen=True)
class Measured:
    """One result's value at one point, with the daily values that give it an interval."""

    value: float
    daily: Floats = field(default_factory=lambda: np.zeros(0))
    """What each day contributes, up to a constant. Only the tornado needs it."""
    weights: list[float] = field(default_factory=list)
    days: tuple[str, ...] = ()
    """The days that were run. Empty for a screened year, which is no sample of days."""

    def interval_above(self, other: "Measured") -> Ends:
        if not self.days or self.days != other.days:
            return None
        return ends(self.value - other.value, self.daily - other.daily, self.weights)


class Experiment:
    """The points of a sensitivity analysis, and the plan of cases that measures each output at them.

    Making one validates every point.
    """

    def __init__(self, study: Study) -> None:
        self.options = options = study.analyses.sensitivity
        if not options.factors:
            raise study.places.fault(
                "sensitivity.factors", "there are none. Add some, as in `site.load.scale: {low: 0.8, high: 1.2}`."
            )
        study.check_count(options.base_sample * (len(options.factors) + 2), "sensitivity")
        self.method = method_of(options)
        self._today = buying_nothing_later(study).analyses.size.as_it_stands
        self.yearly = any(name in YEARLY_OUTPUTS for name in options.outputs)
        self._columns = [name for name in options.outputs if name not in YEARLY_OUTPUTS]
        self._days_a_case = study.settings.simulation.duration_days
        varied, points = list(options.factors), list(distinct(self.method.points))
        self.year, self._needs_today = Year({}), "saving" in options.outputs
        if self.yearly:
            for key in varied:
                if key.startswith("simulation.") and key != "simulation.seeds":
                    raise study.places.fault(key, "cannot vary when the results are a year's. Remove it.", varied=True)
            columns = [*options.outputs, *([level.column] if (level := level_of(study)) else [])]
            self.year = choose_year(study, with_all_bought(study, [{}, *points]), columns)
            check_names(study, [{}, *points])
            self.study = over_a_year(study, list(dict.fromkeys([*varied, *self._today])), self.year)
            for point in points:
                self._needs_today |= any(item.is_worn for item in self._items(point))
        else:
            self.study = study.varying(varied, {})
            if priced := [key for key in varied if key.startswith("economics.")]:
                advice = "changes no result column. Add net_present_cost or saving to sensitivity.outputs."
                raise study.places.fault(priced[0], advice, varied=True)
        self.study = self.study.comparing(points)
        if self._needs_today:
            points = list(distinct([*points, *map(self._standing, points)]))
        for settings in map(self.study.resolve, points if set(options.outputs) & set(OPTIONAL_COLUMNS) else ()):
            for advice in filter(None, map(settings.lacks, options.outputs)):
                raise study.places.fault("sensitivity.outputs", advice)
        self._numbers = {point_id(point): k for k, point in enumerate(points)}
        self.plan = Plan(self.study, lambda: points)
        self._points, self._later = points, dict[bytes, ProjectYears | None]()
        self._differ = self.yearly and any(self.study.resolve(point).economics.years_differ for point in points)
        self._needs_later = self._differ and bool(_OVER_THE_LIFE.intersection(options.outputs))
        self.later_years = sum(one.likely_years for one in map(self._timeline, points * self._needs_later) if one)
        """About how many later years will be screened, over all the points."""

    def run(self, session: Session) -> None:
        """Run every point's first year, and then the later years that the outputs need."""
        self.plan.run(session)
        if not self._needs_later:
            return
        screening, begun = LaterScreening(session, self.study, self.year, with_rows=False), {}
        for k, point in enumerate(self._points):
            if rows := self._rows(session, point):
                before = self._rows(session, self._standing(point)) if self._needs_today else None
                today = self._appraisal(self._standing(point), before) if before else None
                first, tuned = self._appraisal(point, rows, today), self.plan.tuned(k).values
                begun[point_id(point)] = screening.begun(first, self._timeline(point), tuned, rows)
        done = zip(begun, screening.completed(list(begun.values())), strict=True)
        self._later = {mark: found.later for mark, found in done if found}

    def failing_later(self) -> int:
        """How many points break one of sizing's limits in a later year, once they have been run."""
        known = filter(None, self._later.values())
        return sum(any(broken(run.excess) for run in one.screened.values() if run.overrides) for one in known)

    def _timeline(self, point: Point) -> Timeline | None:
        return timeline_of(self.study, point, self.study.resolve(self._standing(point)).site.plant())

    def notes(self) -> list[str]:
        """What a reader of the answer must know, as far as that is known before anything is run."""
        notes = [*self.year.notes, *unscaled_profiles(self.study)]
        if self._differ and (first := [name for name in self.options.outputs if name not in _OVER_THE_LIFE]):
            names = in_words(list(map(noun, first)))
            notes.append(f"Growth, fade and later purchases have no part in the {names}, taken from the first year.")
        return notes

    def _standing(self, point: Point) -> Point:
        """Today's plant, under a point's assumptions."""
        assumed = [key for key in point if not is_a_size(key) and not key.startswith("economics.later")]
        return {key: point[key] for key in assumed} | self._today

    def _rows(self, session: Session, point: Point) -> list[Row] | None:
        rows = self.plan.rows(session, self._numbers[point_id(point)])
        return rows if all(row["status"] == "ok" for row in rows) else None

    def _items(self, point: Point) -> list[Item]:
        return priced_equipment(self.study, point, self.study.resolve(self._standing(point)).site.plant())

    def _appraisal(self, point: Point, rows: list[Row], today: Appraisal | None = None) -> Appraisal:
        """One point's year, priced. `today` is the plant as it stands, which says how worn its units are."""
        totals, standing = year_totals(self.year, rows, self._days_a_case), today.totals if today else None
        later = self._later.get(point_id(point))
        return Appraisal(self.study.resolve(point), self._items(point), totals, standing=standing, later=later)

    def measure(self, session: Session, point: Point) -> dict[str, Measured]:
        """Each output's value at one point, once the plan has been run.

        A result that rests on a failed case is left out.
        """
        if (rows := self._rows(session, point)) is None:
            return {}
        standing = self._standing(point)
        if (
            self._needs_later
            and not {point_id(point), point_id(standing if self._needs_today else point)} <= self._later.keys()
        ):
            return {}
        before = self._rows(session, standing) if self._needs_today else None
        if before is None and self.yearly and any(item.is_worn for item in self._items(point)):
            return {}
        today = (self._appraisal(standing, before), before) if before else None
        return (
            self._screened(point, rows, today and today[0])
            if self.year.stretches
            else self._on_days(point, rows, today)
        )

    def _screened(self, point: Point, rows: list[Row], today: Appraisal | None) -> dict[str, Measured]:
        """Each output on a screened year, where a result column is the mean over cases as long as the study's own."""
        year = self._appraisal(point, rows, today)
        found = {name: for_a_case(year.totals, name, self._days_a_case) for name in self._columns}
        found |= {name: getattr(year, name) for name in YEARLY_OUTPUTS if name != "saving"}
        found |= {"saving": today.net_present_cost - year.net_present_cost} if today else {}
        return {name: Measured(value) for name, value in found.items() if value is not None}

    def _on_days(self, point: Point, rows: list[Row], today: tuple[Appraisal, list[Row]] | None) -> dict[str, Measured]:
        days = by_day(rows)
        found: dict[str, tuple[float | None, Floats]] = {
            name: (mean(rows, name), np.array([mean(same, name) for same in days.values()])) for name in self._columns
        }
        if self.yearly:
            standing, tornado = today[0] if today else None, self.options.method == "tornado"
            year = self._appraisal(point, rows, standing)
            each = [self._appraisal(point, same, standing) for same in days.values() if tornado]
            for name in set(YEARLY_OUTPUTS) - {"saving", "net_present_cost"}:
                found[name] = (getattr(year, name), np.array([getattr(day, name) or 0 for day in each]))
            deviations = uncertainty_of_days(self.year, year, rows, self._days_a_case).deviations
            found["net_present_cost"] = (year.net_present_cost, deviations)
            if today:
                deviations = uncertainty_of_days(self.year, *today, self._days_a_case).deviations - deviations
                found["saving"] = (today[0].net_present_cost - year.net_present_cost, deviations)
        return {
            name: Measured(value, daily, day_weights(rows), tuple(days))
            for name, (value, daily) in found.items()
            if value is not None
        }

    def to_draw(self, session: Session) -> list[PlannedCase]:
        """The cases from which a report may draw a day."""
        return to_draw(self.year, self.plan.cases_of(0), self.plan.rows(session, 0))
