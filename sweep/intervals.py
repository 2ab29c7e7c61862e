"""Means and their 95 % intervals, with each day as one observation.

Seconds within a day are not independent, and a day's seeds share its weather.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from sweep.store.columns import WEIGHT, Row

Ends = tuple[float, float] | None
_LEAST_FREEDOM = 3
_FEWEST_DAYS = 1.5
"""A day with nearly all of the weight is nearly the mean, and would seem to have no error."""


def mean(rows: Sequence[Row], column: str) -> float:
    weights = [row.get(WEIGHT, 1) for row in rows]
    return math.fsum(weight * row[column] for weight, row in zip(weights, rows, strict=True)) / math.fsum(weights)


def by_day(rows: Sequence[Row]) -> dict[str, list[Row]]:
    days = defaultdict(list)
    for row in rows:
        days[row["day"]].append(row)
    return days


def day_weights(rows: Sequence[Row]) -> list[float]:
    return [same[0].get(WEIGHT, 1) for same in by_day(rows).values()]


def ends(centre: float, daily: ArrayLike, weights: ArrayLike, balanced: ArrayLike = ()) -> Ends:
    """Student's interval about a weighted mean of daily values, on Kish's effective number of days. One gives none.

    `balanced` has a row for each day, of conditions whose yearly means the weights reproduce. What those explain is
    no error, and is taken out if there are days enough to fit them.
    """
    values, shares = np.asarray(daily, dtype=float), np.asarray(weights, dtype=float) / np.sum(weights)
    if 1 / float(shares @ shares) < _FEWEST_DAYS:
        return None
    days, terms = max(1 / float(shares @ shares), 2), np.ones((len(values), 1))
    if np.size(balanced) and days - 1 - np.shape(balanced)[1] >= _LEAST_FREEDOM:
        terms = np.column_stack([terms, np.asarray(balanced)])
    root = np.sqrt(shares)
    fit, _, rank, _ = np.linalg.lstsq(terms * root[:, None], values * root)
    variance = float(shares**2 @ (values - terms @ fit) ** 2) * days / (days - rank)
    half = float(stdtrit(days - rank, 0.975)) * math.sqrt(variance)
    return centre - half, centre + half
