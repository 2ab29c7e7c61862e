"""The values that pass between the forecaster, the EMS and the plant at each step.

Arrays over units follow the order of `Site.fleet` and `Site.bank`. What compiled loops take is a named tuple.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from models.arrays import Flags, Floats, compiled


class State(NamedTuple):
    """All that one step leaves to the next."""

    generator_on: Flags
    generator_locked_min: Floats
    """Time until each unit may switch again."""
    generator_setpoint_kw: Floats
    """NaN before the first step."""
    battery_kwh: Floats
    """Energy above the lowest state of charge, by battery and ageing segment, shallowest first."""
    ets_kwh: float
    tcl_kwh: float
    """Electricity that the controlled homes have drawn ahead of their need, and not yet lost."""
    tie_kw: float = 0.0
    """The last step's mean import."""
    shift_owed_kwh: float = 0.0
    """Shiftable load that is still to be made up. Negative if it was brought forward."""
    smart_owed_kwh: float = 0.0
    """What the cap has put off in the smart homes."""

    def to_json(self) -> dict[str, Any]:
        """The state as plain lists and numbers, with None for a set-point that there is not."""
        plain = {name: np.asarray(value).tolist() for name, value in self._asdict().items()}
        return plain | {
            "generator_setpoint_kw": [None if np.isnan(kw) else kw for kw in plain["generator_setpoint_kw"]]
        }

    @classmethod
    def from_json(cls, plain: dict[str, Any]) -> "State":
        on, locked_min, setpoint_kw, battery_kwh, *others = (plain[name] for name in cls._fields)
        arrays = np.array(on, bool), np.array(locked_min, float), np.array(setpoint_kw, float)
        return cls(*arrays, np.array(battery_kwh, float) if battery_kwh else np.zeros((0, 1)), *map(float, others))


@dataclass(frozen=True)
class Flexibility:
    """The controlled homes' limits, by step. To discharge is to draw less. The energy may go this far either way."""

    discharge_kw: Floats
    charge_kw: Floats
    energy_kwh: Floats


@dataclass(frozen=True)
class Terms:
    """What the grid offers, by step. In an outage both limits are zero."""

    import_kw: Floats
    export_kw: Floats
    import_price: Floats
    export_price: Floats

    @property
    def connected(self) -> Flags:
        return self.import_kw + self.export_kw > 0

    @property
    def planned_export_price(self) -> Floats:
        """No more than the import price, or a linear plan would buy power only to sell it in the same step."""
        return np.where(self.import_kw > 0, np.minimum(self.export_price, self.import_price), self.export_price)


@dataclass(frozen=True)
class Forecast:
    """Expected means for each step of the horizon. The first step's are the true ones."""

    load_kw: Floats
    """All demand but the ETS units'."""
    wind_kw: Floats
    solar_kw: Floats
    ets_heat_kw: Floats
    """Heat needed by the homes that have a unit."""
    tcl: Flexibility | None = None
    tie: Terms | None = None
    smart_kw: Floats | None = None
    """How much more the smart homes would draw than with no cap, by cap and step."""
    minute: int = 0
    """Of the day, now."""


class Conditions(NamedTuple):
    """One step's true means, and the limits that hold in it."""

    load_kw: float
    wind_kw: float
    solar_kw: float
    ets_heat_kw: float = 0.0
    import_kw: float = 0.0
    export_kw: float = 0.0
    import_price: float = 0.0
    tcl_discharge_kw: float = 0.0
    tcl_charge_kw: float = 0.0
    tcl_energy_kwh: float = 0.0
    smart_error_kw: float = 0.0
    """How much more the smart homes draw than was estimated."""


class Seconds(NamedTuple):
    """What is really demanded and available in each second of one step or, in screening, in a few of them."""

    load_kw: Floats
    wind_kw: Floats
    solar_kw: Floats
    means: Conditions


class Day(NamedTuple):
    """The `Seconds` of a day, with a row for each step."""

    load_kw: Floats
    wind_kw: Floats
    solar_kw: Floats
    means: Floats


@compiled
def seconds_of(day: Day, step: int) -> Seconds:
    m = day.means[step]
    means = Conditions(m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9], m[10])
    return Seconds(day.load_kw[step], day.wind_kw[step], day.solar_kw[step], means)


@dataclass(frozen=True)
class Setpoints:
    """The EMS's orders for the network."""

    voltage_pu: float
    """At the source bus."""
    unit_kvar: Floats
    """From each generator, then each battery, then the tie."""
    shortfall_kvar: float
    forced: int = 0
    """Units that run only because the power flow needed them."""


@dataclass(frozen=True)
class Firm:
    """What a firmed site owes in one step."""

    level_kw: float
    """As committed the day before."""
    target_kw: float
    """With the operator's instruction."""
    most_kw: float
    """That it may export."""


class Schedule(NamedTuple):
    """The steps of a plan that are applied, with a row for each. The fields that `Dispatch` has mean the same."""

    generator_on: Flags
    unit_kw: Floats
    """By generator and then battery."""
    wind_share: Floats
    """Of what is available, as is the next."""
    solar_share: Floats
    ets_kw: Floats
    tcl_kw: Floats
    shed_kw: Floats
    dump_kw: Floats
    tie_kw: Floats
    shift_kw: Floats
    smart_kw: Floats
    reserve_shortfall_kw: Floats
    regulation_kw: Floats
    """Upward and downward, by generator, battery, the controlled homes and the tie. So are the next two."""
    kept_kw: Floats
    """How far each is to stay from its limits: all of its reserves, and its derating."""
    backed_kw: Floats
    """The reserve that a store must be able to keep up for a whole EMS step."""
    battery_kwh: Floats
    """At the beginning of each step and at the end of the last, as is the next."""
    ets_kwh: Floats


class Dispatch(NamedTuple):
    """The EMS's orders for one step."""

    generator_on: Flags
    generator_kw: Floats
    battery_kw: Floats
    """Positive for discharge."""
    wind_kw: float
    solar_kw: float
    ets_kw: float
    tcl_kw: float
    """Positive for discharge."""
    shed_kw: float
    dump_kw: float
    regulation_up_kw: Floats
    """Held by each generator, then each battery, then the controlled homes."""
    regulation_down_kw: Floats
    reserve_shortfall_kw: float
    tie_kw: float = 0.0
    """Positive for import."""
    shift_kw: float = 0.0
    """Positive for more load, as is the next."""
    smart_kw: float = 0.0
    reserve_kw: float = 0.0
    """The upward reserve of every kind that is held, with the derating of the units that run."""
    firm: Firm | None = None
    cap_kw: float | None = None
    """For each smart home."""
    setpoints: Setpoints | None = None

    def plain(self) -> "Dispatch":
        """The orders for the plant alone, in the one form for which its loops are compiled."""
        numbers: Any = (np.ascontiguousarray(one, float) if np.ndim(one) else float(one) for one in self[1:-3])
        return Dispatch(np.ascontiguousarray(self.generator_on), *numbers)

    def served_kw(self, load_kw: float) -> float:
        """What these orders leave of a load, besides the storage heaters."""
        return load_kw - self.shed_kw + self.shift_kw + self.smart_kw - self.tcl_kw
