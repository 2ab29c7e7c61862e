"""What a tuning found, and how far to trust it."""

from dataclasses import dataclass, field

from sweep.analyses.intervals import Ends
from sweep.study.space import Point
from sweep.study.unserved import SHED_FRACTION


@dataclass(frozen=True)
class Answer:
    """One target's outcome. If it was not met, the setting is the one that came nearest, and is not validated.

    `value` is the mean of the target's `column`. Intervals are 95 %. Amounts are for one of the study's usual cases,
    also where a whole year was tuned on.
    """

    name: str
    column: str
    target: float
    met: bool
    parameters: Point
    lhp: float | None = None
    lhp_interval: Ends = None
    value: float | None = None
    value_interval: Ends = None
    cost_total: float | None = None
    shed_kwh: float | None = None
    planned_shed_kwh: float | None = None
    at_lower_bound: bool = False
    held: bool | None = None
    lhp_validation: float | None = None
    lhp_validation_interval: Ends = None
    value_validation: float | None = None
    value_validation_interval: Ends = None
    cost_total_validation: float | None = None
    shed_kwh_validation: float | None = None
    study: str | None = None
    notes: list[str] = field(default_factory=list)
    reserve_kw: float | None = None
    reserve_max_kw: float | None = None
    shed_fraction: float | None = None
    shed_hours: float | None = None
    longest_shed_hours: float | None = None
    lhp_by_month: list[float | None] = field(default_factory=list)
    """The LHP in each month, from January. None for a month with no day."""
    binds: str | None = None
    """What sets the LHP, if reserve does not. It is among the notes too."""
    weeks_in_full: int = 0
    screened_value: float | None = None
    """With `tune.year`, what `value` was before `weeks_in_full` weeks in full detail corrected it."""
    interruptions: float | None = None
    """What failures are expected to cause in a year, like `outage_hours`. None if nothing can fail."""
    outage_hours: float | None = None


@dataclass(frozen=True)
class FrontierPoint:
    """One finished trial's setting, with its cost and its risk."""

    parameters: Point
    lhp: float
    cost_total: float
    shed_kwh: float
    noncompliance_s: float | None = None

    @property
    def risk(self) -> float:
        """The time outside the frequency limits where that is what was tuned for, and otherwise the LHP."""
        return self.lhp if self.noncompliance_s is None else self.noncompliance_s


@dataclass(frozen=True)
class Tuning:
    """What a tuning found: each target's answer, and the trials that no other beats in both cost and risk."""

    name: str
    targets: list[Answer]
    trials: int
    stopped_early: int
    frontier: list[FrontierPoint]
    days: list[str]
    seeds: list[int]
    validation_days: list[str]
    validation_seeds: list[int]
    failed: int
    simulated: int
    out: str
    year: bool = False
    """Whether every day of the data was tuned on, in a row."""
    basis: str = ""
    """What was tuned and checked on, in words."""
    screened_trials: list[FrontierPoint] = field(default_factory=list)
    """With `year`, every finished trial in the order tried. These and the frontier are screened, and not corrected."""
    notes: list[str] = field(default_factory=list)
    """What a reader must know about the year's data."""


def shown(column: str, value: float) -> str:
    if column in ("lhp", SHED_FRACTION):
        return f"{100 * value:.3g} %"
    return f"{value:,.4g}" if abs(value) < 1000 else f"{value:,.0f}"
