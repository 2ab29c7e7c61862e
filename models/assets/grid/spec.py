"""The spec of the tie to a larger grid."""

from collections.abc import Mapping

from pydantic import field_validator

from models.specs.base import Fraction, Keys, NonNegative, PositiveCount, Spec
from models.specs.failures import Failing


def period_profile(name: str) -> str:
    """The name of the profile that has the share of each step which a period of `demand_periods` covers."""
    return f"grid.demand_periods.{name}"


class DemandCharge(Spec):
    """A demand charge for some hours only. Those are among a case's profiles."""

    money_keys = ("demand_charge_per_kw_month",)

    demand_charge_per_kw_month: NonNegative
    """The price of each kW of the month's highest import within this period, with its taxes."""


class GridTie(Failing):
    """A connection to a larger grid. Its prices and outages are among a case's profiles."""

    money_keys = ("demand_charge_per_kw_month",)

    import_kw: NonNegative
    """The most that it can bring in."""
    export_kw: NonNegative = 0
    """The most that it can send out."""
    holds_reserve: bool = True
    """It takes fluctuations first, and counts as reserve. If not, it keeps its schedule while the site's units can."""
    emissions_kg_per_kwh: NonNegative = 0
    """The CO2 equivalent of an imported kWh. Exports earn no credit."""
    fixed_charge_per_month: NonNegative = 0
    """What the bill has whatever is used, with its taxes. Each day bears an equal share of its calendar month's."""
    demand_charge_per_kw_month: NonNegative = 0
    """The price of each kW of a calendar month's highest import, with its taxes."""
    demand_periods: Mapping[str, DemandCharge] = {}
    """More demand charges, by name, each on the month's highest import within its own hours. They all add up."""
    demand_interval_min: PositiveCount = 15
    """The time over which the meter takes the mean import, for demand charges."""
    demand_limit_share: Fraction = 1
    """The share of the month's foreseen peak up to which the EMS does not shave. At 0 it knows only the peak so far."""

    @field_validator("demand_interval_min")
    @classmethod
    def _interval_divides_a_day(cls, minutes: int) -> int:
        if 24 * 60 % minutes:
            raise ValueError("a day must have a whole number of intervals; use one such as 15, 30 or 60")
        return minutes

    @property
    def demand_prices(self) -> dict[str | None, float]:
        """The demand charges that are above zero, by the name of their period. That for all hours has None."""
        prices: dict[str | None, float] = {None: self.demand_charge_per_kw_month}
        prices |= {name: period.demand_charge_per_kw_month for name, period in self.demand_periods.items()}
        return {name: price for name, price in prices.items() if price}


class SiteKeys(Keys):
    grid: GridTie | None = None
    """Without it the site is isolated."""
