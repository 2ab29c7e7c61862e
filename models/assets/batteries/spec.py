"""A battery's spec and its prices."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from models.arrays import Floats
from models.assets.prices import Prices, Years
from models.specs.base import Efficiency, Fraction, Keys, NonNegative, Number, Positive, reactive_kvar
from models.specs.dynamics import Lag
from models.specs.failures import Failing


class Battery(Failing):
    """A battery whose life falls by `ageing_coefficient * depth^ageing_exponent` with each cycle."""

    money_keys = ("replacement_cost_per_kwh",)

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
    """The time constant of its frequency measurement and plant controller."""
    converter_lag_s: Lag = 0.02
    """The time constant of its converter."""
    bus: str | None = None
    """Its bus of the network. By default, the `source_bus`."""
    power_factor: Efficiency = 0.9
    """Its inverter's power factor, which gives the reactive power that it can supply or absorb at any output."""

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


class SiteKeys(Keys):
    batteries: dict[str, Battery] = {}
    """Batteries, by name."""


class BatteryPrices(Prices):
    """The prices of a battery.

    A battery is replaced when its simulated cycling or its calendar life has used it up, whichever is first.
    """

    capital_kinds = {"capital_per_kwh": "storage"}

    life_years: Years = 15
    """Calendar life."""
    capital_per_kwh: NonNegative
    """The installed price of each kWh of rated energy."""
    capital_per_kw: NonNegative = 0
    """A further price for each kW of rated power."""
    upkeep_per_kwh_year: NonNegative = 0
    """Operation and maintenance."""


class PriceKeys(Keys):
    batteries: dict[str, BatteryPrices] = {}
    """Prices of batteries, by name. One that stands and has no entry is replaced at its `replacement_cost_per_kwh`."""
