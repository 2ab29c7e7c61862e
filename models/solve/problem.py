"""What a solver is told about the model. The array records are named tuples so that numba can take them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from models.arrays import Flags, Floats, Ints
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
    """By how much the true curve sags below that line."""
    start_cost: Floats
    stop_cost: Floats
    min_up_min: Floats
    min_down_min: Floats
    droop_gain_kw: Floats
    ramp_kw_per_s: Floats
    """The ramp that its inertia can meet."""
    overload_kw: Floats
    """How far it may go past its limits for some seconds."""
    underload_kw: Floats
    max_kvar: Floats
    fewest_on: int
    most_on: int


class Store(NamedTuple):
    """A battery or the storage heaters, with the LP's schedule for it. Power is positive into the bus."""

    planned_kw: Floats
    planned_kwh: Floats
    """At the end of each step."""
    min_kw: float
    max_kw: float
    capacity_kwh: float
    charge_efficiency: float
    discharge_efficiency: float
    wear_per_kwh: float
    droop_gain_kw: float
    """Zero for a store that holds no reserve."""

    @classmethod
    def lossless(
        cls, planned_kw: Floats, planned_kwh: Floats, min_kw: float, max_kw: float, size_kwh: float
    ) -> "Store":
        """One that does not wear, and holds no reserve."""
        return cls(planned_kw, planned_kwh, min_kw, max_kw, size_kwh, 1.0, 1.0, 0.0, 0.0)


class Offers(NamedTuple):
    """Pieces of the generators' curves above their minima; then exporting less, and importing."""

    unit_bit: Ints
    """By piece. Zero for the tie. The others are by step too."""
    width_kw: Floats
    cost_per_kwh: Floats
    merit_order: Ints


class Outlook(NamedTuple):
    """A sketch of the horizon, from which the fast solver proposes commitments."""

    load_kw: Floats
    offers: Offers
    renewable_kw: Floats
    """By step and level of curtailment, least curtailed first. The reserve arrays match it."""
    reserve_kw: Floats
    reserve_use_kw: Floats
    """The part of the reserve that is expected to be called on, in each direction."""
    droop_reserve_kw: Floats
    """The part of the reserve that every running unit must share by droop."""
    reserve_lasts: Floats
    """By step: the share of the step for which a store must be able to keep the reserve up."""
    hertz_reserve_kw: Floats
    """The part of the reserve that the units' droops must be able to deliver at the frequency limit."""
    ramp_kw_per_s: Floats
    """The ramp that the generators' inertia must meet."""
    frequency_limit: float
    """As a share of the nominal frequency. Zero if the last two do not apply."""
    reactive_kvar: Floats
    """By step: what the generators must be able to supply."""
    tie_holds_reserve: bool
    shed_cost_per_kwh: float
    shortfall_cost_per_kwh: float
    curtailment_cost_per_kwh: float


@dataclass(frozen=True)
class Structure:
    """What stays the same through a case."""

    program: Program
    timeline: Timeline
    fleet: Fleet
    on: Ints
    """Columns of the commitment, by unit and step."""
    load: Ints
    """Columns of the load, by step."""
    shed: Ints
    """Columns of load shedding, by step."""
    distress: list[Ints]
    """Columns of shedding, dumping and reserve shortfall, for each step."""


@dataclass(frozen=True)
class Step:
    """What changes from one step to the next."""

    bounds: Bounds
    on: Flags
    locked_min: Floats
    outlook: Callable[[], Outlook]
    stores: Callable[[Solution], list[Store]]
    """The cheapest to use comes first."""
    applied: int = 1
    """How many steps of the last plan were carried out."""


class Solver(Protocol):
    fallbacks: int

    def solve(self, step: Step) -> Solution:
        """A plan whose first step is whole. Steps must come in order."""
