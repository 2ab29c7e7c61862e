"""A design's figures in each of the data's years, where it has several, and how far those years leave its mean open."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from models.arrays import Floats
from sweep.analyses.intervals import Margins, student
from sweep.analyses.year.days import Year
from sweep.analyses.year.spans import rates_by_span, spans_of
from sweep.analyses.year.stretches import seasonal_weights
from sweep.analyses.year.totals import DAYS_A_YEAR, Rates, Totals, may_be_negative, totals_of
from sweep.inputs.days import Day
from sweep.study.rows import Row

_LEAST_DAYS = 0.9 * DAYS_A_YEAR
"""A year with fewer usable days counts in the totals, but has no figures of its own."""
_SEASONS, _DECEMBER = 4, 31


def _whole_years(year: Year) -> dict[str, dict[str, float]]:
    """For each year of the data, the weights that make its days a year. Empty unless there are two or more."""
    found = {}
    for label, stretches in groupby(year.stretches, lambda one: one.year):
        names = [name for one in stretches for name in one.names]
        if len(names) >= _LEAST_DAYS:
            found[label] = dict(zip(names, seasonal_weights(list(map(Day.parse, names))).tolist(), strict=True))
    return found if len(found) > 1 else {}


def by_year(year: Year, rows: Sequence[Row], final: Totals) -> dict[str, Totals]:
    """The totals in each of the data's years, with the correction that took the rows' totals to `final`."""
    if not (years := _whole_years(year)):
        return {}
    spans, rates = spans_of(year, rows, 1), rates_by_span(year, rows, 1)
    overall, found = totals_of(rates, [span.weight for span in spans]), {}
    for label, weights in years.items():
        own = totals_of(rates, np.array([sum(weights.get(name, 0) for name in span.names) for span in spans]))
        moved = {name: total + final[name] - overall[name] for name, total in own.items()}
        found[label] = {name: value if may_be_negative(name) else max(value, 0) for name, value in moved.items()}
    return found


def by_season(year: Year, rows: Sequence[Row]) -> Rates | None:
    """The results of the four seasons of each of the data's years in turn. None unless it has two years or more."""
    if not (years := _whole_years(year)):
        return None
    spans = spans_of(year, rows, 1)
    shares = np.zeros((len(years), _SEASONS, len(spans)))
    for k, span in enumerate(spans):
        for name in span.names:
            season = (Day.parse(name).of_typical_year + _DECEMBER) % DAYS_A_YEAR * _SEASONS // DAYS_A_YEAR
            shares[:, season, k] += [weights.get(name, 0) for weights in years.values()]
    shares = (shares / shares.sum(axis=2, keepdims=True)).reshape(-1, len(spans))
    return {name: shares @ values for name, values in rates_by_span(year, rows, 1).items()}


def weather_margins(seasons: Floats | None) -> Margins:
    """How far the mean of the data's years may be from that of all years. `seasons` is one figure of `by_season`.

    Seasons are taken to vary on their own, which gives even two years a few degrees of freedom (Satterthwaite's).
    """
    if seasons is None:
        return {}
    years = len(seasons) // _SEASONS
    parts = seasons.reshape(years, _SEASONS).var(axis=0, ddof=1) / years / _SEASONS**2
    if not parts.sum():
        return {}
    return {"weather": student(parts.sum(), (years - 1) / np.square(parts / parts.sum()).sum())}
