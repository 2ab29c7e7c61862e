"""The specs of electric heating and of storage heaters, and the heaters' prices."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from models.assets.prices import Prices
from models.specs.base import Buses, Count, Efficiency, Fraction, Keys, NonNegative, Number, Spec


class Heating(Spec):
    """Electrically heated homes, all alike."""

    homes: Count
    """Number of homes, with or without a storage heater."""
    loss_kw_per_degc: NonNegative
    """Heat that one home needs for each degree that the air outside is below the set-point."""
    setpoint_degc: Number = 18
    """Outdoor temperature below which heating is needed."""
    included_in_load: bool = True
    """Whether the load profile already contains this heating. If not, it is added."""


class Ets(Spec):
    """Electric thermal storage: one unit in each of `count` homes, in place of direct heating."""

    money_keys = ("loss_cost_per_kwh",)

    count: Count = 0
    """Number of units. At most `heating.homes`."""
    unit_kwh: NonNegative = 40
    """Heat that one unit holds."""
    unit_kw: NonNegative = 10.8
    """Charging power of one unit."""
    efficiency: Efficiency = 1
    """Share of the electricity drawn that is stored as heat."""
    loss_per_h: Annotated[Number, Field(ge=0, le=0.5)] = 0.002
    """Share of the stored heat that leaks into the home each hour."""
    loss_cost_per_kwh: NonNegative = 0
    """A plan's penalty on heat that leaks beyond the homes' need (Solanki 5.8). It is no part of `cost_total`."""
    soc_initial: Fraction = 0.5
    """Heat at the start: a share of the capacity, or of a day's need if less. If unstated, see `simulation.start`."""
    buses: Buses = {}
    """Their buses of the network: one, a list, or each one's share. By default, spread like the residential load."""

    @property
    def capacity_kwh(self) -> float:
        return self.count * self.unit_kwh

    @property
    def power_kw(self) -> float:
        return self.count * self.unit_kw

    @property
    def installed(self) -> bool:
        return self.capacity_kwh > 0 and self.power_kw > 0


class SiteKeys(Keys):
    heating: Heating | None = None
    """Electric heating. Needs `temperature`."""
    ets: Ets = Ets()
    """Electric thermal storage. Needs `heating`."""

    @model_validator(mode="after")
    def _each_heater_has_a_home(self) -> Self:
        homes = self.heating.homes if self.heating else 0
        if self.ets.count > homes:
            raise ValueError(
                f"ets.count ({self.ets.count}) is above heating.homes ({homes}): "
                "each unit needs a heated home, so lower the count or add homes"
            )
        return self


class EtsPrices(Prices):
    """The prices of storage heaters. Give `capital_per_unit`, `capital_per_kwh` or both."""

    capital_kinds = {"capital_per_kwh": "storage", "capital_per_unit": "home"}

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


class PriceKeys(Keys):
    ets: EtsPrices | None = None
    """Prices of storage heaters."""
