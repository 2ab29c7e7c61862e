"""What a solver is told about the model. The array records are named tuples so that numba can take them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from models.arrays import Flags, Floats, Ints
from models.records import Availability
from models.solve.highs import Solution
from models.solve.program import Bounds, Program
from models.timeline import Timeline


class Fleet(NamedTuple):
    """The generators as the planner sees them: derated, and with fuel curves made straight."""

    min_kw: Floats
    max_kw: Floats
    cost_per_kwh: Floats
    no_load_cost_per_h: Floats
    quadratic_per_kw2h: Floats
    """The fuel curve's quadratic coefficient, which says how far the true curve sags below the straight one."""
    start_cost: Floats
    stop_cost: Floats
    min_up_min: Floats
    min_down_min: Floats
    droop_gain_kw: Floats
    ramp_kw_per_s: Floats
    """The ramp in net load that each unit's inertia can meet."""
    overload_kw: Floats
    """How far each unit may go above its maximum power for some seconds."""
    underload_kw: Floats
    """How far each unit may go below its minimum power for some seconds."""
    max_kvar: Floats
    fewest_on: int
    most_on: int


class Store(NamedTuple):
    """Anything that stores energy, with the LP's schedule for it. Power is positive into the bus."""

    planned_kw: Floats
    planned_kwh: Floats
    """The energy that the LP leaves in the store at the end of each step."""
    min_kw: float
    max_kw: float
    capacity_kwh: float
    charge_efficiency: float
    discharge_efficiency: float
    wear_per_kwh: float
    droop_gain_kw: float
    """The store's power for a unit of relative frequency deviation, or zero if it holds no reserve."""

    @classmethod
    def lossless(
        cls, planned_kw: Floats, planned_kwh: Floats, min_kw: float, max_kw: float, size_kwh: float
    ) -> "Store":
        """A store that has no losses, does not wear and holds no reserve."""
        return cls(planned_kw, planned_kwh, min_kw, max_kw, size_kwh, 1.0, 1.0, 0.0, 0.0)


class Offers(NamedTuple):
    """The blocks of power that can be dispatched above the minimum, each with its width and its price.

    The pieces of the units' fuel curves come first. The last two are the grid tie's: exporting less, and importing.
    """

    unit_bit: Ints
    """The bit, in a mask of running units, of the unit that each piece belongs to. It is zero for the grid tie."""
    width_kw: Floats
    """The power that each piece can supply, by step and piece."""
    cost_per_kwh: Floats
    """The price of each piece's energy, by step and piece."""
    merit_order: Ints
    """The indices of the pieces in each step, cheapest first."""


class Contingency(NamedTuple):
    """The N-1 rule, as proposals see it. The defaults describe a plan without it."""

    steps: int = 0
    """The number of leading steps in which it holds."""
    bridge_h: float = 1.0
    """For how long a store must be able to stand in."""
    loses_stores: bool = False
    by_step: Floats = np.zeros((2, 0))
    """Two rows: how many units must run for the grid still to be held, and the most that a source's loss can take."""


class Outlook(NamedTuple):
    """A simplified forecast of the horizon, from which the fast solver proposes commitments."""

    load_kw: Floats
    offers: Offers
    renewable_kw: Floats
    """The wind and solar used, by step and level of curtailment, least curtailed first."""
    reserve_kw: Floats
    """The reserve needed in each direction. It and its parts are by step and level of curtailment."""
    reserve_use_kw: Floats
    """The part of the reserve that is expected to be called on, in each direction."""
    droop_reserve_kw: Floats
    """The part of the reserve that every running unit must share by droop."""
    reserve_lasts: Floats
    """The share of each step for which a store must be able to keep the reserve up."""
    hertz_reserve_kw: Floats
    """The part of the reserve that the units' droops must be able to deliver at the frequency limit."""
    ramp_kw_per_s: Floats
    """The ramp that the generators' inertia must meet."""
    frequency_limit: float
    """The allowed deviation as a share of nominal frequency, or zero to ignore the hertz reserve and the ramp."""
    reactive_kvar: Floats
    """The reactive power that the generators must be able to supply in each step."""
    tie_holds_reserve: bool
    shed_cost_per_kwh: float
    shortfall_cost_per_kwh: float
    curtailment_cost_per_kwh: float
    contingency: Contingency = Contingency()
    credit_per_h: Floats = np.zeros((0, 0))
    """What each unit's minimum power earns besides, by step and unit. Empty if it earns nothing."""
    generator_reserve_fraction: float = 0.0
    """The units' least headroom, as a share of the demand plus the wind and solar."""


@dataclass(frozen=True)
class Structure:
    """The part of a solver's problem that stays the same through a case."""

    program: Program
    timeline: Timeline
    fleet: Fleet
    on: Ints
    """The program's columns for the commitment, by unit and step."""
    load: Ints
    """The program's columns for the load, by step."""
    shed: Ints
    """The program's columns for load shedding, by step."""
    distress: list[Ints]
    """The program's columns for shedding, dumping and reserve shortfall, for each step."""
    peak_rise: Ints
    """The program's columns for the rise of the month's peaks, which cannot be taken back and so is distress too."""


@dataclass(frozen=True)
class Step:
    """The part of a solver's problem that changes from one EMS step to the next."""

    bounds: Bounds
    on: Flags
    """Whether each unit is running now."""
    locked_min: Floats
    """The time left of each unit's minimum up or down time."""
    outlook: Callable[[], Outlook]
    stores: Callable[[Solution], list[Store]]
    """A function that gives the stores with their schedules in a solution, the cheapest to use first."""
    applied: int = 1
    """The number of steps of the last plan that were carried out."""
    available: Availability | None = None


class Solver(Protocol):
    """Anything that plans each EMS step, and counts the times that it fell back on a slower method."""

    fallbacks: int

    def solve(self, step: Step) -> Solution:
        """Find a plan whose commitment is integer in its first step at least. Steps must come in order."""
