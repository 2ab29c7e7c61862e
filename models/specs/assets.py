"""What a site is built from, besides generators. A size or count of zero means that the asset is absent."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from models.arrays import Floats
from models.specs.base import Count, Efficiency, Fraction, NonNegative, Number, Positive, Spec, as_list, reactive_kvar
from models.specs.dynamics import Lag


def _has_a_share(shares: dict[str, float]) -> dict[str, float]:
    if shares and not any(shares.values()):
        raise ValueError("every share is zero; give one bus a share")
    return shares


def _one_bus(given: Any) -> Any:
    return given if isinstance(given, dict) else dict.fromkeys(as_list(given), 1)


Buses = Annotated[dict[str, NonNegative], BeforeValidator(_one_bus), AfterValidator(_has_a_share)]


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
    """State of charge when a case begins. If it is not stated, see `simulation.start`."""
    replacement_cost_per_kwh: NonNegative = 300
    """Cost of using up the battery's whole life, for each kWh of rated energy. The default is in dollars."""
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
    bus: str | None = None
    """Of the network. By default, its `source_bus`."""
    power_factor: Efficiency = 0.9
    """Of its inverter. It gives the reactive power that it can supply or absorb at any output."""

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
    def max_kvar(self) -> float:
        return reactive_kvar(self.power_kw, self.power_factor)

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

    def cycle_wear(self, depth: Floats | float) -> float:
        """Share of life used by a full cycle of each `depth`, a share of rated energy (Córdova, App. A)."""
        return self.ageing_coefficient * float(np.sum(depth**self.ageing_exponent))

    def cycle_cost(self, depth: float) -> float:
        return self.replacement_cost * self.cycle_wear(depth)


class Renewable(Spec):
    """All of a site's wind, or all of its solar, as one plant."""

    capacity_kw: NonNegative | None = None
    """Rated power. Output never exceeds it."""
    buses: Buses = {}
    """Of the network: one, a list, or each one's share. By default, its `source_bus`."""

    def __hash__(self) -> int:
        """Series are cached by their specs, whose buses have no bearing on them."""
        return hash(tuple(value for name, value in self if name != "buses"))


class GridTie(Spec):
    """A connection to a larger grid. Its prices and outages are among a case's profiles."""

    import_kw: NonNegative
    """The most that it can bring in."""
    export_kw: NonNegative = 0
    """The most that it can send out."""
    holds_reserve: bool = True
    """It takes fluctuations first, and counts as reserve. If not, it keeps its schedule while the site's units can."""
    emissions_kg_per_kwh: NonNegative = 0
    """Of CO2 equivalent, on imports. Exports earn no credit."""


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
    """Heat at the start: a share of the capacity, or of a day's need if less. If unstated, see `simulation.start`."""
    buses: Buses = {}
    """Of the network: one, a list, or each one's share. By default, they are spread like the residential load."""

    @property
    def capacity_kwh(self) -> float:
        return self.count * self.unit_kwh

    @property
    def power_kw(self) -> float:
        return self.count * self.unit_kw

    @property
    def installed(self) -> bool:
        return self.capacity_kwh > 0 and self.power_kw > 0
