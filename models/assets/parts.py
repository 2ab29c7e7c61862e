"""The seven things that equipment can do. The plant, the controllers and the score know equipment only by these.

An asset gives its equipment as parts, each of a subclass of one of the seven. Every array in `models/records.py` has a
row for each part of one kind, and a part finds its own at `row`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from models.arrays import Floats
from models.specs.failures import Failing

if TYPE_CHECKING:
    from models.assets.batteries.spec import Battery
    from models.assets.generators.spec import Generator
    from models.assets.grid.spec import GridTie
    from models.case import Case, Profiles
    from models.ems.blocks import BufferBlock, ExchangeBlock, FlexibleBlock, StoreBlock, UnitBlock
    from models.ems.bus import Bus
    from models.log import SimulatedDay
    from models.records import Flexibility, State

Measures = dict[str, float]
"""What a day adds to a result, by the name of a column: the asset's own, or one of the site's such as `cost_fuel`.

A name with a dot in it is an entry of `by_unit`.
"""
_Kind = TypeVar("_Kind", bound="Part")


class Part:
    """One piece of equipment, with what every kind of it has in common."""

    key: str
    """Its dotted key under `site`, such as `batteries.bess`."""
    row: int = 0
    """Its place among the site's parts of the same kind."""
    buses: Mapping[str, float] = {}
    """Its shares of the network's buses. Without any it has its kind's usual place."""
    bus_key = "buses"
    """The key in which a study gives those."""
    start_name: str | None = None
    """The name under which a study's stated start of it is kept. None if it needs no lead-in."""
    settling_days = 0
    """The shortest lead-in after which it has forgotten how it began."""
    why_not_screened: str | None = None
    """Why it must be simulated in full detail, as a clause."""

    def begins_as_stated(self, kept: tuple[str, ...]) -> bool:
        """Whether it ignores where a lead-in left it. `kept` has the `start_name`s that the study states."""
        return self.start_name in kept

    def own_series(self, profiles: Profiles) -> Floats | None:
        """Give rows of values by step, which its block then finds over the horizon in `Forecast.own[key]`."""
        return None

    def totals(self, case: Case, day: SimulatedDay) -> Measures:
        """Work out what one day adds to the result columns."""
        return {}

    def meter(self, case: Case, start: State) -> Callable[[SimulatedDay], Measures]:
        """Make the function that measures a case's days in order. Override it where a day depends on the last."""
        return lambda day: self.totals(case, day)

    def trace(self, case: Case, day: SimulatedDay) -> Mapping[str, Any]:
        """Give its series for a day's trace, by name. The case begins on that day."""
        return {}

    def warm_up(self, case: Case) -> None:
        """Load any compiled loops of its own, so that a case's time does not include that."""


class Supplier(Part):
    """A part that can give the site power, and that can fail: a unit, a store, a source or the exchange."""

    name: str
    """What a study calls it in `simulation.trips` and `site.maintenance`."""
    failing: Failing = Failing()


class Unit(Supplier):
    """A machine that is switched on and off, burns fuel and holds reserve while it runs."""

    spec: Generator

    def block(self, bus: Bus) -> UnitBlock:
        """Add its equations to the EMS's model."""
        raise NotImplementedError


class Storage(Supplier):
    """A store that takes power from the bus and gives it back, holds reserve, and wears with its cycles."""

    spec: Battery

    def block(self, bus: Bus) -> StoreBlock:
        """Add its equations to the EMS's model."""
        raise NotImplementedError


class Source(Supplier):
    """A supply that the weather sets and the EMS may curtail. All sources share one block of the EMS."""

    kind: str
    """The key of `uncertainty`, `ems.scenarios` and `ems.spinning_reserve` that applies to it."""
    profile: str
    """The name of the series in `Profiles` that has its available power."""
    capacity_kw: float

    def surprise_kw(self, profiles: Profiles) -> Floats:
        """Give by how much each step turns out above its profile, unknown until that step. Empty if it never does."""
        return np.zeros(0)


class Exchange(Supplier):
    """The connection through which a site buys and sells power. A site has at most one."""

    spec: GridTie

    def block(self, bus: Bus) -> ExchangeBlock:
        """Add its equations to the EMS's model."""
        raise NotImplementedError


class Buffer(Part):
    """A load that fills a store, from which a need is met. Its charging is cut before any other load is shed."""

    capacity_kwh: float
    power_kw: float
    """The most that it draws, unless the need of the moment is more."""
    efficiency: float = 1.0
    """The share of the power drawn that is stored."""
    loss_per_h: float = 0.0
    """The share of the store that leaks in an hour. A leak goes towards the need."""

    def need_kw(self, profiles: Profiles) -> Floats:
        """Give what is taken out of the store in each step. Its forecast has the load's error."""
        raise NotImplementedError

    def stated_kwh(self, daily_need_kwh: float) -> float:
        """Give what it holds when a case begins with no lead-in."""
        return 0.0

    def block(self, bus: Bus) -> BufferBlock:
        """Add its equations to the EMS's model."""
        raise NotImplementedError


class VirtualStore(Part):
    """Load that can run ahead of its need or behind it from second to second, and so acts as a leaky store."""

    droop: float
    filter_lag_s: float
    """The time constant with which it measures the frequency."""
    delay_s: float
    """The time that an order takes to reach it."""

    def leak_per_h(self) -> float:
        """Work out the share of its energy that is lost in an hour."""
        raise NotImplementedError

    def limits(self, case: Case, load_kw: Floats) -> Flexibility:
        """Work out its limits for every step of the case's profiles. It cannot give up more than `load_kw`."""
        raise NotImplementedError

    def block(self, bus: Bus) -> FlexibleBlock:
        """Add its equations to the EMS's model. Its power is positive for less load."""
        raise NotImplementedError


class Deferrable(Part):
    """Load that the EMS moves from one step to another. What is taken off is owed until it is made up."""

    def error_kw(self, profiles: Profiles) -> float:
        """Give the standard deviation by which it misses its order in each step."""
        return 0.0

    def block(self, bus: Bus) -> FlexibleBlock:
        """Add its equations to the EMS's model. Its power is positive for more load."""
        raise NotImplementedError


class Parts:
    """A site's equipment, sorted by what it can do."""

    def __init__(self, parts: list[Part]) -> None:
        self._all = parts
        self.units, self.stores, self.sources = self._of(Unit), self._of(Storage), self._of(Source)
        self.buffers, self.virtual_stores = self._of(Buffer), self._of(VirtualStore)
        self.deferrables = self._of(Deferrable)
        self.exchange = next(iter(self._of(Exchange)), None)
        self.suppliers: list[Supplier] = [*self.units, *self.stores, *self.sources, *filter(None, [self.exchange])]

    def __iter__(self) -> Iterator[Part]:
        return iter(self._all)

    def _of(self, kind: type[_Kind]) -> list[_Kind]:
        found = [part for part in self._all if isinstance(part, kind)]
        for row, part in enumerate(found):
            part.row = row
        return found
