"""A design's year by month and by day, from the daily figures of its cases."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models.case import day_after
from models.daily import DAILY_TOTALS
from sweep.analyses.year.days import Year
from sweep.analyses.year.totals import Totals
from sweep.inputs.days import Day
from sweep.study.rows import Row


@dataclass(frozen=True)
class Month:
    """A design's results in one calendar month, numbered from 1.

    A figure is None if only the weeks in full detail had any of it.
    """

    month: int
    lhp: float | None
    load_kwh: float | None
    generator_kwh: float | None
    wind_kwh: float | None
    solar_kwh: float | None
    import_kwh: float | None
    export_kwh: float | None
    curtailed_kwh: float | None
    shed_kwh: float | None
    shed_hours: float | None
    hydro_kwh: float | None = 0.0


@dataclass(frozen=True)
class DailyCharge:
    """The state of charge of all the batteries together, on each day of the data, with the first seed."""

    days: list[str]
    lowest: list[float]
    mean: list[float]
    highest: list[float]


def _days_of(rows: Sequence[Row]) -> pd.DataFrame:
    """A row for each day of each case, under the day's name."""
    frames = [pd.DataFrame(json.loads(row["by_day"])) for row in rows]
    named = zip(rows, frames, strict=True)
    return pd.concat([one.set_axis([day_after(row["day"], k) for k in one.index]) for row, one in named])


def by_month(year: Year, rows: Sequence[Row], totals: Totals) -> list[Month]:
    """A design's results in each month that the data has.

    Each figure keeps the shape that it has in `rows`, scaled to come to `totals`.
    """
    if not all(row["by_day"] for row in rows):
        return []
    days = _days_of(rows)
    if "expected_outage_kwh" in days:  # As in the totals, what is expected of failures stands in for their luck.
        for unit in ("kwh", "hours"):
            others = (days[f"shed_{unit}"] - days[f"failure_shed_{unit}"]).clip(lower=0)
            days[f"shed_{unit}"] = others + days[f"expected_outage_{unit}"]
    seeds = Counter(days.index)
    weights = np.array([year.weights[name] / seeds[name] for name in days.index])
    months = np.array([Day.parse(name).date.month for name in days.index])
    sums = days[["lhp", *DAILY_TOTALS]].mul(weights, axis=0).groupby(months).sum()
    shares = sums / sums.sum().where(sums.sum() > 0)
    shares["lhp"] *= weights.sum() / pd.Series(weights).groupby(months).sum()

    def scaled(name: str, share: float) -> float | None:
        return (None if totals[name] else 0.0) if np.isnan(share) else float(share * totals[name])

    return [
        Month(month, **{str(name): scaled(str(name), share) for name, share in one.items()})
        for month, one in zip(shares.index.tolist(), shares.to_dict("records"), strict=True)
    ]


def daily_charge(rows: Sequence[Row]) -> DailyCharge | None:
    """The batteries' state of charge on each day, or None without a battery."""
    if not all(row["by_day"] for row in rows):
        return None
    days = _days_of([row for row in rows if row["seed"] == rows[0]["seed"]])
    if "soc_mean" not in days:
        return None
    return DailyCharge(days.index.tolist(), *(days[f"soc_{one}"].tolist() for one in ("lowest", "mean", "highest")))
