"""How the units of either kind of plant responded in one step."""

from dataclasses import dataclass
from typing import NamedTuple

from models.arrays import Flags, Floats


@dataclass(frozen=True)
class Excursions:
    """How far and for how long the frequency left its limits in one step."""

    frequency_outside_s: float
    rocof_outside_s: float
    noncompliance_s: float
    unstable_s: float
    frequency_min_hz: float
    frequency_max_hz: float
    rocof_max_hz_per_s: float
    frequency_estimate_error_hz: float


class Response(NamedTuple):
    """What the equipment did in each second of one step. Arrays of several parts have a row for each."""

    unit_kw: Floats
    store_kw: Floats
    store_kwh: Floats
    virtual_kw: Floats
    virtual_kwh: Floats
    """Each virtual store's energy at the step's end."""
    short_kw: Floats
    """Demand that no unit could meet."""
    surplus_kw: Floats
    hit: Flags
    relief_kw: float
    """The mean by which the load fell with frequency and voltage."""
