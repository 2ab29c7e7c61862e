"""Settings of the day-ahead commitment."""

import math
from typing import Annotated

from pydantic import AfterValidator, Field

from models.specs.base import Fraction, NonNegative, Number, Positive, PositiveCount, Spec


def _is_a_distribution(states: dict[float, float]) -> dict[float, float]:
    if not math.isclose(sum(states.values()), 1, abs_tol=1e-3):
        raise ValueError(f"the probabilities sum to {sum(states.values()):g}; make them sum to 1")
    return states


def _divides_a_day(minutes: int) -> int:
    if 1440 % minutes:
        raise ValueError(f"{minutes} minutes must divide a day; try 15, 30 or 60")
    return minutes


States = Annotated[
    dict[Annotated[Number, Field(ge=-1, le=1)], Positive], Field(max_length=25), AfterValidator(_is_a_distribution)
]


class Scenarios(Spec):
    """A tree that branches once. Each source has `{deviation from the forecast: probability}`, for the whole day."""

    load: States = {0: 1}
    """States of the load."""
    wind: States = {0: 1}
    """States of wind power."""
    solar: States = {0: 1}
    """States of solar power."""
    hydro: States = {0: 1}
    """States of run-of-river power."""


class SpinningReserve(Spec):
    """Headroom on the running generators and the grid tie (3-17)."""

    money_keys = ("price_per_kwh",)

    load: NonNegative = 0.1
    """Share of the critical load to be held."""
    critical_share: Fraction = 1
    """Share of the load that is critical."""
    load_error: NonNegative = 0
    """A further share of the whole load, for its forecast's error."""
    wind: NonNegative = 0
    """A share of the wind power, for the same."""
    solar: NonNegative = 0
    """A share of the solar power, for the same."""
    hydro: NonNegative = 0
    """A share of the run-of-river power, for the same."""
    price_per_kwh: NonNegative = 0
    """Paid on all headroom, needed or not."""


class DayAhead(Spec):
    """How the commitment is solved and checked."""

    step_min: Annotated[PositiveCount, AfterValidator(_divides_a_day)] = 60
    """Length of each step."""
    mip_gap: Fraction = 1e-4
    """Relative gap at which the search stops."""
    replays: Annotated[PositiveCount, Field(le=10_000)] = 50
    """Outcomes, drawn from `uncertainty`, against which the commitment is then dispatched."""
