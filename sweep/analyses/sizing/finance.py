"""A project's payments over its life, and what they are worth today.

Capital is paid at the start, running costs at the end of each year, and a replacement when the asset wears out.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from scipy.optimize import brentq

from models.arrays import Floats
from sweep.study.economics import Economics

BORROWED = "borrowed_correction"
RESERVE = "reserve"
"""A running cost that is shown with the grid's, but does not grow with its prices."""
KINDS = ("capital", "fuel", "start_stop", "grid", "upkeep", "replacement", "penalties", "salvage", BORROWED)
_SLIVER_YEARS = 1e-9
_RATES_TRIED = np.expm1(np.linspace(np.log(0.05), np.log(101), 200))
"""The discount rates between which a rate of return is looked for, from -95 % to 10,000 %."""


class Limit(NamedTuple):
    """One limit on an asset's life: the calendar, or its running hours or cycles.

    Both figures are shares of the limit.
    """

    left_at_the_start: float
    used_a_year: float


@dataclass(frozen=True)
class Asset:
    """A piece of equipment as the cash flow sees it: its prices and its life."""

    capital: float
    replacement_price: float
    upkeep_a_year: float
    life_years: float
    life_left: float = 1
    """The share of its life that it has at the start."""
    limits: tuple[Limit, ...] = ()
    """The limits on the life of an asset that was used at another pace before the start.

    If it lasts to the end, the nearest sets its salvage.
    """


@dataclass(frozen=True)
class CashFlow:
    """Payments, with the time of each in years and its kind as an index into `KINDS`. A receipt is negative."""

    years: int
    when: Floats
    amount: Floats
    kind: Floats

    @classmethod
    def of(cls, assets: list[Asset], running: dict[str, float], economics: Economics) -> Self:
        """The payments for some assets and their running costs, over the project's life.

        `running` has the first year's `fuel`, `start_stop`, `grid`, `penalties` and `reserve`.
        """
        years = economics.years
        yearly = running | {"upkeep": sum(asset.upkeep_a_year for asset in assets)}
        reserve = yearly.pop(RESERVE, 0)
        growth = {"fuel": 1 + economics.fuel_escalation, "grid": 1 + economics.grid_escalation}
        payments = [(0.0, sum(asset.capital for asset in assets), "capital")]
        for kind, cost in yearly.items():
            payments += [(year + 1, cost * growth.get(kind, 1) ** year, kind) for year in range(years)]
        payments += [(year + 1, reserve, "grid") for year in range(years) if reserve]
        for asset in assets:
            first = asset.life_left * asset.life_years
            count = max(math.ceil((years - _SLIVER_YEARS - first) / asset.life_years), 0)
            payments += [(first + k * asset.life_years, asset.replacement_price, "replacement") for k in range(count)]
            unused = (first - years) / asset.life_years + count
            if not count and asset.limits:
                unused = min(left - years * used for left, used in asset.limits)
            payments.append((years, -economics.salvage_fraction * unused * asset.replacement_price, "salvage"))
        when, amount, kinds = zip(*payments, strict=True)
        return cls(years, np.array(when), np.array(amount), np.array([KINDS.index(kind) for kind in kinds]))

    def less(self, other: "CashFlow") -> "CashFlow":
        both = ((self.when, other.when), (self.amount, -other.amount), (self.kind, other.kind))
        return CashFlow(self.years, *map(np.concatenate, both))

    def _discounted(self, rate: float) -> Floats:
        return np.asarray(self.amount / (1 + rate) ** self.when)

    def present(self, rate: float) -> float:
        return float(self._discounted(rate).sum())

    def present_by_kind(self, rate: float) -> dict[str, float]:
        return {kind: float(self._discounted(rate)[self.kind == k].sum()) + 0.0 for k, kind in enumerate(KINDS)}

    def by_year(self, rate: float = 0, *, salvage: bool = True) -> Floats:
        """The net payment in each year, from year 0, which is the start."""
        counted = self._discounted(rate) * (salvage | (self.kind != KINDS.index("salvage")))
        return np.asarray(np.bincount(np.ceil(self.when - _SLIVER_YEARS).astype(int), counted, self.years + 1), float)


def payback_years(savings: CashFlow, rate: float = 0) -> float | None:
    """When the running total of the savings, without salvage, turns positive for good. None if it never does."""
    total = savings.by_year(rate, salvage=False).cumsum()
    behind = np.flatnonzero(total < 0)
    if not len(behind):
        return 0.0
    last = int(behind[-1])
    return None if last == savings.years else last + float(total[last] / (total[last] - total[last + 1]))


def rate_of_return(savings: CashFlow) -> float | None:
    """The discount rate above which the savings no longer cover the outlay. None if there is no outlay, or no rate."""
    if savings.by_year()[0] >= 0:
        return None
    for high, low in pairwise(_RATES_TRIED[::-1]):
        if savings.present(low) >= 0 > savings.present(high):
            return float(brentq(savings.present, low, high))
    return None


def annuity(economics: Economics) -> float:
    """What one unit of money a year is worth today."""
    return sum((1 + economics.discount_rate) ** -(year + 1) for year in range(economics.years))
