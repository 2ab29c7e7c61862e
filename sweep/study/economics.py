"""The `economics` section: prices that sizing applies afterwards. None of them changes a simulation."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field

from models.assets.registry import ASSETS
from models.specs.base import Fraction, Keys, Number, PositiveCount, joined


def _not_a_percentage(given: Any) -> Any:
    if isinstance(given, int | float) and abs(given) >= 1:
        raise ValueError(f"a rate is a fraction; for {given:g} % write {given / 100:g}")
    return given


Rate = Annotated[Number, Field(gt=-1, lt=1), BeforeValidator(_not_a_percentage)]


class _Terms(Keys):
    """The keys of `economics` that belong to no one asset."""

    currency: Annotated[str, Field(min_length=1, max_length=12)] | None = None
    """A label for the report, such as `EUR`. It also helps to judge whether the defaults in dollars suit the study."""
    years: Annotated[PositiveCount, Field(le=100)] = 20
    """Life of the project."""
    discount_rate: Rate = 0.06
    """The discount rate, as a fraction a year."""
    fuel_escalation: Rate = 0
    """Yearly growth of the fuel bill, from the second year on."""
    grid_escalation: Rate = 0
    """Yearly growth of the grid's prices, for imports and exports alike, from the second year on."""
    salvage_fraction: Fraction = 1
    """Share of an asset's unused life that is credited at the end, at its replacement price."""
    count_penalties: bool = True
    """Whether the site's prices for shed load and curtailment count as costs."""


if TYPE_CHECKING:
    _Keys = _Terms
else:
    _Keys = joined([_Terms, *(asset.price_keys for asset in ASSETS if asset.price_keys)])


class Economics(_Keys):
    """Prices for `sweep size`. Money is in today's terms, so rates are net of inflation."""

    model_config = ConfigDict(defer_build=False)
