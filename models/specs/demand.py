"""Load that the EMS can move in time."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from models.specs.base import Count, NonNegative, Spec


class Shiftable(Spec):
    """Part of the load that may be moved within its day (Solanki 6.9, 6.10)."""

    max_kw: NonNegative = 0
    """The most that may be taken off the load at any time."""
    makeup_kw: NonNegative | None = None
    """The most that may be added to it. By default, the same."""

    @property
    def up_kw(self) -> float:
        return self.max_kw if self.makeup_kw is None else self.makeup_kw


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
