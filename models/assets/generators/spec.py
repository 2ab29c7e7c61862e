"""A generator's spec, with its fuel and emission curves, and its prices."""

from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from models.arrays import Floats
from models.assets.prices import Prices
from models.specs.base import Count, Efficiency, Fraction, Keys, NonNegative, Number, Positive, Spec, reactive_kvar
from models.specs.dynamics import Governor
from models.specs.failures import Chance, Failing

LITRES_PER_KWH, LITRES_PER_RATED_KW_H = 0.246, 0.08145
"""The generic diesel fuel curve, for a site that gives no fuel price."""
DIESEL_KG_PER_LITRE = 2.68
FUEL_TERMS = ("fuel_cost_per_kwh", "fuel_cost_quadratic_per_kw2h", "no_load_cost_per_h")


class Curve(NamedTuple):
    """The fuel cost or the emissions of a running unit, an hour, as a quadratic in its power.

    The methods read the terms by position, so that compiled loops can apply them to a row of an array.
    """

    quadratic: float
    linear: float
    no_load: float

    def per_h(self, power_kw: Floats) -> Floats:
        return self[2] + power_kw * (self[1] + self[0] * power_kw)

    def mean_per_h(self, mean_kw: float, mean_square_kw2: float) -> float:
        return self[2] + self[1] * mean_kw + self[0] * mean_square_kw2


class Emissions(Spec):
    """A generator's emissions of CO2 equivalent (Solanki 6.5)."""

    kg_per_kwh: Number
    """Linear term. A quadratic fit may make it negative."""
    quadratic_kg_per_kw2h: NonNegative = 0
    """The quadratic term: emissions an hour for each kW squared."""
    no_load_kg_per_h: Number = 0
    """The constant term of the curve."""
    start_kg: NonNegative = 0
    """Emissions of each start."""
    stop_kg: NonNegative = 0
    """Emissions of each stop."""

    @classmethod
    def of_fuel(cls, fuel: Curve, kg_for_each: float) -> Self:
        quadratic, linear, no_load = (kg_for_each * term for term in fuel)
        return cls(kg_per_kwh=linear, quadratic_kg_per_kw2h=quadratic, no_load_kg_per_h=no_load)

    @property
    def curve(self) -> Curve:
        return Curve(self.quadratic_kg_per_kw2h, self.kg_per_kwh, self.no_load_kg_per_h)


class Generator(Failing):
    """A dispatchable unit. Running at P kW costs `quadratic * P^2 + fuel * P + no_load` an hour."""

    money_keys = (*FUEL_TERMS, "start_cost", "cold_start_cost", "stop_cost")

    max_kw: NonNegative
    """Rated power."""
    min_kw: NonNegative = 0
    """Least power while running."""
    fuel_cost_per_kwh: NonNegative
    """Linear term of the fuel curve."""
    fuel_cost_quadratic_per_kw2h: NonNegative = 0
    """Quadratic term of the fuel curve: cost an hour for each kW squared."""
    no_load_cost_per_h: Number = 0
    """Constant term of the fuel curve. A linear fit may make it negative."""
    start_cost: NonNegative = 0
    """Cost of each start."""
    cold_start_cost: NonNegative | None = None
    """Cost of a start once it has been off for `cold_after_min`. A unit that begins off is cold."""
    cold_after_min: NonNegative = 0
    """Time off after which a start is cold."""
    stop_cost: NonNegative = 0
    """Cost of each stop."""
    ramp_kw_per_min: Positive | None = None
    """Limit on the change of set-point between two steps in which the unit runs."""
    min_up_min: NonNegative = 0
    """Least time from a start to the next stop."""
    min_down_min: NonNegative = 0
    """Least time from a stop to the next start."""
    start_delay_min: Annotated[NonNegative, Field(le=1440)] = 0
    """Time from a call after a trip until it can take load. A planned start is called that much ahead."""
    start_failure_rate: Chance = 0
    """The share of its starts that fail. It is then out for a repair."""
    initially_on: bool = False
    """Whether it runs when a case begins, free to switch at once. If no unit states it, see `simulation.start`."""
    droop: Positive = 0.03
    """Per-unit frequency change for a change of rated power."""
    inertia_s: Annotated[Number, Field(ge=0.05)] = 1.5
    """Energy in its rotating parts, in seconds of rated power."""
    transient_max_fraction: Annotated[Number, Field(ge=1)] = 1.1
    """The share of its rated power that it can give for some seconds."""
    transient_min_fraction: Fraction = 0
    """The share of `min_kw` that it can fall to for some seconds."""
    governor: Governor = Governor()
    """Its speed governor, for the transient plant."""
    emissions: Emissions | None = None
    """What it emits. By default, that follows from `site.fuel`, or else from a generic diesel's curve."""
    bus: str | None = None
    """Its bus of the network. By default, the `source_bus`."""
    power_factor: Efficiency = 0.8
    """Rated power factor. It gives the unit's kVA, and the reactive power that it can give or absorb at any output."""
    negative_sequence_pu: Positive = 0.144
    """Negative-sequence reactance, on its own kVA. It says how far an unbalanced load unbalances its voltage."""
    zero_sequence_pu: Positive = 0.051
    """Zero-sequence reactance, on its own kVA."""

    @model_validator(mode="after")
    def _limits_are_ordered(self) -> Self:
        if 0 < self.max_kw < self.min_kw:
            raise ValueError(f"min_kw ({self.min_kw:g}) is above max_kw ({self.max_kw:g}); lower min_kw")
        if self.cold_start_premium < 0:
            raise ValueError(
                f"cold_start_cost is below start_cost ({self.start_cost:g}); give a cold start's whole cost"
            )
        return self

    @property
    def can_fail(self) -> bool:
        return super().can_fail or self.start_failure_rate > 0

    @property
    def fuel(self) -> Curve:
        return Curve(self.fuel_cost_quadratic_per_kw2h, self.fuel_cost_per_kwh, self.no_load_cost_per_h)

    @property
    def emitted(self) -> Emissions:
        generic = Curve(0, LITRES_PER_KWH, LITRES_PER_RATED_KW_H * self.max_kw)
        return self.emissions or Emissions.of_fuel(generic, DIESEL_KG_PER_LITRE)

    @property
    def max_kvar(self) -> float:
        return reactive_kvar(self.max_kw, self.power_factor)

    @property
    def cold_start_premium(self) -> float:
        return 0.0 if self.cold_start_cost is None else self.cold_start_cost - self.start_cost

    @property
    def inertia_kws(self) -> float:
        return self.inertia_s * self.max_kw

    @property
    def transient_high_kw(self) -> float:
        return self.transient_max_fraction * self.max_kw

    @property
    def transient_low_kw(self) -> float:
        return self.transient_min_fraction * self.min_kw

    def planning_limits_kw(self, derating: float) -> tuple[float, float]:
        """The least and the most power that a plan may order. Derating that would cross them leaves their middle."""
        margin_kw = min(derating * self.max_kw, (self.max_kw - self.min_kw) / 2)
        return self.min_kw + margin_kw, self.max_kw - margin_kw

    def with_fuel_price_times(self, factor: float) -> Self:
        return self.model_copy(update={term: factor * getattr(self, term) for term in FUEL_TERMS})

    def with_carbon_price(self, per_kg: float) -> Self:
        """Copy the unit with the price of its emissions added to its costs."""
        emitted = self.emitted
        more = {
            "fuel_cost_quadratic_per_kw2h": emitted.quadratic_kg_per_kw2h,
            "fuel_cost_per_kwh": emitted.kg_per_kwh,
            "no_load_cost_per_h": emitted.no_load_kg_per_h,
            "start_cost": emitted.start_kg,
            "stop_cost": emitted.stop_kg,
        } | ({} if self.cold_start_cost is None else {"cold_start_cost": emitted.start_kg})
        return self.model_copy(update={term: getattr(self, term) + per_kg * kg for term, kg in more.items()})


class SiteKeys(Keys):
    generators: dict[str, Generator] = {}
    """Dispatchable units, by name."""
    max_generators_on: Count | None = None
    """Most units that may run at once."""
    min_generators_on: Count = 0
    """Fewest units that must run. Set 1 where no inverter can form the grid."""


class GeneratorPrices(Prices):
    """The prices of a generator. A unit of another rating than the one that stands is bought whole."""

    capital_kinds = {"capital_per_kw": "plant"}

    capital_per_kw: NonNegative
    """The installed price of each kW."""
    upkeep_per_kw_year: NonNegative = 0
    """Operation and maintenance, whether it runs or not."""
    upkeep_per_h: NonNegative = 0
    """Further upkeep for each hour that it runs."""
    life_h: Annotated[Number, Field(ge=100)] | None = None
    """Running hours after which it is replaced, if they come before the end of its calendar life."""


class PriceKeys(Keys):
    generators: dict[str, GeneratorPrices] = {}
    """Prices of generators, by name."""
