"""A site: the keys of every listed asset, its network and the prices of what goes wrong."""

from typing import TYPE_CHECKING, Annotated, Self, get_origin

from pydantic import ConfigDict, Field, model_validator

from models.assets.parts import Parts
from models.assets.registry import ASSETS
from models.specs.base import NonNegative, Positive, joined
from models.specs.dynamics import Frequency
from models.specs.network import Network

if TYPE_CHECKING:
    from models.assets.batteries.spec import Battery
    from models.assets.generators.spec import Generator
    from models.assets.generators.spec import SiteKeys as AssetKeys  # Only the limits on running units are read here.
    from models.assets.grid.spec import GridTie
else:
    AssetKeys = joined([asset.site_keys for asset in ASSETS])


class Site(AssetKeys):
    """A microgrid."""

    model_config = ConfigDict(defer_build=False)
    money_keys = ("shed_cost_per_kwh", "curtailment_cost_per_kwh", "stored_energy_value_per_kwh")

    network: Network | None = None
    """The feeders, for `ems.network`."""
    frequency: Frequency = Frequency()
    """Limits in hertz, and the controls that keep to them."""
    restart_min: Annotated[NonNegative, Field(le=1440)] = 0
    """After a blackout, the time to reconnect the load once something can hold the grid again."""
    shed_cost_per_kwh: Positive = 12
    """Cost of load that is not served. The default is in dollars, and a study in other money must state its own."""
    curtailment_cost_per_kwh: NonNegative = 0
    """Cost of wind, solar and hydro energy that is not used."""
    stored_energy_value_per_kwh: NonNegative | None = None
    """Worth of a kWh that storage can still deliver. By default, the marginal fuel cost or the grid's lowest price."""

    @model_validator(mode="after")
    def _counts_agree(self) -> Self:
        if self.min_generators_on > (most := self.most_generators_on):
            raise ValueError(
                f"min_generators_on ({self.min_generators_on}) is above the {most} that can run at once; lower it"
            )
        running = sum(unit.initially_on for unit in self.fleet.values())
        if running > most:
            raise ValueError(
                f"{running} generators are initially_on but max_generators_on is {self.max_generators_on}; "
                "set initially_on to false on some"
            )
        return self

    @property
    def parts(self) -> Parts:
        """The equipment of every asset, sorted by what it can do. It is made anew at each call."""
        return Parts([part for asset in ASSETS for part in asset.parts(self)])

    @property
    def fleet(self) -> dict[str, "Generator"]:
        """The specs of the units that are committed, by name."""
        return {unit.name: unit.spec for unit in self.parts.units}

    @property
    def bank(self) -> dict[str, "Battery"]:
        """The specs of the stores that can supply the bus, by name."""
        return {store.name: store.spec for store in self.parts.stores}

    @property
    def exchange(self) -> "GridTie | None":
        """The spec of the exchange with a larger grid, or None for an isolated site."""
        return exchange.spec if (exchange := self.parts.exchange) else None

    @property
    def can_fail(self) -> bool:
        """Whether anything fails at random."""
        return any(part.failing.can_fail for part in self.parts.suppliers)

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


NAMED_GROUPS = tuple(key for key, field in Site.model_fields.items() if get_origin(field.annotation) is dict)
"""The keys of a site that hold several of an asset, each under a name of the user's."""
SIZE_KEYS = {key: size for asset in ASSETS for key, size in asset.sizes.items()}
"""For each key of a site that holds an asset, the key inside it that gives the asset's size."""
