"""A piece of equipment as the cash flow sees it: when it is bought, when it wears out, and what is left of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models.arrays import Floats

SLIVER_YEARS = 1e-9
Yearly = float | Floats
"""One figure for every year of the project, or one for each."""


def each_year(figure: Yearly, years: int) -> Floats:
    return np.zeros(years) + figure


class Life(NamedTuple):
    """The times at which an asset is replaced, in years from the start, and the share of a life left at the end."""

    replaced_at: list[float]
    unused: float


@dataclass(frozen=True)
class Asset:
    """A piece of equipment with its prices. It lasts until the calendar or its wear uses it up, whichever is first."""

    capital: float
    replacement_price: float
    upkeep_a_year: Yearly
    life_years: float
    """Its calendar life."""
    worn_a_year: Yearly = 0
    """The share of its running hours or cycles that a year uses."""
    age_years: float = 0
    worn_before: float = 0
    """The share of its running hours or cycles that was used before the start."""
    place: str = ""
    """What it is, as a key under `site`: `solar`, or `batteries.bess`."""
    start: int = 0
    """When it is bought, in years from the start."""
    retired: int | None = None
    """When another unit takes its place. It is then worth nothing."""

    def life(self, years: int) -> Life:
        """How it fares in a project of so many years."""
        times, worn = np.arange(years + 1), np.append(0, each_year(self.worn_a_year, years).cumsum())
        aged_at = self.start + max(self.life_years - self.age_years, 0)
        most_worn = worn[self.start] + max(1 - self.worn_before, 0)
        replaced_at: list[float] = []
        while (now := min(aged_at, float(np.interp(most_worn, worn, times)))) < (self.retired or years) - SLIVER_YEARS:
            replaced_at.append(now)
            aged_at, most_worn = now + self.life_years, np.interp(now, times, worn) + 1
        unused = min((aged_at - years) / self.life_years, float(most_worn - worn[-1]))
        return Life(replaced_at, 0 if self.retired else unused)
