"""What is uncertain in a design's net present cost, kept so that what two designs share cancels between them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from models.arrays import Floats
from sweep.analyses.intervals import Margins
from sweep.analyses.year.weather import weather_margins


def _no_margins(deviations: Floats, size: float) -> Margins | None:
    return None


@dataclass(frozen=True)
class CostUncertainty:
    """The sampling error in a design's net present cost, or in the difference between two designs' costs."""

    deviations: Floats = field(default_factory=lambda: np.zeros(0))
    """How far a year like each sampled day or week would move the cost."""
    margins_of: Callable[[Floats, float], Margins | None] = _no_margins
    """The function that gives the 95 % margins from such deviations, for a figure of some size."""
    size: float = 0
    """The part of the cost that comes from simulation."""
    seasons: Floats | None = None
    """How far a year like each season of each year would move the cost, if the data has several years."""
    is_exact: bool = False
    """Whether the whole year was run in full detail, with nothing left to chance."""

    def less(self, other: "CostUncertainty") -> "CostUncertainty":
        """The uncertainty of the difference between two designs, on the days or weeks that both were run on."""
        shared = min(len(self.deviations), len(other.deviations))
        seasons = None if self.seasons is None or other.seasons is None else self.seasons - other.seasons
        margins_of = self.margins_of if shared else _no_margins
        deviations = self.deviations[:shared] - other.deviations[:shared]
        return CostUncertainty(
            deviations, margins_of, self.size - other.size, seasons, self.is_exact and other.is_exact
        )

    @property
    def margins(self) -> Margins | None:
        """The 95 % margins by source, or None if there is no sample or too small a one."""
        sampled = {} if self.is_exact else self.margins_of(self.deviations, self.size)
        return None if sampled is None else sampled | weather_margins(self.seasons)
