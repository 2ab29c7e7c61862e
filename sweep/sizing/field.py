"""The designs that have been run, each with its appraisal."""

from dataclasses import dataclass, replace
from functools import partial

import pyarrow as pa

from sweep.intervals import mean
from sweep.labels import describe
from sweep.plan import Plan
from sweep.session import Session
from sweep.sizing.appraisal import Appraisal, priced_equipment
from sweep.sizing.brief import Brief, is_a_size
from sweep.store.columns import STAGE, CaseColumns, Row
from sweep.study.space import Point
from sweep.study.study import staged


@dataclass(frozen=True)
class Entrant:
    point: Point
    tuned: Point
    changes: list[str]
    appraisal: Appraisal | None
    """None if a case failed."""
    excess: dict[str, float]
    """For each limit, the share by which it is overshot. At most zero is within it."""

    @property
    def breaks(self) -> list[str]:
        return [limit for limit, over in self.excess.items() if over > 0] if self.appraisal else ["failed"]

    @property
    def cost(self) -> float:
        return self.appraisal.net_present_cost if self.appraisal else float("inf")


def _over(value: float, limit: float) -> float:
    return (value - limit) / (limit or 1) - 1e-9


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
            entrant = self._entrant(point, plan.tuned_values(k), plan.rows(session, k))
            self._entrants[self._brief.identity(point)] = entrant

    def rerun_exactly(self, session: Session, finalists: list[Entrant]) -> list[Entrant]:
        exact = {"ems.solver": "exact", "ems.security_level": None}
        points = [one.point | one.tuned | exact for one in finalists]
        plan = Plan(self._brief.study, lambda: points, select=partial(staged, "confirmation"))
        plan.run(session)
        return [self._entrant(one.point, one.tuned, plan.rows(session, k)) for k, one in enumerate(finalists)]

    def _entrant(self, point: Point, tuned: Point, rows: list[Row]) -> Entrant:
        brief, options = self._brief, self._brief.options
        items = priced_equipment(brief.study, point | tuned, brief.standing)
        before = brief.shown(options.as_it_stands)
        other = {key: value for key, value in brief.shown(point).items() if value != before[key] and not is_a_size(key)}
        changes = [item.change for item in items if item.change]
        changes += [f"set {describe({key: value})}" for key, value in other.items() if not key.startswith("economics.")]
        if any(row["status"] != "ok" for row in rows):
            return Entrant(point, tuned, changes, None, {})
        appraisal, excess = Appraisal(brief.study.resolve(point | tuned), items, rows, brief.year), {}
        if brief.level:
            over = _over(
                mean(rows, brief.level.column), brief.level.for_a_case(brief.study.settings.simulation.duration_days)
            )
            excess["security"] = max(over, 1e-6) if rows[0].get("security_met") is False else over
        if rows[0]["unstable_s"] is not None:
            excess["stability"] = mean(rows, "unstable_s")
        if options.max_shed_fraction is not None:
            shed = appraisal.a_year("shed_kwh") / (appraisal.demand_kwh or 1)
            excess["shedding"] = _over(shed, options.max_shed_fraction)
        if options.budget is not None:
            excess["budget"] = _over(appraisal.capital, options.budget)
        return Entrant(point, tuned, changes, appraisal, excess)
