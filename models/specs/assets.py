"""The things a site is built from. A size or count of zero means that the asset is absent."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from models.specs.base import Count, Efficiency, Fraction, NonNegative, Number, Positive, Spec
from models.specs.dynamics import Governor, Lag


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
    """Whether the unit is running when a case begins. It may switch at once either way."""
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

    def with_fuel_price_times(self, factor: float) -> Self:
        terms = ("fuel_cost_per_kwh", "fuel_cost_quadratic_per_kw2h", "no_load_cost_per_h")
        return self.model_copy(update={term: factor * getattr(self, term) for term in terms})


class Battery(Spec):
    """A battery whose life falls by `ageing_coefficient * depth^ageing_exponent` with each cycle."""

    energy_kwh: NonNegative
    """Rated energy."""
    c_rate: NonNegative = 1
    """Rated power, for charge and discharge, in kW for each kWh of rated energy."""
    charge_efficiency: Efficiency = 0.95
    """Share of the power drawn that is stored."""
    discharge_efficiency: Efficiency = 0.95
    """Share of the energy taken out that is delivered."""
    soc_min: Fraction = 0.1
    """Lowest state of charge."""
    soc_max: Fraction = 0.9
    """Highest state of charge."""
    soc_initial: Fraction = 0.5
    """State of charge when a case begins. Every plan returns to it by the end of its horizon."""
    replacement_cost_per_kwh: NonNegative = 300
    """Cost of using up the battery's whole life, for each kWh of rated energy."""
    ageing_coefficient: NonNegative = 5.23e-4
    """Share of life used by one cycle of full depth. The default is 3,000 cycles at 80 % depth."""
    ageing_exponent: Annotated[Number, Field(ge=1)] = 2.03
    """How much faster deep cycles age the battery than shallow ones."""
    droop: Positive = 0.03
    """Per-unit frequency change for a change of rated power."""
    virtual_inertia_s: NonNegative = 0
    """Inertia that its inverter imitates, in seconds of rated power."""
    grid_forming: bool = False
    """Its virtual inertia acts at once, as a generator's does, and it can hold the frequency with none running."""
    control_lag_s: Lag = 0.05
    """Of its frequency measurement and plant controller."""
    converter_lag_s: Lag = 0.02
    """Of its converter."""

    @model_validator(mode="after")
    def _charge_limits_are_ordered(self) -> Self:
        if self.grid_forming and self.virtual_inertia_s < 0.05:
            raise ValueError("a grid-forming battery needs inertia; set virtual_inertia_s, such as 2")
        if not self.soc_min <= self.soc_initial <= self.soc_max or self.soc_min == self.soc_max:
            raise ValueError(
                f"soc_min ({self.soc_min:g}) must be below soc_max ({self.soc_max:g}), "
                f"with soc_initial ({self.soc_initial:g}) between them"
            )
        return self

    @property
    def power_kw(self) -> float:
        return self.energy_kwh * self.c_rate

    @property
    def inertia_kws(self) -> float:
        return self.virtual_inertia_s * self.power_kw

    @property
    def forming_inertia_kws(self) -> float:
        return self.inertia_kws if self.grid_forming else 0.0

    @property
    def usable_kwh(self) -> float:
        return self.energy_kwh * (self.soc_max - self.soc_min)

    @property
    def initial_kwh(self) -> float:
        """Energy above the lowest state of charge when a case begins."""
        return self.energy_kwh * (self.soc_initial - self.soc_min)

    @property
    def replacement_cost(self) -> float:
        return self.replacement_cost_per_kwh * self.energy_kwh

    def cycle_wear(self, depth: float) -> float:
        """Share of life used by one full cycle of `depth`, a share of rated energy (Córdova, App. A)."""
        return self.ageing_coefficient * float(depth**self.ageing_exponent)

    def cycle_cost(self, depth: float) -> float:
        return self.replacement_cost * self.cycle_wear(depth)


class Renewable(Spec):
    """All of a site's wind, or all of its solar, as one plant."""

    capacity_kw: NonNegative | None = None
    """Rated power. Output never exceeds it."""


class GridTie(Spec):
    """A connection to a larger grid. Its prices and outages are among a case's profiles."""

    import_kw: NonNegative
    """The most that it can bring in."""
    export_kw: NonNegative = 0
    """The most that it can send out."""
    holds_reserve: bool = True
    """It takes fluctuations first, and counts as reserve. If not, it keeps its schedule while the site's units can."""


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
    soc_initial: Fraction = 0.5
    """Heat held when a case begins: this share of the capacity, or of the first day's need if that is less."""

    @property
    def capacity_kwh(self) -> float:
        return self.count * self.unit_kwh

    @property
    def power_kw(self) -> float:
        return self.count * self.unit_kw

    @property
    def installed(self) -> bool:
        return self.capacity_kwh > 0 and self.power_kw > 0
