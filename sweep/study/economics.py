"""The `economics` section: prices that sizing applies afterwards. None of them changes a simulation."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from models.specs.base import Fraction, NonNegative, Number, PositiveCount, Spec


def _not_a_percentage(given: Any) -> Any:
    if isinstance(given, int | float) and abs(given) >= 1:
        raise ValueError(f"a rate is a fraction; for {given:g} % write {given / 100:g}")
    return given


Rate = Annotated[Number, Field(gt=-1, lt=1), BeforeValidator(_not_a_percentage)]
Years = Annotated[Number, Field(ge=0.1)]


class Prices(Spec):
    """The prices and the life that every kind of asset has."""

    capital_fixed: NonNegative = 0
    """Paid once if any of this asset is added, whatever the size: shipping, a building, the connection."""
    replacement_fraction: NonNegative = 1
    """The price of a replacement, as a share of the price of the first."""
    age_years: NonNegative = 0
    """The age of what already stands. It has had so many years of the hours or cycles of the plant as it stands."""
    life_years: Years = 20
    """Calendar life."""


class PlantPrices(Prices):
    """The prices of an asset that is sized in kW."""

    capital_per_kw: NonNegative
    """The installed price of each kW."""
    upkeep_per_kw_year: NonNegative = 0
    """Operation and maintenance."""


class BatteryPrices(Prices):
    """The prices of a battery.

    A battery is replaced when its simulated cycling or its calendar life has used it up, whichever is first.
    """

    life_years: Years = 15
    """Calendar life."""
    capital_per_kwh: NonNegative
    """The installed price of each kWh of rated energy."""
    capital_per_kw: NonNegative = 0
    """A further price for each kW of rated power."""
    upkeep_per_kwh_year: NonNegative = 0
    """Operation and maintenance."""


class EtsPrices(Prices):
    """The prices of storage heaters. Give `capital_per_unit`, `capital_per_kwh` or both."""

    capital_per_unit: NonNegative | None = None
    """The price of one unit, installed in a home."""
    capital_per_kwh: NonNegative | None = None
    """The price of each kWh of heat that a unit holds."""
    upkeep_per_unit_year: NonNegative = 0
    """Operation and maintenance."""

    @model_validator(mode="after")
    def _has_a_price(self) -> Self:
        if self.capital_per_unit is None and self.capital_per_kwh is None:
            raise ValueError("give capital_per_unit, capital_per_kwh or both")
        return self


class TclPrices(Prices):
    """The prices of controlling a home's appliances, and not of the appliances."""

    capital_per_unit: NonNegative
    """The price of one home's controls, installed."""
    upkeep_per_unit_year: NonNegative = 0
    """Communication, and any payment to the household."""


class GeneratorPrices(Prices):
    """The prices of a generator. A unit of another rating than the one that stands is bought whole."""

    capital_per_kw: NonNegative
    """The installed price of each kW."""
    upkeep_per_kw_year: NonNegative = 0
    """Operation and maintenance, whether it runs or not."""
    upkeep_per_h: NonNegative = 0
    """Further upkeep for each hour that it runs."""
    life_h: Annotated[Number, Field(ge=100)] | None = None
    """Running hours after which it is replaced, if they come before the end of its calendar life."""


class Economics(Spec):
    """Prices for `sweep size`. Money is in today's terms, so rates are net of inflation."""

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
    generators: dict[str, GeneratorPrices] = {}
    """Prices of generators, by name."""
    batteries: dict[str, BatteryPrices] = {}
    """Prices of batteries, by name. One that stands and has no entry is replaced at its `replacement_cost_per_kwh`."""
    wind: PlantPrices | None = None
    """Prices of wind."""
    solar: PlantPrices | None = None
    """Prices of solar."""
    ets: EtsPrices | None = None
    """Prices of storage heaters."""
    tcl: TclPrices | None = None
    """Prices of controlled homes."""
    smart_homes: TclPrices | None = None
    """Prices of bringing a home under the cap."""
    shiftable: PlantPrices | None = None
    """Prices of shiftable load, for each kW of `max_kw`."""
