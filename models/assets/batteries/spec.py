"""A battery's spec and its prices."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from models.arrays import Floats
from models.assets.prices import Prices, Years
from models.specs.base import Efficiency, Fraction, Keys, NonNegative, Number, Positive, reactive_kvar
from models.specs.dynamics import Lag
from models.specs.failures import Failing

LONG_H = 48
"""A store that takes longer than this to fill or to empty outlasts what a plan can see."""


class Battery(Failing):
    """A battery whose life falls by `ageing_coefficient * depth^ageing_exponent` with each cycle.

    With its own ratings each way it also describes [hydrogen or a flow battery](storage.md).
    """

    money_keys = ("replacement_cost_per_kwh",)

    energy_kwh: NonNegative
    """Rated energy."""
    c_rate: NonNegative = 1
    """Rated power, for charge and discharge, in kW for each kWh of rated energy."""
    power_kw: NonNegative | None = None
    """Rated power, for charge and discharge, in place of `c_rate`. It stays the same when the energy is sized."""
    charge_kw: NonNegative | None = None
    """The most that it draws, if that is not its rated power: an electrolyser's electrical input."""
    discharge_kw: NonNegative | None = None
    """The most that it delivers, if that is not its rated power: a fuel cell's output. Zero is no store at all."""
    self_discharge_per_day: Annotated[NonNegative, Field(lt=1)] = 0
    """Share of the energy above `soc_min` that is lost in a day."""
    holds_reserve: bool = True
    """If false it is slow: it keeps its set-point through each step, and neither bridges a trip nor holds the grid."""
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

    @model_validator(mode="after")
    def _ratings_agree(self) -> Self:
        both_ways = self.charge_kw is not None and self.discharge_kw is not None
        if self.c_rate != 1 and (self.power_kw is not None or both_ways):
            other = "charge_kw with discharge_kw" if self.power_kw is None else "power_kw"
            raise ValueError(f"c_rate and {other} both give its power; remove c_rate, or set it to its default of 1")
        if self.power_kw is not None and both_ways:
            raise ValueError("charge_kw and discharge_kw leave nothing for power_kw to rate; remove one of the three")
        if not self.holds_reserve and self.virtual_inertia_s:
            raise ValueError(
                "a store that holds no reserve is too slow to give inertia or form the grid; "
                "remove virtual_inertia_s and grid_forming, or set holds_reserve to true"
            )
        return self

    def _rating_kw(self, own_kw: float | None) -> float:
        stated_kw = self.power_kw if own_kw is None else own_kw
        return self.energy_kwh * self.c_rate if stated_kw is None or not self.energy_kwh else stated_kw

    @property
    def max_charge_kw(self) -> float:
        return self._rating_kw(self.charge_kw)

    @property
    def max_discharge_kw(self) -> float:
        return self._rating_kw(self.discharge_kw)

    @property
    def rated_kw(self) -> float:
        """The rating of its converter, which is the larger of its two."""
        return max(self.max_charge_kw, self.max_discharge_kw)

    @property
    def is_rated_in_kw(self) -> bool:
        return (self.power_kw, self.charge_kw, self.discharge_kw) != (None, None, None)

    @property
    def reserve_rating_kw(self) -> float:
        """The reserve that it could hold both ways while idle. Derating keeps a share of this back, each way."""
        return min(self.max_charge_kw, self.max_discharge_kw) * self.holds_reserve

    def derated_kw(self, derating: float) -> tuple[float, float]:
        """The most that a controller may have it draw, and deliver."""
        ratings_kw = self.max_charge_kw, self.max_discharge_kw
        charge_kw, discharge_kw = (kw and kw * (1 - derating * (self.reserve_rating_kw / kw)) for kw in ratings_kw)
        return charge_kw, discharge_kw

    @property
    def droop_gain_kw(self) -> float:
        return self.rated_kw / self.droop * self.holds_reserve

    @property
    def leak_per_h(self) -> float:
        """The rate of its self-discharge: after `h` hours, the share `exp(-leak_per_h * h)` is left."""
        return -math.log1p(-self.self_discharge_per_day) / 24

    @property
    def duration_h(self) -> float:
        """The time that it takes to fill or to empty at full power, whichever is longer."""
        cells_kw = self.max_charge_kw * self.charge_efficiency, self.max_discharge_kw / self.discharge_efficiency
        return max((self.usable_kwh / kw for kw in cells_kw if kw), default=0)

    @property
    def is_long(self) -> bool:
        """Whether it is run as long storage. A battery that has only a `c_rate` never is."""
        return (self.is_rated_in_kw or not self.holds_reserve) and self.duration_h > LONG_H

    @property
    def turn(self) -> int:
        """Its place in the order in which rules use stores: batteries at zero, then long stores, then slow ones."""
        return self.is_long + 2 * (not self.holds_reserve)

    @property
    def max_kvar(self) -> float:
        return reactive_kvar(self.rated_kw, self.power_factor)

    @property
    def inertia_kws(self) -> float:
        return self.virtual_inertia_s * self.rated_kw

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
    """A further price for each kW of rated power, or of the larger rating if it has two."""
    charge_capital_per_kw: NonNegative = 0
    """A further price for each kW that it can draw: an electrolyser."""
    discharge_capital_per_kw: NonNegative = 0
    """A further price for each kW that it can deliver: a fuel cell."""
    upkeep_per_kwh_year: NonNegative = 0
    """Operation and maintenance."""
    charge_upkeep_per_kw_year: NonNegative = 0
    """Further upkeep for each kW that it can draw."""
    discharge_upkeep_per_kw_year: NonNegative = 0
    """Further upkeep for each kW that it can deliver."""


class PriceKeys(Keys):
    batteries: dict[str, BatteryPrices] = {}
    """Prices of batteries, by name. One that stands and has no entry is replaced at its `replacement_cost_per_kwh`."""
