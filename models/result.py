"""A case's result, and which of its columns only some studies fill."""

from dataclasses import MISSING, dataclass, field, fields, make_dataclass
from typing import TYPE_CHECKING, Any

from models.assets.registry import ASSETS

DAYS_A_WEEK = 7
ASSET_COLUMNS = tuple(column for asset in ASSETS for column in asset.columns)
_TYPES = {"total": (float, 0.0), "count": (int, 0), "worst": (float | None, None)}
"""The type and the default of each kind of an asset's column."""


@dataclass(frozen=True)
class _SiteColumns:
    """The result columns that belong to the whole site, and to no one asset."""

    cost_total: float
    cost_fuel: float
    cost_degradation: float
    cost_shed: float
    cost_curtailment: float
    cost_stored_energy: float
    lhp: float
    load_kwh: float
    curtailed_kwh: float
    emergency_curtailed_kwh: float
    shed_kwh: float
    emergency_shed_kwh: float
    dumped_kwh: float
    reserve_shortfall_kwh: float
    fallbacks: int
    by_unit: dict[str, float]
    """What wears each part out, such as `generators.NAME.hours` and `batteries.NAME.life_used`."""
    cost_reserve: float = 0.0
    emissions_t: float = 0.0
    peak_kw: float = 0.0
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
    trips: float | None = None
    failed_starts: float | None = None
    dark_hours: float | None = None
    failure_shed_kwh: float | None = None
    failure_shed_hours: float | None = None
    expected_interruptions: float | None = None
    expected_outage_hours: float | None = None
    expected_outage_kwh: float | None = None
    expected_outage_cost: float | None = None
    expected_trip_interruptions: float | None = None
    expected_trip_minutes: float | None = None
    expected_trip_kwh: float | None = None
    by_week: list[dict[str, Any]] | None = None
    """Each week's `days`, `start` state and results, if the case is screened or lasts over a week."""
    by_day: dict[str, list[float]] | None = None
    """A few results and the state of charge for each day, if the case is screened or lasts over a week."""


def _all_columns() -> list[Any]:
    """List the site's columns with each asset's in its place, as `make_dataclass` takes them."""
    found: list[Any] = []
    for own in fields(_SiteColumns):
        for column in (one for one in ASSET_COLUMNS if one.before == own.name):
            kind, default = _TYPES[column.kind]
            found.append((column.name, kind, field(default=default)))
        found.append((own.name, own.type, field() if own.default is MISSING else field(default=own.default)))
    return found


if TYPE_CHECKING:
    _Columns = _SiteColumns
else:
    _Columns = make_dataclass("_Columns", _all_columns(), frozen=True, kw_only=True)


class Score(_Columns):
    """Totals over all of a case's days. Each field is a column of the results table: the site's, or an asset's."""


SCORE_COLUMNS = tuple(one.name for one in fields(Score) if not one.name.startswith("by_"))
CAUSE_COLUMNS = tuple(name for name in SCORE_COLUMNS if name.startswith("lhp_"))
"""The columns that split `lhp` by cause."""
MEAN_COLUMNS = ("lhp", *CAUSE_COLUMNS, "reserve_kw")
"""The columns that are means over a case's time, which do not grow with its length."""
PEAK_COLUMNS = ("peak_kw", "reserve_max_kw", "longest_shed_hours")
"""The columns that are a case's highest values, which do not add up over days."""
_SIGNED = ("cost_total", "cost_stored_energy", "cost_realised")
SIGNED_COLUMNS = (*_SIGNED, *(one.name for one in ASSET_COLUMNS if one.signed))
"""The columns that may be negative."""
OPTIONAL_COLUMNS = tuple(one.name for one in fields(Score) if one.default is None and one.name in SCORE_COLUMNS)
"""The columns that only some studies fill, and that are empty in the others."""
REPLAY_COLUMNS = ("cost_realised", "shed_realised_kwh")
"""The columns that are empty unless the model is `day_ahead`."""
FIRMING_COLUMNS = ("committed_kwh", "commitment_shortfall_kwh", "level_changes")
"""The columns that are empty unless the model is `firming`."""
NETWORK_COLUMNS = SCORE_COLUMNS[SCORE_COLUMNS.index("losses_kwh") : SCORE_COLUMNS.index("forced_commitments") + 1]
"""The columns that are empty unless the EMS has a network."""
OUTAGE_COLUMNS = ("trips", "failed_starts", "dark_hours")
"""The columns that are empty unless something can be out of service."""
FAILURE_COLUMNS = tuple(name for name in SCORE_COLUMNS if name.startswith(("failure_", "expected_")))
"""The columns that are empty unless something can fail at random."""
TRANSIENT_COLUMNS = tuple(one.name for one in fields(_SiteColumns) if one.name.endswith("_s") or "_hz" in one.name)
"""The columns that are empty unless the plant is the transient one."""
