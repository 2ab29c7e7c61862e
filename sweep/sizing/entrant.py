"""A design that has been run: what its year comes to, how that is known, and the limits that it breaks."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from models.arrays import Floats
from sweep.intervals import Ends
from sweep.sizing.appraisal import Appraisal
from sweep.sizing.brief import Brief
from sweep.store.columns import Row
from sweep.study.space import Point
from sweep.study.study import PlannedCase

Basis = Literal["days", "screened", "corrected", "full"]
"""Sampled days in full detail; the screened year; that year corrected by weeks in full detail; or all of it in full."""

_OF_THE_SAVING, _OF_THE_COST = 0.1, 0.005
"""Screening gives the saving between two designs to within the larger of these shares."""


def _no_interval(centre: float, pull: Floats) -> Ends:
    return None


@dataclass(frozen=True)
class Doubt:
    """How far each sampled day or week pulls a net present cost, and the interval that such pulls give."""

    pull: Floats = field(default_factory=lambda: np.zeros(0))
    ends: Callable[[float, Floats], Ends] = _no_interval

    def against(self, other: "Doubt", centre: float) -> Ends:
        """For a difference, on the days or weeks that both were run on. What one of those does to both cancels."""
        shared = min(len(self.pull), len(other.pull))
        return self.ends(centre, self.pull[:shared] - other.pull[:shared]) if shared else None


@dataclass(frozen=True)
class Entrant:
    point: Point
    tuned: Point
    changes: list[str]
    cases: Callable[[], list[PlannedCase]]
    rows: list[Row]
    """Of those cases."""
    basis: Basis
    appraisal: Appraisal | None = None
    """None if a case failed."""
    excess: dict[str, float] = field(default_factory=dict)
    """For each limit, the share by which it is overshot. At most zero is within it."""
    doubt: Doubt = field(default_factory=Doubt)
    screened: Appraisal | None = None
    """The screened year, before any correction."""
    weeks: int = 0
    """Run in full detail."""
    intervals: dict[str, Ends] = field(default_factory=dict)
    """Of corrected result columns, as a year's."""
    rows_in_full: list[Row] = field(default_factory=list)
    """The same cases in full detail, if its whole year was run so."""

    @property
    def breaks(self) -> list[str]:
        return [limit for limit, over in self.excess.items() if over > 0] if self.appraisal else ["failed"]

    @property
    def cost(self) -> float:
        return self.appraisal.net_present_cost if self.appraisal else float("inf")

    def above(self, other: "Entrant") -> tuple[float, Ends]:
        more = self.cost - other.cost
        return more, self.doubt.against(other.doubt, more)

    def screening_error(self, other: "Entrant") -> float:
        """How far screening may be out in the difference between two designs' net present costs."""
        mine, theirs = (one.screened.simulated_cost if one.screened else 0 for one in (self, other))
        return max(_OF_THE_SAVING * abs(mine - theirs), _OF_THE_COST * max(mine, theirs))

    def least_above(self, other: "Entrant") -> float:
        """The least that it may really cost above another."""
        more, ends = self.above(other)
        return ends[0] if ends else more - self.screening_error(other)

    def appraised(self, brief: Brief, appraisal: Appraisal) -> "Entrant":
        """With these figures, held against the study's limits on shedding and capital."""
        options, excess = brief.options, dict(self.excess)
        if options.max_shed_fraction is not None:
            shed = appraisal.a_year("shed_kwh") / (appraisal.demand_kwh or 1)
            excess["shedding"] = overshoot(shed, options.max_shed_fraction)
        if options.budget is not None:
            excess["budget"] = overshoot(appraisal.capital, options.budget)
        return replace(self, appraisal=appraisal, excess=excess)


def overshoot(value: float, limit: float) -> float:
    return (value - limit) / (limit or 1) - 1e-9


def in_order(entrants: list[Entrant]) -> list[Entrant]:
    """Those within the limits first, by cost. A design that was only screened never leads one that was checked."""
    order = sorted(entrants, key=lambda one: (bool(one.breaks), one.cost))
    first = next((k for k, one in enumerate(order) if one.weeks and not one.breaks), 0)
    return [order[first], *order[:first], *order[first + 1 :]]
