"""The spec of thermostatically controlled loads: homes with a heat pump, and the house that they are like."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from models.assets.prices import HomePrices
from models.specs.base import Count, Fraction, Keys, NonNegative, Number, Positive, PositiveCount, Spec
from models.specs.dynamics import Lag


class House(Spec):
    """A house, taken as a box. Its walls include the roof."""

    length_m: Positive = 12
    """Outside length."""
    width_m: Positive = 9
    """Outside width."""
    height_m: Positive = 5.4
    """The height of all floors together."""
    window_fraction: Annotated[Number, Field(gt=0, lt=1)] = 0.15
    """The windows' share of the upright walls' area."""
    window_u_w_per_m2k: Positive = 2
    """Heat that passes through a square metre of window for each degree."""
    wall_u_w_per_m2k: Positive = 0.35
    """Heat that passes through a square metre of wall or roof for each degree."""
    floor_u_w_per_m2k: Positive = 0.4
    """Heat that passes through a square metre of floor, to the ground, for each degree."""
    inside_wh_per_m3k: Positive = 3.43
    """Heat that the air and contents store for each degree. The default is 2 kWh for the default house."""
    wall_wh_per_m2k: Positive = 17
    """Heat that a square metre of wall or roof stores for each degree."""
    floor_wh_per_m2k: Positive = 55
    """Heat that a square metre of floor stores for each degree."""
    window_sun_fraction: Fraction = 0.25
    """The share of the irradiance on the windows' area that heats the inside."""
    wall_sun_fraction: Fraction = 0.007
    """The share of the irradiance on the walls' area that reaches their middle."""


class Tcl(Spec):
    """Homes with a heat pump. Their usual demand is part of the load, and only departures from it are controlled."""

    homes: Annotated[Count, Field(le=1_000_000)] = 0
    """Number of homes."""
    mode: Literal["heating", "cooling"] = "heating"
    """What the units do."""
    unit_kw: Positive = 5.6
    """Electric power of a unit while it is on."""
    cop: Positive = 2.5
    """Heat moved for each unit of electricity."""
    setpoint_degc: Number = 21
    """The inside temperature that the thermostats aim at."""
    deadband_degc: Positive = 0.3125
    """A thermostat's room on each side of its set-point."""
    house: House = House()
    """The typical house."""
    spread_fraction: Annotated[Number, Field(ge=0, le=0.5)] = 0.05
    """Each home's dimensions, unit, COP, set-point and deadband are drawn evenly from within this share of these."""
    ground_degc: Number = 5
    """The temperature under the floors."""
    weather_samples: Annotated[PositiveCount, Field(le=1000)] = 100
    """The virtual battery's limits are the least over so many errors in the weather."""
    temperature_error_degc: NonNegative = 1
    """Standard deviation of those errors in temperature. That of sunshine is solar's, an hour ahead."""
    usable_fraction: Annotated[Number, Field(gt=0, le=1)] = 0.95
    """The share of the energy limit that the EMS may plan to use."""
    droop: Positive = 0.05
    """Per-unit frequency change for a change of the lesser of its two power limits."""
    delay_s: Annotated[Number, Field(ge=0, le=30)] = 1
    """The delay of communication. Orders are also sampled, and spread, over this time."""
    filter_s: Lag | None = None
    """Low-pass filter on the frequency. By default the thesis's: 1 s for a delay of 0.1 s, 5 s for 1 s, and in line."""
    track_homes: bool = False
    """Also simulate every home under a priority stack, to check that they can follow. It adds seconds to a day."""
    lockout_s: Annotated[Number, Field(ge=0, le=3600)] = 0
    """The least time between two switches of a tracked home's unit. The plan and the costs do not depend on it."""

    @model_validator(mode="after")
    def _only_tracked_homes_switch(self) -> Self:
        if self.lockout_s and not self.track_homes:
            raise ValueError("lockout_s applies to tracked homes only: set track_homes: true, or remove lockout_s")
        return self

    def droop_gain_kw(self, discharge_kw: float, charge_kw: float) -> float:
        """The virtual battery's change of power for a per-unit change of frequency, given its two power limits."""
        return min(discharge_kw, charge_kw) / self.droop

    @property
    def filter_lag_s(self) -> float:
        return self.filter_s or 1 + (self.delay_s - 0.1) * 4 / 0.9

    @property
    def sign(self) -> int:
        """The sign of the heat that a unit moves into its home."""
        return 1 if self.mode == "heating" else -1


class SiteKeys(Keys):
    tcl: Tcl = Tcl()
    """Thermostatically controlled loads. Needs `temperature`."""


class PriceKeys(Keys):
    tcl: HomePrices | None = None
    """Prices of controlled homes."""
