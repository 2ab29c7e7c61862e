"""One design's screened year, corrected by those of its weeks that were run again in full detail."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from models.result import CAUSE_COLUMNS
from sweep.analyses.intervals import Ends, Margins, about
from sweep.analyses.year.days import Year
from sweep.analyses.year.rerunning import remade
from sweep.analyses.year.sample import Sample
from sweep.analyses.year.spans import in_full, rates_by_span, year_totals
from sweep.analyses.year.totals import Rates, Totals, joined, may_be_negative, peaks_of, picked, rates_of
from sweep.analyses.year.weather import by_season, weather_margins
from sweep.study.cases import PlannedCase
from sweep.study.rows import WEIGHT, Row

SHORTEST_SCREENED_SPELL_H = 2
"""The shortest spell of unserved load that screening can resolve.

A screened plan sheds for a whole step of an hour or not at all, so a shorter spell may really be one of seconds.
"""


@dataclass(frozen=True)
class CorrectedYear:
    """One design's screened year, with the weeks in full detail that correct it.

    `cases` and `rows` are the screened year's. Each change gives a new value.
    """

    year: Year
    sample: Sample
    cases: list[PlannedCase]
    rows: list[Row]
    after: Rates | None = None
    """The results of the sample's first weeks in full detail."""
    week_rows: tuple[Row, ...] = ()
    """The rows of the weeks in full detail, as they were run."""
    rows_in_full: tuple[Row, ...] = ()
    """The rows of `cases` in full detail, if the whole year was run so at these settings."""

    @property
    def weeks(self) -> int:
        return len(self.after["lhp"]) if self.after else 0

    def week_cases(self, upto: int) -> list[PlannedCase]:
        """The cases that are still to run, for the sample's first `upto` weeks to be known in full detail."""
        found = []
        for span in (self.sample.spans[place] for place in self.sample.order[self.weeks : upto]):
            week = in_full(self.cases[span.case].job.case, self.rows[span.case], span.week or 0, span.days)
            found.append(remade(self.cases[span.case], week, "week", span.weight))
        return found

    def with_weeks(self, rows: list[Row]) -> "CorrectedYear":
        """The same year with more weeks in full detail, from the results of `week_cases`."""
        more = rates_of(rows, [self.sample.spans[k].days for k in self.sample.order[self.weeks :][: len(rows)]])
        more = {name: more[name] for name in self.screened}
        return replace(
            self, after=joined([self.after, more]) if self.after else more, week_rows=(*self.week_rows, *rows)
        )

    def year_cases(self) -> list[PlannedCase]:
        return [remade(one, replace(one.job.case, detail="full"), "year", one.point[WEIGHT]) for one in self.cases]

    def with_year(self, rows: list[Row]) -> "CorrectedYear":
        """The same year with all of it in full detail, from the results of `year_cases`."""
        after = picked(rates_by_span(self.year, rows, 1, as_scored=True), self.sample.order)
        return replace(self, after=after, week_rows=(), rows_in_full=tuple(rows))

    def at_other_settings(self, cases: list[PlannedCase], rows: list[Row], column: str) -> "CorrectedYear":
        """The same design, screened again at nearby settings that were chosen to move `column`.

        What full detail added to each week is carried over: in proportion for that column, and as it is for the others.
        """
        assert self.after is not None
        moved = CorrectedYear(self.year, self.sample, cases, rows, self.after, self.week_rows or self.rows_in_full)
        scaled = (column, *CAUSE_COLUMNS) if column == "lhp" else (column,)
        scale = moved.screened[column] / self.screened[column] if self.screened[column] else 1
        after = {}
        for name, values in self.after.items():
            carried = moved.before[name] + (values - self.before[name]) * (scale if name in scaled else 1)
            after[name] = carried if may_be_negative(name) else np.maximum(carried, 0)
        return replace(moved, after=after)

    @cached_property
    def screened(self) -> Totals:
        return year_totals(self.year, self.rows, 1)

    @cached_property
    def before(self) -> Rates:
        """The weeks of `after`, as they were screened."""
        return picked(rates_by_span(self.year, self.rows, 1, as_scored=True), self.sample.order[: self.weeks])

    def on_weeks(self, weeks: int) -> Totals:
        """The year as the first so many weeks of the sample correct it."""
        if not (weeks and self.after):
            return self.screened
        return self.sample.corrected(self.screened, picked(self.before, range(weeks)), picked(self.after, range(weeks)))

    @cached_property
    def totals(self) -> Totals:
        return year_totals(self.year, self.rows_in_full, 1) if self.rows_in_full else self.on_weeks(self.weeks)

    @cached_property
    def seasons(self) -> Rates | None:
        return by_season(self.year, self.rows_in_full or self.rows)

    @property
    def peaks(self) -> dict[str, float]:
        """The highest values that were seen: in full detail where screening cannot be trusted, and else in the year."""
        peaks = peaks_of(self.rows_in_full or self.rows)
        if self.week_rows and not self.rows_in_full:
            spells = [row["longest_shed_hours"] for row in self.week_rows]
            screened = peaks["longest_shed_hours"]
            peaks["longest_shed_hours"] = max(*spells, screened if screened >= SHORTEST_SCREENED_SPELL_H else 0)
        return peaks

    @property
    def is_exact(self) -> bool:
        """Whether the whole year was run in full detail, and another seed would change nothing."""
        case = self.cases[0].job.case
        tables = (table for one in case.uncertainty.sources for table in (one.forecast_error_std, one.fluctuation_std))
        return bool(self.rows_in_full) and not case.replays and not any(any(table.values()) for table in tables)

    def margins(self, column: str) -> Margins | None:
        """The 95 % margins of a corrected total, for the data's own years."""
        if self.is_exact:
            return {}
        if not self.after:
            return None
        return self.sample.margins(self.after[column] - self.before[column], self.totals[column])

    def interval(self, column: str) -> Ends:
        margins = self.margins(column)
        if margins is not None and self.seasons:
            margins |= weather_margins(self.seasons[column])
        found = about(self.totals[column], margins)
        return found and (found[0] if may_be_negative(column) else max(found[0], 0), found[1])
