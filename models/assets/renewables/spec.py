"""The spec of a wind or solar plant, and the keys of their prices."""

from models.assets.prices import PlantPrices
from models.specs.base import Buses, Keys, NonNegative
from models.specs.failures import Failing


class Renewable(Failing):
    """All of a site's wind, or all of its solar, as one plant."""

    capacity_kw: NonNegative | None = None
    """Rated power. Output never exceeds it."""
    buses: Buses = {}
    """Its buses of the network: one, a list, or each one's share. By default, the `source_bus`."""

    def __hash__(self) -> int:
        """Hash all but the buses, which have no bearing on the series that are cached by this spec."""
        return hash(tuple(value for name, value in self if name != "buses"))


class SiteKeys(Keys):
    wind: Renewable | None = None
    solar: Renewable | None = None


class PriceKeys(Keys):
    wind: PlantPrices | None = None
    """Prices of wind."""
    solar: PlantPrices | None = None
    """Prices of solar."""
