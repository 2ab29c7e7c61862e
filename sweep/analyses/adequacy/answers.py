"""What an adequacy study found."""

from dataclasses import dataclass, field
from typing import Literal

from sweep.analyses.intervals import Ends

Method = Literal["convolution", "monte_carlo"]


@dataclass(frozen=True)
class MonthlyLoss:
    """The loss of load to expect in one calendar month, numbered from 1."""

    month: int
    lolh: float
    lole_days: float
    eue_kwh: float


@dataclass(frozen=True)
class Survival:
    """The chance that no load is lost in an outage of the grid of some length, which may begin at any hour."""

    hours: float
    chance: float


@dataclass(frozen=True)
class Adequacy:
    """What to expect in a year. Intervals are 95 %, and only the Monte Carlo has them.

    The loss of load counts shortages of capacity, with every spare there at once and the batteries kept for them. The
    `interruptions` and the `outage_` figures are those of failures as the controller runs the plant, trips included.
    """

    name: str
    answer: str
    lolh: float
    """Loss-of-load hours."""
    lole_days: float
    """Loss-of-load days. By convolution, the sum of each day's highest chance; otherwise, the days with any loss."""
    eue_kwh: float
    """Expected unserved energy."""
    loss_events: float
    """The number of times that a loss of load begins."""
    method: Method
    months: list[MonthlyLoss]
    demand_kwh: float
    lolh_interval: Ends = None
    lole_days_interval: Ends = None
    eue_kwh_interval: Ends = None
    loss_events_interval: Ends = None
    years_simulated: float | None = None
    precise: bool = True
    """Whether the Monte Carlo reached `adequacy.precision`."""
    interruptions: float | None = None
    """None, like the five after it, unless the year's operation was simulated."""
    outage_hours: float | None = None
    outage_kwh: float | None = None
    trip_interruptions: float | None = None
    """The part of `interruptions` that follows a trip although there is spare capacity."""
    trip_minutes: float | None = None
    trip_kwh: float | None = None
    survival: list[Survival] = field(default_factory=list)
    """Empty for a site with no grid."""
    notes: list[str] = field(default_factory=list)
    failed: int = 0
    simulated: int = 0
    out: str = ""
