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
    tcl_kwh: float
    """Electricity that the controlled homes have drawn ahead of their need, and not yet lost."""
    tie_kw: float = 0.0
    """The last step's mean import."""
    shift_owed_kwh: float = 0.0
    """Shiftable load that is still to be made up. Negative if it was brought forward."""
    smart_owed_kwh: float = 0.0
    """What the cap has put off in the smart homes."""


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


@dataclass(frozen=True)
class Seconds:
    """What is really demanded and available in each second of one step."""

    load_kw: Floats
    wind_kw: Floats
    solar_kw: Floats
    ets_heat_kw: float
    tcl: Flexibility | None
    tie: Terms | None = None
    smart_error_kw: float = 0.0
    """How much more the smart homes draw than was estimated."""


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
    firm: Firm | None = None
    shift_kw: float = 0.0
    """Positive for more load, as is the next."""
    smart_kw: float = 0.0
    cap_kw: float | None = None
    """For each smart home."""
    setpoints: Setpoints | None = None

    def served_kw(self, load_kw: float) -> float:
        """What these orders leave of a load, besides the storage heaters."""
        return load_kw - self.shed_kw + self.shift_kw + self.smart_kw - self.tcl_kw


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
    tcl_kwh: float
    reserve_shortfall_kwh: float
    generator_hours: float
    starts: int
    fallbacks: int
    by_unit: dict[str, float]
    """What wears each unit out: `generators.NAME.hours` and `batteries.NAME.life_used`."""
    cost_grid: float = 0.0
    cost_reserve: float = 0.0
    import_kwh: float = 0.0
    export_kwh: float = 0.0
    emissions_t: float = 0.0
    peak_kw: float = 0.0
    shifted_kwh: float = 0.0
    deferred_kwh: float = 0.0
    cost_realised: float | None = None
    shed_realised_kwh: float | None = None
    committed_kwh: float | None = None
    commitment_shortfall_kwh: float | None = None
    level_changes: float | None = None
    losses_kwh: float | None = None
    voltage_min_pu: float | None = None
    voltage_max_pu: float | None = None
    line_loading_max: float | None = None
    active_error_max: float | None = None
    reactive_error_max: float | None = None
    reactive_shortfall_kvarh: float | None = None
    forced_commitments: float | None = None
    frequency_outside_s: float | None = None
    rocof_outside_s: float | None = None
    noncompliance_s: float | None = None
    unstable_s: float | None = None
    frequency_min_hz: float | None = None
    frequency_max_hz: float | None = None
    rocof_max_hz_per_s: float | None = None
    frequency_estimate_error_hz: float | None = None
    tcl_tracking_error_kw: float | None = None
    tcl_outside_deadband_degc: float | None = None


SCORE_COLUMNS = tuple(field.name for field in fields(Score) if field.name != "by_unit")
TRACKING_COLUMNS = ("tcl_tracking_error_kw", "tcl_outside_deadband_degc")
"""Empty unless the homes are tracked."""
REPLAY_COLUMNS = ("cost_realised", "shed_realised_kwh")
"""Empty unless the model is `day_ahead`."""
FIRMING_COLUMNS = ("committed_kwh", "commitment_shortfall_kwh", "level_changes")
"""Empty unless the model is `firming`."""
NETWORK_COLUMNS = SCORE_COLUMNS[SCORE_COLUMNS.index("losses_kwh") : SCORE_COLUMNS.index("forced_commitments") + 1]
"""Empty unless the EMS has a network."""
TRANSIENT_COLUMNS = tuple(name for name in SCORE_COLUMNS if name.endswith("_s") or "_hz" in name)
"""Empty unless the plant is the transient one."""
