"""Results by column as a year's, so that days, weeks and years can be added up and compared."""

import json
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from models.arrays import Floats
from models.result import MEAN_COLUMNS, PEAK_COLUMNS, SCORE_COLUMNS, SIGNED_COLUMNS
from sweep.study.rows import Row
from sweep.study.unserved import as_expected

DAYS_A_YEAR = 365

Totals = dict[str, float]
"""A year's total of each result column and of each entry of `by_unit`. Those in `MEAN_COLUMNS` are means."""
Rates = dict[str, Floats]
"""The `Totals` of each of some days or weeks, as if the whole year were like it."""


def rates_of(results: Sequence[Row], days: ArrayLike) -> Rates:
    """Some results, each scaled to a year.

    `results` are rows or entries of `by_week`, and `days` is how long each is. A year has too few failures to go by,
    so the load that they leave unserved is what is expected of them.
    """
    results = list(map(as_expected, results))
    wear = [json.loads(one["by_unit"]) if isinstance(one["by_unit"], str) else one["by_unit"] for one in results]
    values = {name: [one.get(name) for one in results] for name in SCORE_COLUMNS}
    values |= {unit: [one[unit] for one in wear] for unit in wear[0]}
    return {
        name: np.array(column, dtype=float) * (1 if name in MEAN_COLUMNS else DAYS_A_YEAR / np.asarray(days))
        for name, column in values.items()
        if None not in column
    }


def totals_of(rates: Rates, weights: ArrayLike) -> Totals:
    shares = np.asarray(weights) / np.sum(weights)
    return {name: float(shares @ values) for name, values in rates.items()}


def peaks_of(rows: Sequence[Row]) -> dict[str, float]:
    """The highest value among some rows of each result that does not add up over days."""
    return {column: max(row[column] for row in rows) for column in PEAK_COLUMNS}


def for_a_case(totals: Totals, column: str, days: int) -> float:
    """A column's mean over cases of so many days."""
    return totals[column] * (1 if column in MEAN_COLUMNS else days / DAYS_A_YEAR)


def picked(rates: Rates, places: Sequence[int]) -> Rates:
    return {name: values[list(places)] for name, values in rates.items()}


def joined(parts: Sequence[Rates]) -> Rates:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def may_be_negative(column: str) -> bool:
    return column in SIGNED_COLUMNS
