"""A dispatchable unit, with its fuel and emission curves."""

from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from models.arrays import Floats
from models.specs.base import Efficiency, Fraction, NonNegative, Number, Positive, Spec, reactive_kvar
from models.specs.dynamics import Governor

LITRES_PER_KWH, LITRES_PER_RATED_KW_H = 0.246, 0.08145
"""The generic diesel fuel curve, for a site that gives no fuel price."""
DIESEL_KG_PER_LITRE = 2.68


class Curve(NamedTuple):
    """An amount an hour, while a unit runs."""

    quadratic: float
    linear: float
    no_load: float

    def per_h(self, power_kw: Floats) -> Floats:
        return self.no_load + power_kw * (self.linear + self.quadratic * power_kw)

    def mean_per_h(self, mean_kw: float, mean_square_kw2: float) -> float:
        return self.no_load + self.linear * mean_kw + self.quadratic * mean_square_kw2


class Emissions(Spec):
    """Of CO2 equivalent (Solanki 6.5)."""

    kg_per_kwh: Number
    """Linear term. A quadratic fit may make it negative."""
    quadratic_kg_per_kw2h: NonNegative = 0
    """An hour, for each kW squared."""
    no_load_kg_per_h: Number = 0
    """Constant term."""
    start_kg: NonNegative = 0
    """For each start."""
    stop_kg: NonNegative = 0
    """For each stop."""

    @classmethod
    def of_fuel(cls, fuel: Curve, kg_for_each: float) -> Self:
        quadratic, linear, no_load = (kg_for_each * term for term in fuel)
        return cls(kg_per_kwh=linear, quadratic_kg_per_kw2h=quadratic, no_load_kg_per_h=no_load)

    @property
    def curve(self) -> Curve:
        return Curve(self.quadratic_kg_per_kw2h, self.kg_per_kwh, self.no_load_kg_per_h)


class Generator(Spec):
    """A dispatchable unit. Running at P kW costs `quadratic * P^2 + fuel * P + no_load` an hour."""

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
    """In place of that, once it has been off for `cold_after_min`. A unit that begins off is cold."""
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
    initially_on: bool = False
    """Whether it runs when a case begins, free to switch at once. If no unit states it, see `simulation.start`."""
    droop: Positive = 0.03
    """Per-unit frequency change for a change of rated power."""
    inertia_s: Annotated[Number, Field(ge=0.05)] = 1.5
    """Energy in its rotating parts, in seconds of rated power."""
    transient_max_fraction: Annotated[Number, Field(ge=1)] = 1.1
    """Of its rated power, that it can give for some seconds."""
    transient_min_fraction: Fraction = 0
    """Of `min_kw`, that it can fall to for some seconds."""
    governor: Governor = Governor()
    """For the transient plant."""
    emissions: Emissions | None = None
    """By default from its fuel: by `site.fuel`, or else by a generic diesel's curve."""
    bus: str | None = None
    """Of the network. By default, its `source_bus`."""
    power_factor: Efficiency = 0.8
    """Rated. It gives the unit's kVA, and the reactive power that it can supply or absorb at any output."""
    negative_sequence_pu: Positive = 0.144
    """Reactance, on its own kVA. With the next, it says how far an unbalanced load unbalances its voltage."""
    zero_sequence_pu: Positive = 0.051
    """Reactance, on its own kVA."""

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
        """Derating that would cross the two leaves the unit one set-point, midway between them."""
        margin_kw = min(derating * self.max_kw, (self.max_kw - self.min_kw) / 2)
        return self.min_kw + margin_kw, self.max_kw - margin_kw

    def with_fuel_price_times(self, factor: float) -> Self:
        terms = ("fuel_cost_per_kwh", "fuel_cost_quadratic_per_kw2h", "no_load_cost_per_h")
        return self.model_copy(update={term: factor * getattr(self, term) for term in terms})

    def with_carbon_price(self, per_kg: float) -> Self:
        """As a planner sees it who counts its emissions as money."""
        emitted = self.emitted
        more = {
            "fuel_cost_quadratic_per_kw2h": emitted.quadratic_kg_per_kw2h,
            "fuel_cost_per_kwh": emitted.kg_per_kwh,
            "no_load_cost_per_h": emitted.no_load_kg_per_h,
            "start_cost": emitted.start_kg,
            "stop_cost": emitted.stop_kg,
        } | ({} if self.cold_start_cost is None else {"cold_start_cost": emitted.start_kg})
        return self.model_copy(update={term: getattr(self, term) + per_kg * kg for term, kg in more.items()})
