"""The unserved load at a sensitivity analysis's points, for the report and the terminal."""

import json

import pandas as pd

from sweep.analyses.year.totals import DAYS_A_YEAR
from sweep.reporting.basis import currency_of, span_of
from sweep.store.results import Results
from sweep.study.labels import describe
from sweep.study.rows import WEIGHT
from sweep.study.unserved import DEMAND_COLUMNS, NEGLIGIBLE_SHED, shed_fraction, unserved_in_words

_SUMMED = ["shed_kwh", "shed_hours", *DEMAND_COLUMNS]
_MOST_KEYS_NAMED = 4


def unserved_at_points(results: Results) -> str:
    """Sentences on the load that goes unserved at the points. Empty if it is negligible at all of them."""
    keys = results.swept_keys
    cases = results.table([*keys, *_SUMMED, "status", "longest_shed_hours", "by_week", WEIGHT]).to_pandas()
    cases = cases[cases["status"] == "ok"]
    # A saving is measured against today's plant, whose cases are there too. It is not what is being studied.
    factors = results.study["sensitivity"]["factors"]
    today = {
        key: one for key, one in results.study["size"]["as_it_stands"].items() if key in keys and key not in factors
    }
    is_today = pd.Series([row == today for row in cases[list(today)].to_dict("records")] or False, cases.index)
    cases = cases if is_today.all() else cases[~is_today]
    weights, times, span = pd.Series(1.0, cases.index), pd.Series(1.0, cases.index), span_of(results)
    if WEIGHT in cases:  # The stretches of a year differ in length.
        usual = results.study["simulation"]["duration_days"]
        days = [sum(one["days"] for one in json.loads(text)) if text else usual for text in cases["by_week"].fillna("")]
        weights, times, span = cases[WEIGHT], DAYS_A_YEAR / pd.Series(days, cases.index), "a year"
    point = cases.groupby(keys, dropna=False, sort=False).ngroup()
    sums = cases[_SUMMED].astype(float).mul(weights * times, axis=0).groupby(point).sum()
    means = sums.div(weights.groupby(point).sum(), axis=0)
    fractions = shed_fraction({column: means[column] for column in _SUMMED})
    if not (short := int((fractions > NEGLIGIBLE_SHED).sum())):
        return ""
    worst = fractions.idxmax()
    own = cases[point == worst]
    (values,) = own.head(1).to_dict("records")
    named = {key: values[key] for key in factors if not key.startswith("economics.") and pd.notna(values[key])}
    where = f", with {describe(named, currency_of(results))}," * (0 < len(named) <= _MOST_KEYS_NAMED)
    words = unserved_in_words(fractions[worst], means["shed_hours"][worst], own["longest_shed_hours"].max(), span)
    return (
        f"Load goes unserved in {short:,} of the {len(fractions):,} variants that were run. "
        f"The worst{where} leaves {words}."
    )
