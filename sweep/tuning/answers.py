"""What a tuning found, and how far to trust it."""

from dataclasses import dataclass, field, replace

from models.result import TRANSIENT_COLUMNS
from sweep.fronts import undominated
from sweep.intervals import Ends, mean
from sweep.store.columns import Row
from sweep.study.space import Point
from sweep.study.targets import Target
from sweep.tuning.search import Search
from sweep.tuning.trials import Trial, interval, strain

_SHED_WORTH_A_WORD_KWH = 0.05
_BEYOND_NOISE = 0.02
"""Of the cost."""


@dataclass(frozen=True)
class Answer:
    """One target's outcome. If it was not met, the setting is the one that came nearest, and is not validated.

    `value` is the mean of the target's `column`. Intervals are 95 %, by days.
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


@dataclass(frozen=True)
class FrontierPoint:
    parameters: Point
    lhp: float
    cost_total: float
    shed_kwh: float
    noncompliance_s: float | None = None

    @property
    def risk(self) -> float:
        """Non-compliance where that is what was tuned for, and otherwise the LHP."""
        return self.lhp if self.noncompliance_s is None else self.noncompliance_s


@dataclass(frozen=True)
class Tuning:
    """The answer for each target, and the trials that no other beats in both cost and risk."""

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


def shown(column: str, value: float) -> str:
    return f"{100 * value:.3g} %" if column == "lhp" else f"{value:,.4g}" if abs(value) < 1000 else f"{value:,.0f}"


def answer(search: Search, target: Target, validation: list[Row]) -> Answer:
    best, problem = search.best(target), search.problem
    found = Answer(
        target.name,
        target.column,
        target.for_a_case(problem.days_a_case),
        search.is_met(target),
        best.values if best else {},
    )
    if best is None:
        return replace(
            found, notes=["Not met: every trial had a failed or unstable case. `sweep status` gives the reasons."]
        )
    rows = best.rows
    found = replace(
        found,
        lhp=mean(rows, "lhp"),
        lhp_interval=interval(rows, "lhp"),
        value=mean(rows, target.column),
        value_interval=interval(rows, target.column),
        cost_total=mean(rows, "cost_total"),
        shed_kwh=mean(rows, "shed_kwh"),
        planned_shed_kwh=max(mean(rows, "shed_kwh") - mean(rows, "emergency_shed_kwh"), 0),
        at_lower_bound=found.met and best.values == problem.corners[0],
    )
    if validation and all(row["status"] == "ok" for row in validation):
        limits = problem.limits(target)
        found = replace(
            found,
            held=strain({column: mean(validation, column) for column in limits}, limits) <= 1
            and not any(row["unstable_s"] for row in validation),
            lhp_validation=mean(validation, "lhp"),
            lhp_validation_interval=interval(validation, "lhp"),
            value_validation=mean(validation, target.column),
            value_validation_interval=interval(validation, target.column),
            cost_total_validation=mean(validation, "cost_total"),
            shed_kwh_validation=mean(validation, "shed_kwh"),
        )
    return replace(found, notes=_notes(found, search, target, best))


def _notes(found: Answer, search: Search, target: Target, best: Trial) -> list[str]:
    problem, notes = search.problem, []
    if not found.met:
        measured = best.measured(problem, target)
        misses = " and ".join(
            f"{column} {shown(column, measured[column])} against {shown(column, limit)}"
            for column, limit in problem.limits(target).items()
            if strain(measured, {column: limit}) > 1
        )
        upper = " at the interval's upper end" if problem.options.use_upper_bound else ""
        notes.append(f"Not met by any setting tried. The nearest gave {misses}{upper}. Widen the range, or add plant.")
    if found.at_lower_bound:
        notes.append("Met at the lower bound of the range: a lower setting may do.")
    if found.met and (found.planned_shed_kwh or 0) > _SHED_WORTH_A_WORD_KWH:
        notes.append(
            f"Met with load shedding: the EMS plans to shed {found.planned_shed_kwh:,.1f} kWh a case. "
            "tune.max_shed_kwh limits it."
        )
    cheapest = min(
        (trial for trial in search.trials if trial.state == "complete" and trial.strain(problem, target) <= 1),
        key=lambda trial: mean(trial.rows, "cost_total"),
        default=best,
    )
    saving = mean(best.rows, "cost_total") - mean(cheapest.rows, "cost_total")
    if saving > _BEYOND_NOISE * abs(mean(best.rows, "cost_total")):
        setting = ", ".join(f"{key} {value:g}" for key, value in cheapest.values.items())
        notes.append(f"This is the least reserve, but more is cheaper here: {setting} cost {saving:,.0f} less a case.")
    if found.met and found.held is None:
        notes.append("Not validated: a validation case failed. `sweep status` gives the reason.")
    ends = found.value_validation_interval
    if found.held is False:
        notes.append("Did not hold on the validation cases. Tune on more days, or set tune.use_upper_bound.")
    elif found.held and ends and ends[1] > found.target:
        notes.append("Held on average in validation, but the interval reaches past the target.")
    return notes


def complete_points(search: Search) -> list[FrontierPoint]:
    in_hertz = any(target.column in TRANSIENT_COLUMNS for target in search.problem.targets)
    columns = ("lhp", "cost_total", "shed_kwh", *["noncompliance_s"] * in_hertz)
    return [
        FrontierPoint(trial.values, *(mean(trial.rows, column) for column in columns))
        for trial in search.trials
        if trial.state == "complete"
    ]


def frontier(search: Search) -> list[FrontierPoint]:
    """From the most secure to the cheapest."""
    points = complete_points(search)
    return [points[k] for k in undominated([(point.risk, point.cost_total) for point in points])]
