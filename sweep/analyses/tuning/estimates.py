"""What a setting gives, as the results of one of the study's usual cases: from some days, or from a corrected year."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from models.result import SCORE_COLUMNS
from sweep.analyses.intervals import Ends, mean
from sweep.analyses.tuning.trials import interval
from sweep.analyses.year.corrected import CorrectedYear
from sweep.analyses.year.months import by_month
from sweep.analyses.year.totals import for_a_case, peaks_of
from sweep.inputs.days import Day
from sweep.study.rows import Row
from sweep.study.unserved import SHED_FRACTION, shed_fraction

_MONTHS = range(1, 13)


@dataclass(frozen=True)
class Estimate:
    """One setting's mean results with their intervals, its peaks, and its LHP by month."""

    means: dict[str, float]
    """The mean of each result column, and `shed_fraction`."""
    interval: Callable[[str], Ends]
    peaks: dict[str, float]
    lhp_by_month: list[float | None]
    """The LHP in each month, from January. None for a month with no day."""
    unstable: bool = False


def of_days(rows: list[Row]) -> Estimate:
    means = {column: mean(rows, column) for column in SCORE_COLUMNS if rows[0][column] is not None}
    months = [[row for row in rows if Day.parse(row["day"]).date.month == month] for month in _MONTHS]
    return Estimate(
        means | {SHED_FRACTION: shed_fraction(means)},
        partial(interval, rows),
        peaks_of(rows),
        [mean(same, "lhp") if same else None for same in months],
        any(row["unstable_s"] for row in rows),
    )


def means_of(year: CorrectedYear, days_a_case: int) -> dict[str, float]:
    means = {column: for_a_case(year.totals, column, days_a_case) for column in year.totals}
    return means | {SHED_FRACTION: shed_fraction(means)}


def of_a_year(year: CorrectedYear, days_a_case: int) -> Estimate:
    def ends(column: str) -> Ends:
        found, times = year.interval(column), for_a_case({column: 1}, column, days_a_case)
        return found and (times * found[0], times * found[1])

    months = {one.month: one.lhp for one in by_month(year.year, year.rows, year.totals)}
    return Estimate(means_of(year, days_a_case), ends, year.peaks, list(map(months.get, _MONTHS)))


def on_other_seeds(tuned: Estimate, screened: Estimate, again: Estimate) -> Estimate:
    """A screened year on other seeds, `again`, with the correction that took `screened` to `tuned`."""
    means = {name: value + tuned.means[name] - screened.means[name] for name, value in again.means.items()}
    means |= {name: max(means[name], 0) for name in ("lhp", "shed_kwh", SHED_FRACTION)}
    return replace(again, means=means)
