"""A case's result, and which of its columns only some studies fill."""

from dataclasses import dataclass, fields
from typing import Any

DAYS_A_WEEK = 7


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
    shed_hours: float = 0.0
    longest_shed_hours: float = 0.0
    reserve_kw: float = 0.0
    reserve_max_kw: float = 0.0
    lhp_max_power: float = 0.0
    lhp_min_power: float = 0.0
    lhp_battery_empty: float = 0.0
    lhp_battery_full: float = 0.0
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
    by_week: list[dict[str, Any]] | None = None
    """Of a screened case, or one of over a week: each week's `days`, `start` state and results."""
    by_day: dict[str, list[float]] | None = None
    """Of the same cases: a few results and the batteries' state of charge, with a value for each day."""


SCORE_COLUMNS = tuple(field.name for field in fields(Score) if not field.name.startswith("by_"))
CAUSE_COLUMNS = tuple(name for name in SCORE_COLUMNS if name.startswith("lhp_"))
"""The parts of `lhp`."""
MEAN_COLUMNS = ("lhp", *CAUSE_COLUMNS, "reserve_kw")
"""Means over a case's time, which do not grow with its length."""
PEAK_COLUMNS = ("peak_kw", "reserve_max_kw", "longest_shed_hours")
"""A case's highest values, which do not add up over days."""
OPTIONAL_COLUMNS = tuple(one.name for one in fields(Score) if one.default is None and one.name in SCORE_COLUMNS)
"""The groups below."""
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
