"""A design's figures in each of the data's years, where it has several."""

from itertools import groupby

import numpy as np

from sweep.inputs.days import Day
from sweep.sizing.appraisal import Appraisal
from sweep.sizing.brief import Brief
from sweep.sizing.entrant import Entrant
from sweep.year.days import Year
from sweep.year.spans import rates_by_span, spans_of
from sweep.year.stretches import seasonal_weights
from sweep.year.totals import DAYS_A_YEAR, may_be_negative, totals_of

_LEAST_DAYS = 0.9 * DAYS_A_YEAR
"""A year with fewer usable days counts in the totals, but has no figures of its own."""


def whole_years(year: Year) -> dict[str, dict[str, float]]:
    """For each year of the data, the weights that make its days a year. Empty unless there are two or more."""
    found = {}
    for label, stretches in groupby(year.stretches, lambda one: one.year):
        names = [name for one in stretches for name in one.names]
        if len(names) >= _LEAST_DAYS:
            found[label] = dict(zip(names, seasonal_weights(list(map(Day.parse, names))).tolist(), strict=True))
    return found if len(found) > 1 else {}


def by_year(brief: Brief, entrant: Entrant, years: dict[str, dict[str, float]]) -> dict[str, Appraisal]:
    """As if every year of the project were that one. Each gets the correction that the design has as a whole."""
    if entrant.appraisal is None or not years:
        return {}
    rows = entrant.rows_in_full or entrant.rows
    spans, rates = spans_of(brief.year, rows, brief.days_a_case), rates_by_span(brief.year, rows, brief.days_a_case)
    overall, final = totals_of(rates, [span.weight for span in spans]), entrant.appraisal.totals
    found = {}
    for label, weights in years.items():
        own = totals_of(rates, np.array([sum(weights.get(name, 0) for name in span.names) for span in spans]))
        moved = {name: total + final[name] - overall[name] for name, total in own.items()}
        found[label] = entrant.appraisal.of(
            {name: v if may_be_negative(name) else max(v, 0) for name, v in moved.items()}
        )
    return found
