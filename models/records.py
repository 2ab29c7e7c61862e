"""The values that pass between the forecaster, the EMS and the plant at each step, and their sum.

Arrays over units follow the order of `Site.fleet` and `Site.bank`.
"""

from dataclasses import dataclass, fields

from models.arrays import Flags, Floats


@dataclass(frozen=True)
class State:
    """All that one step leaves to the next."""

    generator_on: Flags
    generator_locked_min: Floats
    """Time until each unit may switch again."""
    generator_setpoint_kw: Floats
    """NaN before the first step."""
    battery_kwh: Floats
    """Energy above the lowest state of charge, by battery and ageing segment, shallowest first."""
    ets_kwh: float


@dataclass(frozen=True)
class Forecast:
    """Expected means for each step of the horizon. The first step's are the true ones."""

    load_kw: Floats
    """All demand but the ETS units'."""
    wind_kw: Floats
    solar_kw: Floats
    ets_heat_kw: Floats
    """Heat needed by the homes that have a unit."""


@dataclass(frozen=True)
class Seconds:
    """What is really demanded and available in each second of one step."""

    load_kw: Floats
    wind_kw: Floats
    solar_kw: Floats
    ets_heat_kw: float


@dataclass(frozen=True)
class Dispatch:
    """The EMS's orders for one step."""

    generator_on: Flags
    generator_kw: Floats
    battery_kw: Floats
    """Positive for discharge."""
    wind_kw: float
    solar_kw: float
    ets_kw: float
    shed_kw: float
    dump_kw: float
    regulation_up_kw: Floats
    """Held by each generator, then each battery."""
    regulation_down_kw: Floats
    reserve_shortfall_kw: float


@dataclass(frozen=True)
class Score:
    """Totals over all of a case's days. Each field is a column of the results table."""

    cost_total: float
    cost_fuel: float
    cost_start_stop: float
    cost_degradation: float
    cost_shed: float
    cost_curtailment: float
    cost_stored_energy: float
    lhp: float
    load_kwh: float
    generator_kwh: float
    renewable_kwh: float
    wind_kwh: float
    solar_kwh: float
    curtailed_kwh: float
    emergency_curtailed_kwh: float
    shed_kwh: float
    emergency_shed_kwh: float
    dumped_kwh: float
    battery_charge_kwh: float
    battery_discharge_kwh: float
    ets_charge_kwh: float
    ets_heat_kwh: float
    reserve_shortfall_kwh: float
    generator_hours: float
    starts: int
    fallbacks: int
    by_unit: dict[str, float]
    """What wears each unit out: `generators.NAME.hours` and `batteries.NAME.life_used`."""


SCORE_COLUMNS = tuple(field.name for field in fields(Score) if field.type in (int, float))
