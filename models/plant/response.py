"""What either kind of plant is given for a step, and how the units responded."""

from dataclasses import dataclass
from typing import Protocol

from models.arrays import Flags, Floats
from models.records import Dispatch, Flexibility, State


@dataclass(frozen=True)
class Demand:
    """By second, after the EMS's shedding, dumping and curtailment."""

    load_kw: Floats
    renewable_kw: Floats
    tcl: Flexibility | None
    """Its first step is this one."""


@dataclass(frozen=True)
class Excursions:
    """Of the frequency, in one step."""

    frequency_outside_s: float
    rocof_outside_s: float
    noncompliance_s: float
    unstable_s: float
    frequency_min_hz: float
    frequency_max_hz: float
    rocof_max_hz_per_s: float
    frequency_estimate_error_hz: float


@dataclass(frozen=True)
class Response:
    """By second, and by unit where there are several."""

    generator_kw: Floats
    battery_kw: Floats
    battery_kwh: Floats
    tcl_kw: Floats
    tcl_kwh: float
    """At the step's end."""
    short_kw: Floats
    """Demand that no unit could meet."""
    surplus_kw: Floats
    hit: Flags
    relief_kw: float = 0
    """The mean by which the load fell with frequency and voltage."""
    excursions: Excursions | None = None


class Responder(Protocol):
    def respond(self, state: State, orders: Dispatch, demand: Demand) -> Response: ...
