"""A site: its assets and its prices."""

from typing import Self

from pydantic import model_validator

from models.specs.assets import Battery, Ets, GridTie, Heating, Renewable
from models.specs.base import Count, NonNegative, Positive, Spec
from models.specs.demand import Shiftable, SmartHomes
from models.specs.dynamics import Frequency
from models.specs.generator import Generator
from models.specs.network import Network
from models.specs.tcl import Tcl


class Site(Spec):
    """A microgrid."""

    generators: dict[str, Generator] = {}
    """Dispatchable units, by name."""
    max_generators_on: Count | None = None
    """Most units that may run at once."""
    min_generators_on: Count = 0
    """Fewest units that must run. Set 1 where no inverter can form the grid."""
    batteries: dict[str, Battery] = {}
    """Batteries, by name."""
    wind: Renewable | None = None
    solar: Renewable | None = None
    grid: GridTie | None = None
    """Without it the site is isolated."""
    heating: Heating | None = None
    """Electric heating. Needs `temperature`."""
    ets: Ets = Ets()
    """Electric thermal storage. Needs `heating`."""
    tcl: Tcl = Tcl()
    """Thermostatically controlled loads. Needs `temperature`."""
    shiftable: Shiftable = Shiftable()
    """Load that may be moved within its day."""
    smart_homes: SmartHomes = SmartHomes()
    """Homes under a demand cap. Needs `temperature`."""
    network: Network | None = None
    """The feeders, for `ems.network`."""
    frequency: Frequency = Frequency()
    """Limits in hertz, and the controls that keep to them."""
    shed_cost_per_kwh: Positive = 12
    """Cost of load that is not served. The default is in dollars, and a study in other money must state its own."""
    curtailment_cost_per_kwh: NonNegative = 0
    """Cost of wind and solar energy that is not used."""
    stored_energy_value_per_kwh: NonNegative | None = None
    """Worth of a kWh that storage can still deliver. By default, the marginal fuel cost or the grid's lowest price."""

    @model_validator(mode="after")
    def _counts_agree(self) -> Self:
        homes = self.heating.homes if self.heating else 0
        if self.ets.count > homes:
            raise ValueError(
                f"ets.count ({self.ets.count}) is above heating.homes ({homes}): "
                "each unit needs a heated home, so lower the count or add homes"
            )
        if self.min_generators_on > self.most_generators_on:
            raise ValueError(
                f"min_generators_on ({self.min_generators_on}) is above the {self.most_generators_on} "
                "that can run at once; lower it"
            )
        running = sum(unit.initially_on for unit in self.fleet.values())
        if running > self.most_generators_on:
            raise ValueError(
                f"{running} generators are initially_on but max_generators_on is {self.max_generators_on}; "
                "set initially_on to false on some"
            )
        return self

    @property
    def fleet(self) -> dict[str, Generator]:
        """The generators that are not of size zero."""
        return {name: unit for name, unit in self.generators.items() if unit.max_kw > 0}

    @property
    def bank(self) -> dict[str, Battery]:
        """The batteries that are not of size zero."""
        return {name: battery for name, battery in self.batteries.items() if battery.power_kw > 0}

    @property
    def inverter_inertia_kws(self) -> float:
        return sum(battery.forming_inertia_kws for battery in self.bank.values())

    def with_inertia(self) -> Self:
        """The same site with a generator always running, unless a battery forms the grid (Córdova 4.2.1)."""
        if self.min_generators_on or self.inverter_inertia_kws:
            return self
        if not self.most_generators_on:
            raise ValueError("a frequency needs inertia. Add a generator, or make a battery `grid_forming`.")
        return self.model_copy(update={"min_generators_on": 1})

    @property
    def most_generators_on(self) -> int:
        units = len(self.fleet)
        return units if self.max_generators_on is None else min(units, self.max_generators_on)
