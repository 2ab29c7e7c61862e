"""What decides a site's frequency: its limits, its load, its emergency controls and its governors."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from models.specs.base import Fraction, NonNegative, Number, Positive, Spec

Lag = Annotated[Number, Field(ge=0.002, le=600)]
"""A time constant. Shorter ones would need a step of under a millisecond or two."""


class Governor(Spec):
    """Woodward's DEGOV1, with droop on the electrical power. The names are the standard model's."""

    gain: Positive = 40
    """K, the actuator's gain."""
    t1_s: Lag = 0.01
    """The control box is (1 + T3 s) / (1 + T1 s + T1 T2 s^2)."""
    t2_s: Lag = 0.02
    """T2 of the control box. See `t1_s`."""
    t3_s: NonNegative = 0.2
    """T3 of the control box. See `t1_s`."""
    t4_s: NonNegative = 0.25
    """The actuator is K (1 + T4 s) / (s (1 + T5 s) (1 + T6 s))."""
    t5_s: Lag = 0.009
    """T5 of the actuator. See `t4_s`."""
    t6_s: Lag = 0.0384
    """T6 of the actuator. See `t4_s`."""
    te_s: Lag = 0.2
    """The time constant of the measurement of power for the droop."""
    delay_s: Annotated[Number, Field(ge=0, le=1)] = 0.024
    """TD, from the throttle to the engine's power."""


class Frequency(Spec):
    """Settings for `ems.model: frequency` and the transient plant. The defaults are Córdova's (4.2.1)."""

    nominal_hz: Annotated[Number, Field(ge=10, le=400)] = 60
    """The nominal frequency, such as 50 or 60."""
    limit_hz: Positive = 1.2
    """The deviation allowed either way. Beyond it, load is shed or wind and solar are curtailed."""
    rocof_limit_hz_per_s: Positive = 0.5
    """The rate of change allowed, over half a second."""
    collapse_hz: Positive = 6
    """At this deviation the run is unstable, and the site is dark for the rest of the EMS step."""
    response_delay_s: Positive = 0.1
    """The time for which the EMS takes inertia alone to meet a ramp."""
    load_damping: NonNegative = 0.8
    """Relative change of the load for a relative change of frequency."""
    load_voltage_exponent: NonNegative = 1.5
    """Relative change of the load for a relative change of voltage."""
    vfc_gain: NonNegative = 0
    """Voltage-frequency control: relative change of voltage for one of frequency. 0 is none; the thesis has 0.2."""
    vfc_limit_fraction: Fraction = 0.01
    """The most by which voltage-frequency control moves the voltage."""
    vfc_lag_s: Lag = 0.2
    """The time constant of the exciter and the machine together."""
    agc_lag_s: Annotated[Number, Field(ge=0.5)] = 10
    """With `ems.control: agc`, the time constant in which the frequency is brought back."""
    shedding: Literal["linear", "stepped"] = "linear"
    """Under-frequency shedding: in proportion, or by relays that stay open."""
    shed_fraction_per_hz: NonNegative = 0.25
    """Share of the load shed for each hertz below the limit."""
    shed_stage_hz: Positive = 0.2
    """The gap between the relays of stepped shedding. Each sheds what linear shedding would at the next one."""
    reconnect_s: Positive = 10
    """A relay closes once the frequency has been above the limit for this long, one at a time."""
    curtail_fraction_per_hz: NonNegative = 0.25
    """Share of wind and solar curtailed for each hertz above the limit."""
    emergency_lag_s: Lag = 0.1
    """The time constant of shedding and curtailment."""

    @model_validator(mode="after")
    def _limits_are_ordered(self) -> Self:
        if not self.limit_hz < self.collapse_hz < self.nominal_hz:
            raise ValueError("limit_hz and collapse_hz are deviations, and must rise in that order to below nominal_hz")
        return self

    @property
    def limit(self) -> float:
        """The deviation that is allowed, as a share of the nominal frequency."""
        return self.limit_hz / self.nominal_hz

    @property
    def load_relief(self) -> float:
        """The share by which the load changes at the limit (4.15, 4.16)."""
        voltage = min(self.vfc_gain * self.limit, self.vfc_limit_fraction)
        return self.load_damping * self.limit + self.load_voltage_exponent * voltage
