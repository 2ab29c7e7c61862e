"""A sensitivity analysis's points as a plan of cases, and each result at each point."""

from dataclasses import dataclass, field

import numpy as np

from models.arrays import Floats
from models.assets.prices import Purchase
from models.result import OPTIONAL_COLUMNS
from sweep.analyses.intervals import Ends, by_day, day_weights, ends, mean
from sweep.analyses.plan import Plan
from sweep.analyses.sensitivity.methods import method_of
from sweep.analyses.sizing.appraisal import Appraisal, priced_equipment
from sweep.analyses.sizing.candidate_set import uncertainty_of_days
from sweep.analyses.sizing.problem import is_a_size
from sweep.analyses.year.continuous import level_of, over_a_year, to_draw
from sweep.analyses.year.days import Year, choose_year
from sweep.analyses.year.spans import year_totals
from sweep.analyses.year.totals import for_a_case
from sweep.engine.session import Session
from sweep.study.analyses import YEARLY_OUTPUTS
from sweep.study.cases import PlannedCase
from sweep.study.plausibility import unscaled_profiles
from sweep.study.rows import Row
from sweep.study.space import Point, distinct, point_id
from sweep.study.study import Study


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
        self._today = study.analyses.size.as_it_stands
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
            self.year = choose_year(study, [{}, *points], columns)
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

    def notes(self) -> list[str]:
        """What a reader of the answer must know, as far as that is known before anything is run."""
        return [*self.year.notes, *unscaled_profiles(self.study)]

    def _standing(self, point: Point) -> Point:
        """Today's plant, under a point's assumptions."""
        return {key: value for key, value in point.items() if not is_a_size(key)} | self._today

    def _rows(self, session: Session, point: Point) -> list[Row] | None:
        rows = self.plan.rows(session, self._numbers[point_id(point)])
        return rows if all(row["status"] == "ok" for row in rows) else None

    def _items(self, point: Point) -> list[Purchase]:
        return priced_equipment(self.study, point, self.study.resolve(self._standing(point)).site.plant())

    def _appraisal(self, point: Point, rows: list[Row], today: Appraisal | None = None) -> Appraisal:
        """One point's year, priced. `today` is the plant as it stands, which says how worn its units are."""
        totals, standing = year_totals(self.year, rows, self._days_a_case), today.totals if today else None
        return Appraisal(self.study.resolve(point), self._items(point), totals, standing=standing)

    def measure(self, session: Session, point: Point) -> dict[str, Measured]:
        """Each output's value at one point, once the plan has been run.

        A result that rests on a failed case is left out.
        """
        if (rows := self._rows(session, point)) is None:
            return {}
        standing = self._standing(point)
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
