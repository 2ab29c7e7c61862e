"""The spec of shiftable load, and the key of its prices."""

from models.assets.prices import PlantPrices
from models.specs.base import Keys, NonNegative, Spec


class Shiftable(Spec):
    """Part of the load that may be moved within its day (Solanki 6.9, 6.10)."""

    max_kw: NonNegative = 0
    """The most that may be taken off the load at any time."""
    makeup_kw: NonNegative | None = None
    """The most that may be added to it. By default, the same."""

    @property
    def up_kw(self) -> float:
        return self.max_kw if self.makeup_kw is None else self.makeup_kw


class SiteKeys(Keys):
    shiftable: Shiftable = Shiftable()
    """Load that may be moved within its day."""


class PriceKeys(Keys):
    shiftable: PlantPrices | None = None
    """Prices of shiftable load, for each kW of `max_kw`."""
