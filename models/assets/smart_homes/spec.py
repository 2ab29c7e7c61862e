"""The spec of smart homes, and the key of their prices."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from models.assets.prices import HomePrices
from models.specs.base import Count, Keys, Spec


class SmartHomes(Spec):
    """Homes whose appliances are scheduled against a tariff, and may be held under a cap (Solanki 3.3)."""

    homes: Annotated[Count, Field(le=1_000_000)] = 0
    """Number of homes with such appliances."""
    count: Count | None = None
    """Number of those that take the EMS's cap. By default, all."""
    included_in_load: bool = True
    """Whether the load profile already contains the appliances, with no cap. If not, they are added."""
    estimator_error: bool = False
    """The homes that take the cap miss their estimate, by a normal error of its held-out size in each step."""

    @model_validator(mode="after")
    def _counts_agree(self) -> Self:
        if self.capped > self.homes:
            raise ValueError(f"count ({self.count}) is above homes ({self.homes}); lower the count or add homes")
        return self

    @property
    def capped(self) -> int:
        return self.homes if self.count is None else self.count


class SiteKeys(Keys):
    smart_homes: SmartHomes = SmartHomes()
    """Homes under a demand cap. Needs `temperature`."""


class PriceKeys(Keys):
    smart_homes: HomePrices | None = None
    """Prices of bringing a home under the cap."""
