"""The parts that a design's year is added up from: the weeks of its screened cases, or its sampled days."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models.case import Case
from models.records import State
from models.result import DAYS_A_WEEK, PEAK_COLUMNS
from sweep.analyses.year.days import Year
from sweep.analyses.year.totals import Rates, Totals, joined, rates_of, totals_of
from sweep.study.rows import Row


@dataclass(frozen=True)
class Span:
    """One week of one case or, where days are sampled, the whole case."""

    case: int
    """The index of the span's case among the design's cases."""
    week: int | None
    names: list[str]
    """The names of the span's days. A sampled case has only its first."""
    days: int
    weight: float
    """The days of the year that it stands for. Seeds share them."""


def spans_of(year: Year, rows: Sequence[Row], duration_days: int) -> list[Span]:
    """The spans that a design's year is made of.

    `rows` are a design's, and `duration_days` is how long a sampled case is.
    """
    seeds, weeks = Counter(row["day"] for row in rows), {one.first: one.weeks for one in year.stretches}
    spans = []
    for case, day in enumerate(row["day"] for row in rows):
        if not weeks:
            spans.append(Span(case, None, [day], duration_days, year.weights[day] / seeds[day]))
        for week, names in enumerate(weeks.get(day, ())):
            spans.append(Span(case, week, names, len(names), sum(year.weights[name] for name in names) / seeds[day]))
    return spans


def rates_by_span(year: Year, rows: Sequence[Row], duration_days: int, *, as_scored: bool = False) -> Rates:
    """Each span's results as a year's, in the order of `spans_of`.

    A case's weeks are made to add up to it, unless they are wanted `as_scored`. They may not otherwise: a battery's
    cycle that passes midnight on the seventh day wears it more than its two halves do.
    """
    if not year.stretches:
        return rates_of(rows, duration_days)
    lengths = {one.first: one.days for one in year.stretches}
    return joined([_weeks_of(row, lengths[row["day"]], as_scored) for row in rows])


def _weeks_of(row: Row, length: int, as_scored: bool) -> Rates:
    weeks = json.loads(row["by_week"]) if row["by_week"] else [row | {"days": length}]
    days = np.array([week["days"] for week in weeks])
    rates, whole = rates_of(weeks, days), rates_of([row], length)
    rates = {name: values for name, values in rates.items() if name not in PEAK_COLUMNS}
    for name, values in () if as_scored else rates.items():
        sizes = np.abs(values) if values.any() else np.ones(len(days))
        values += (whole[name][0] - np.average(values, weights=days)) * sizes / np.average(sizes, weights=days)
    return rates


def year_totals(year: Year, rows: Sequence[Row], duration_days: int) -> Totals:
    weights = [span.weight for span in spans_of(year, rows, duration_days)]
    return totals_of(rates_by_span(year, rows, duration_days), weights)


def in_full(case: Case, row: Row, week: int, days: int) -> Case:
    """The first days of one week of a screened case, in full detail and from the state in which that week began."""
    start = State.from_json(json.loads(row["by_week"])[week]["start"])
    return replace(case.part(DAYS_A_WEEK * week, days), detail="full", start=start)
