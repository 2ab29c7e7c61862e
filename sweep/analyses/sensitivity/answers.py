"""What a sensitivity analysis found."""

from dataclasses import dataclass
from typing import Any

from sweep.analyses.intervals import Ends
from sweep.store.results import Failure


@dataclass(frozen=True)
class Swing:
    """A result's change from the base point when one factor takes one value. The interval is on paired days."""

    value: Any
    change: float
    interval: Ends


@dataclass(frozen=True)
class Effect:
    """One factor's effect on one result. Intervals are 95 %, and a method fills in only its own fields."""

    factor: str
    importance: float
    """What the factors are ordered by: the width of the swings, Morris's mu*, or Sobol's total index."""
    interval: Ends = None
    swings: tuple[Swing, ...] = ()
    mu: float | None = None
    """Morris's mean effect with its sign, or None for a list of choices, which has no direction."""
    sigma: float | None = None
    first_order: float | None = None
    first_order_interval: Ends = None


@dataclass(frozen=True)
class Output:
    """One result that the analysis follows, with every factor's effect on it."""

    name: str
    centre: float | None
    """The result's value at the base point or, for Morris and Sobol, its mean over the sample."""
    effects: list[Effect]
    """The factors' effects, the most important first.

    Empty if the result never changed, or if failed cases would make them wrong.
    """


@dataclass(frozen=True)
class Sensitivity:
    """What a sensitivity analysis found: the answer in a sentence, and the factors' effects on each result."""

    name: str
    answer: str
    method: str
    outputs: list[Output]
    points: int
    """The number of points in the sample. Equal ones are simulated once."""
    cases: int
    failures: list[Failure]
    notes: list[str]
    failed: int
    simulated: int
    out: str
    screened: bool = False
    """Whether its figures come from screening, and not from full detail."""
