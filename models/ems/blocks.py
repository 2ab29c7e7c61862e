"""What the EMS asks of the block of each kind of part. A block is one part's variables, constraints and costs.

A block adds its power, its costs and its reserve to the `Bus` as it is built. `values` is a solver's answer.
"""

from typing import Any, Protocol

from models.arrays import Floats, Ints
from models.assets.generators.spec import Generator
from models.ems.bus import Bus, Expression
from models.records import Forecast, State
from models.solve.problem import Store
from models.solve.program import Bounds, Program


class Block(Protocol):
    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        """Set the bounds that carry this step's state and forecast into the block."""


class PoweredBlock(Block, Protocol):
    def power_kw(self, program: Program, values: Floats) -> Floats:
        """Read the planned power in each step, with the sign that `Dispatch` gives it."""


class FlexibleBlock(PoweredBlock, Protocol):
    """The block of anything that moves energy in time."""

    def store(self, program: Program, values: Floats) -> Store:
        """Describe the part and its plan to the fast solver's proposals."""


class UnitBlock(Block, Protocol):
    """The block of a committed unit. Its limits are derated."""

    block: Any
    """The Pyomo block, with the variables `on` and `above_min_kw` by step."""
    commitment: list[Any]
    """The variables that say when it runs."""
    unit: Generator
    min_kw: float
    max_kw: float
    range_kw: float
    transient_kw: dict[int, float]
    """How far past its limits it may go for some seconds, by direction."""

    def output_kw(self, t: int) -> Expression:
        """Express its power in a step."""


class StoreBlock(FlexibleBlock, Protocol):
    """The block of a store that can supply the bus."""

    block: Any
    """The Pyomo block, with `charge_kw` and `discharge_kw` by step, `stored_kwh` by segment and step and, where a plan
    must end at the initial charge, `final_deficit_kwh`."""
    most_kw: float
    """Its derated power."""

    def in_service(self, t: int) -> Expression:
        """Express whether it can be used in a step, as one or zero."""

    def stored_kwh(self, program: Program, values: Floats) -> Floats:
        """Read the planned energy at the end of each step."""

    def deliverable_kwh(self, t: int) -> Expression:
        """Express the energy that it could give to the bus at the end of a step, or now for step -1."""


class BufferBlock(FlexibleBlock, Protocol):
    """The block of a load that fills a store against a need."""

    def stored_kwh(self, program: Program, values: Floats) -> Floats:
        """Read the planned energy at the end of each step."""

    def drawn_kw(self, t: int) -> Expression:
        """Express the power that it draws in a step."""

    def end_no_emptier(self, bus: Bus) -> None:
        """Make the plan end with no less than it began with. The day-ahead model calls this, as it plans only once."""


class ExchangeBlock(PoweredBlock, Protocol):
    """The block of the exchange with a grid."""

    def inflow_kw(self, t: int) -> Expression:
        """Express the flow in a step, positive for import."""

    def limit_kw(self, t: int) -> Expression:
        """Express the most that it could import in a step."""

    def peak_rise(self, program: Program) -> Ints:
        """Find the columns by which a plan raises the peaks that demand charges are paid on."""

    def headroom_kw(self, t: int) -> Expression:
        """Express how much more it could import in a step."""
