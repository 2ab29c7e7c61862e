"""How the units of either kind of plant responded in one step."""

from dataclasses import dataclass
from typing import NamedTuple

from models.arrays import Flags, Floats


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


class Response(NamedTuple):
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
    relief_kw: float
    """The mean by which the load fell with frequency and voltage."""
