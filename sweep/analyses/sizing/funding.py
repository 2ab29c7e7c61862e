"""Other people's money in a project: what grants pay, and what a loan brings in and costs."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from sweep.analyses.sizing.lives import Asset
from sweep.study.economics import Grant, Loan


def granted(assets: list[Asset], grants: Iterable[Grant]) -> dict[int, float]:
    """What the grants pay, by the time of each purchase. Together they never pay more than an asset's price."""
    prices = np.array([asset.capital for asset in assets], dtype=float)
    unpaid, paid = prices.copy(), dict[int, float]()
    for grant in grants:
        left = math.inf if grant.amount is None else grant.amount
        for start in sorted({asset.start for asset in assets if asset.start < grant.last_year}):
            covered = [asset.start == start and _covers(grant, asset) for asset in assets]
            asked = np.minimum(prices * (1 if grant.share is None else grant.share), unpaid) * covered
            if (given := min(float(asked.sum()), left)) > 0:
                unpaid -= asked * given / asked.sum()
                left, paid[start] = left - given, paid.get(start, 0) + given
    return paid


def _covers(grant: Grant, asset: Asset) -> bool:
    return not grant.equipment or not set(grant.equipment).isdisjoint(asset.place.split(".", 1))


def loan_payments(loan: Loan, principal: float, years: int) -> Iterator[tuple[int, float]]:
    """The payment at the end of each year, in today's money. What is still owed when the project ends is paid then.

    The bank gets equal amounts in the money of the day, so inflation shrinks them.
    """
    rate, owed = loan.interest_rate, principal
    instalment = principal / sum((1 + rate) ** -(year + 1) for year in range(loan.years))
    for year in range(1, min(loan.years, years) + 1):
        owed = owed * (1 + rate) - instalment
        yield year, (instalment + owed * (year == years)) / (1 + loan.inflation_rate) ** year
