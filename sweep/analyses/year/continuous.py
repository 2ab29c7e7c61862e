"""A study over a year: on sampled days, or on every day in a row."""

from dataclasses import replace
from functools import partial

from models.result import DAYS_A_WEEK, SCORE_COLUMNS
from sweep.analyses.year.days import Year
from sweep.analyses.year.spans import in_full, year_totals
from sweep.analyses.year.totals import for_a_case
from sweep.study.cases import PlannedCase
from sweep.study.rows import Row
from sweep.study.space import Point
from sweep.study.study import Study
from sweep.study.targets import Target
from workers.identity import case_id
from workers.job import Job


def on_every_day(study: Study, year: Year) -> Study:
    """The same study on a continuous year: a design has one screened case for each stretch of days and each seed.

    Each case's stores end as they began. `settings` keep the study's own `duration_days`, which is what limits and
    means of result columns refer to.
    """
    weights = {one.first: round(sum(year.weights[name] for name in one.names), 2) for one in year.stretches}
    screened = study.varying(study.swept_keys, {"simulation.detail": "screening", "simulation.start": "own_end"})
    # Every day is run, so there is no error from the choice of days for tuning to allow for.
    tune = study.analyses.tune.model_copy(update={"use_upper_bound": False})
    return replace(
        screened.varying(study.swept_keys, {}, weights),
        analyses=study.analyses.model_copy(update={"tune": tune}),
        stretches=tuple(
            screened.varying(study.swept_keys, {"simulation.duration_days": one.days}, {one.first: weights[one.first]})
            for one in year.stretches
        ),
        as_usual_case=partial(_scaled_to_days, year, study.settings.simulation.duration_days),
    )


def _scaled_to_days(year: Year, days: int, row: Row) -> Row:
    """A stretch's result, as the mean result of cases of so many days."""
    if row["status"] != "ok":
        return row
    totals = year_totals(year, [row], days)
    return row | {column: for_a_case(totals, column, days) for column in SCORE_COLUMNS if column in totals}


def level_of(study: Study) -> Target | None:
    size, own = study.analyses.size, study.settings.ems.security_level
    return own if own and "security_level" not in size.model_fields_set else size.security_level


def shed_limit_of(study: Study) -> float | None:
    """The share of the demand that a sizing's designs may leave unserved: its own limit, or else that of tuning."""
    size, level = study.analyses.size, level_of(study)
    if "max_shed_fraction" in size.model_fields_set:
        return size.max_shed_fraction
    return study.analyses.tune.shed_limit_for(level)


def over_a_year(study: Study, swept_keys: list[str], year: Year) -> Study:
    """The study as a sizing runs it: on the days of `year`, and at the sizing's security level.

    A sampled day always begins in the state that the days before it lead to.
    """
    level = level_of(study)
    values: Point = {"ems.security_level": level and level.model_dump()}
    if year.stretches:
        other = on_every_day(study.varying(swept_keys, values), year)
    else:
        values |= {"simulation.detail": "full", "simulation.start": "days_before"}
        other = study.varying(swept_keys, values, year.weights)
    # A sizing that allows more unserved load than tuning does must allow it in its tuning too.
    tune, allowed = other.analyses.tune, shed_limit_of(study)
    if tune.max_shed_fraction is not None and (allowed is None or allowed > tune.max_shed_fraction):
        tune = tune.model_copy(update={"max_shed_fraction": allowed})
    # The folder's record, and so the report, gives the limit that was applied.
    size = other.analyses.size.model_copy(update={"max_shed_fraction": allowed})
    return replace(other, analyses=other.analyses.model_copy(update={"tune": tune, "size": size}))


def to_draw(year: Year, cases: list[PlannedCase], rows: list[Row]) -> list[PlannedCase]:
    """The cases from which a report may draw a day. Of a screened year, that is the peak day's week up to that day."""
    for stretch in year.stretches:
        for planned, row in zip(cases, rows, strict=True):
            if row["day"] == stretch.first and row["status"] == "ok" and year.peak_day in stretch.names:
                week, day = divmod(stretch.names.index(year.peak_day), DAYS_A_WEEK)
                case = in_full(planned.job.case, row, week, day + 1)
                case = replace(case, ems=case.ems.model_copy(update={"solver": "fast"}))
                return [replace(planned, job=Job(case_id(case), case))]
    return cases
