"""Turning a finished search into each target's answer, with the notes that say how far to trust it."""

from collections.abc import Iterator
from dataclasses import replace

from models.result import TRANSIENT_COLUMNS
from sweep.analyses.fronts import undominated
from sweep.analyses.intervals import mean
from sweep.analyses.tuning.answers import Answer, FrontierPoint, Tuning, shown
from sweep.analyses.tuning.estimates import Estimate, of_a_year, of_days
from sweep.analyses.tuning.retuning import TunedYear
from sweep.analyses.tuning.search import Search
from sweep.analyses.tuning.security import what_binds
from sweep.analyses.tuning.trials import limit_ratio
from sweep.analyses.year.totals import DAYS_A_YEAR
from sweep.study.failures import LIMITED_COLUMNS
from sweep.study.labels import counted, money, noun
from sweep.study.rows import Row
from sweep.study.targets import Target
from sweep.study.unserved import SHED_FRACTION, outages_in_words

_SHED_WORTH_A_WORD_KWH = 0.05
_BEYOND_NOISE = 0.02
"""A difference of less than this share of the cost may be noise, and gets no note."""


def answer_of_days(search: Search, target: Target, validation: list[Row]) -> Answer:
    best, problem = search.best(target), search.problem
    found = Answer(target.name, target.column, target.for_a_case(problem.days_a_case), search.is_met(target), {})
    if best is None:
        return replace(
            found, notes=["Not met: every trial had a failed or unstable case. `sweep status` gives the reasons."]
        )
    found = replace(found, parameters=best.values)
    found = _with_figures(found, search, target, of_days(best.rows), of_days(validation) if validation else None)
    notes = [*_misses(found, search, target, best.measured(problem, target)), *_notes(found, search, target)]
    ends = found.value_validation_interval
    if found.held is False:
        notes.append("Did not hold on the validation cases. Set tune.year: true, to tune on every day of the year.")
    elif found.held and ends and ends[1] > found.target:
        notes.append("Held on average in validation, but the interval reaches past the target.")
    return replace(found, notes=notes)


def answer_of_a_year(search: Search, target: Target, tuned: TunedYear | None, validation: Estimate | None) -> Answer:
    """One target's answer on the corrected year. Without `tuned` it is the screened year's, and is not taken as met."""
    if tuned is None:
        found = replace(answer_of_days(search, target, []), lhp_by_month=[])
        failed = "Not met: a week in full detail failed. `sweep status` gives the reason."
        return replace(found, met=False, at_lower_bound=False, binds=None, notes=[failed]) if found.met else found
    estimate = of_a_year(tuned.year, search.problem.days_a_case)
    found = Answer(target.name, target.column, tuned.limit, tuned.is_met, tuned.values)
    found = replace(found, weeks_in_full=tuned.year.weeks, screened_value=tuned.screened)
    found = _with_figures(found, search, target, estimate, validation)
    notes = [*_misses(found, search, target, estimate.means), *_notes(found, search, target)]
    if found.met and not tuned.is_known:
        notes.append("The weeks in full detail leave this figure rough. Raise tune.max_weeks to narrow it.")
    if found.held is False:
        notes.append("With other random numbers the year was over the target. Add to simulation.seeds.")
    return replace(found, notes=notes)


def _with_figures(found: Answer, search: Search, target: Target, tuned: Estimate, checked: Estimate | None) -> Answer:
    means, problem = tuned.means, search.problem
    found = replace(
        found,
        lhp=means["lhp"],
        lhp_interval=tuned.interval("lhp"),
        value=means[target.column],
        value_interval=tuned.interval(target.column),
        cost_total=means["cost_total"],
        shed_kwh=means["shed_kwh"],
        planned_shed_kwh=max(means["shed_kwh"] - means["emergency_shed_kwh"] - means.get("failure_shed_kwh", 0), 0),
        at_lower_bound=found.met and found.parameters == problem.corners[0],
        reserve_kw=means["reserve_kw"],
        reserve_max_kw=tuned.peaks["reserve_max_kw"],
        shed_fraction=means[SHED_FRACTION],
        shed_hours=means["shed_hours"],
        longest_shed_hours=tuned.peaks["longest_shed_hours"],
        lhp_by_month=tuned.lhp_by_month,
    )
    if LIMITED_COLUMNS[0] in means:
        interruptions, hours = (means[column] * DAYS_A_YEAR / problem.days_a_case for column in LIMITED_COLUMNS)
        found = replace(found, interruptions=interruptions, outage_hours=hours)
    if target.column == "lhp" and problem.reserve_key and (found.met or means["lhp"] > found.target):
        found = replace(found, binds=what_binds(means, met=found.met, at_lower_bound=found.at_lower_bound))
    if checked is None:
        return found
    return replace(
        found,
        held=limit_ratio(checked.means, problem.limits(target)) <= 1 and not checked.unstable,
        lhp_validation=checked.means["lhp"],
        lhp_validation_interval=checked.interval("lhp"),
        value_validation=checked.means[target.column],
        value_validation_interval=checked.interval(target.column),
        cost_total_validation=checked.means["cost_total"],
        shed_kwh_validation=checked.means["shed_kwh"],
    )


def _misses(found: Answer, search: Search, target: Target, measured: dict[str, float]) -> Iterator[str]:
    if found.met:
        return
    limits = search.problem.limits(target)
    over = [column for column, limit in limits.items() if limit_ratio(measured, {column: limit}) > 1]
    if SHED_FRACTION in over:
        yield (
            f"Not met: the nearest setting leaves {shown(SHED_FRACTION, measured[SHED_FRACTION])} of the load "
            f"unserved, and no more than {shown(SHED_FRACTION, limits[SHED_FRACTION])} counts as secure. Add plant, or "
            "raise tune.max_shed_fraction."
        )
    if set(over) & set(LIMITED_COLUMNS) - {target.column}:
        over = [column for column in over if column not in LIMITED_COLUMNS or column == target.column]
        yield (
            "Not met: failures would cause more interruptions, or more hours without power, than are allowed. "
            "Set ems.n_minus_1, or add a spare or a battery."
        )
    misses = " and ".join(
        f"{noun(column)} {shown(column, measured[column])} against {shown(column, limits[column])}"
        for column in over
        if column != SHED_FRACTION
    )
    if misses:
        upper = " at the interval's upper end" if search.problem.options.use_upper_bound else ""
        yield f"Not met by any setting tried. The nearest gave {misses}{upper}. Widen tune.parameters, or add plant."


def _notes(found: Answer, search: Search, target: Target) -> Iterator[str]:
    if found.interruptions is not None and found.outage_hours is not None:
        yield f"Failures bring {outages_in_words(found.interruptions, found.outage_hours)}."
    if found.binds:
        yield found.binds
    if found.at_lower_bound:
        yield "Met at the lower bound of the range. Widen tune.parameters to try a lower setting."
    if found.met and (found.planned_shed_kwh or 0) > _SHED_WORTH_A_WORD_KWH:
        yield (
            f"Met with load shedding: the EMS plans to shed {found.planned_shed_kwh:,.1f} kWh a case. "
            "tune.max_shed_kwh limits it."
        )
    costs = [
        (mean(trial.rows, "cost_total"), trial.values)
        for trial in search.trials
        if trial.state == "complete"
        and (trial.values == found.parameters or trial.limit_ratio(search.problem, target) <= 1)
    ]
    own = next(cost for cost, values in costs if values == found.parameters)
    least, values = min(costs, key=lambda one: one[0])
    more_reserve = all(values[key] >= value for key, value in found.parameters.items())
    if found.met and more_reserve and own - least > _BEYOND_NOISE * abs(own):
        setting = ", ".join(f"{noun(key)} {value:g}" for key, value in values.items())
        saved = money(own - least, search.problem.study.settings.economics.currency)
        yield f"This is the least reserve, but more is cheaper here: {setting} cost {saved} less a case."
    if found.met and found.held is None:
        yield "Not validated: a validation case failed. `sweep status` gives the reason."


def basis_of(tuning: Tuning) -> str:
    """What the answers were tuned and checked on."""
    if not tuning.year:
        other = len(set(tuning.validation_days) - set(tuning.days))
        checked = counted(other, "other day") if other else "the same days"
        checked += ", with new random numbers" if not set(tuning.seeds) & set(tuning.validation_seeds) else ""
        return (
            f"Tuned on {counted(len(tuning.days), 'day')} and checked on {checked}. A few days are not a year, whose "
            "security can differ. Set tune.year: true to tune on all of it."
        )
    text = f"Tuned on {counted(len(tuning.days), 'day')} in a row, screened."
    if weeks := sorted({one.weeks_in_full for one in tuning.targets} - {0}):
        span = f"{weeks[0]} to {weeks[-1]}" if len(weeks) > 1 else weeks[0]
        text += (
            f" Each setting was corrected by {span} weeks in full detail, then screened again with new random numbers "
            "and given the same correction."
        )
    return text


def complete_points(search: Search) -> list[FrontierPoint]:
    in_hertz = any(target.column in TRANSIENT_COLUMNS for target in search.problem.targets)
    columns = ("lhp", "cost_total", "shed_kwh", *["noncompliance_s"] * in_hertz)
    return [
        FrontierPoint(trial.values, *(mean(trial.rows, column) for column in columns))
        for trial in search.trials
        if trial.state == "complete"
    ]


def frontier(search: Search) -> list[FrontierPoint]:
    """The trials that no other beats in both cost and risk, from the most secure to the cheapest."""
    points = complete_points(search)
    return [points[k] for k in undominated([(point.risk, point.cost_total) for point in points])]
