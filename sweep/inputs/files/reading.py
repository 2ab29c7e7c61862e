"""The whole way from a study's description of a file to a clean series."""

import glob
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sweep.errors import InputError
from sweep.inputs import units
from sweep.inputs.files import cleaning
from sweep.inputs.files.formats import open_table
from sweep.inputs.files.records import Records, read_records
from sweep.inputs.files.regular import with_times, without_times
from sweep.inputs.files.spec import FileSpec
from sweep.inputs.files.table import Table
from sweep.inputs.series import Series

_USUAL_UNITS = {"t2m": "degC", "ws10m": "m/s", "ws50m": "m/s", "g(h)": "W/m2", "g(i)": "W/m2"}
"""The units of PVGIS's and NASA POWER's columns, which state theirs only in notes."""


@dataclass(frozen=True)
class Reading:
    """A series as it was read, with the unit and the place that its source states."""

    series: Series
    """The values, in the standard unit of their kind if `unit` is known."""
    unit: str | None
    location: tuple[float, float] | None
    """Latitude and longitude, where the file gives them."""


def read_file(folder: Path, spec: FileSpec) -> Reading:
    files = [
        read_records(open_table(path, spec), spec) for name in spec.file or () for path in matching_paths(folder, name)
    ]
    first = files[0]
    others = f" and {len(files) - 1} more" if len(files) > 1 else ""
    origin = f"{first.table.path}{others} ({first.table.form}; {first.how})"
    notes = [note for records in files for note in records.notes]
    for k, records in enumerate(files):
        if (records.unit, records.stamps is None) != (first.unit, first.stamps is None):
            raise InputError(
                f"{records.table.path}: its unit or times are not like those of {first.table.path}. Convert one."
            )
        values, coded = cleaning.without_codes(records.values, spec)
        files[k], notes = replace(records, values=values), notes + coded
    stated = first.unit or _USUAL_UNITS.get((spec.column or "").casefold())
    if spec.unit in units.PRICE and stated in units.ENERGY:  # A header such as `price_mwh`.
        stated = None
    unit = spec.unit or stated
    amounts = unit is not None and units.is_amount(unit)
    if spec.cumulative and unit and not amounts:
        raise InputError(f"{origin}: a running total is energy, not {unit}. Give a `unit` such as kWh.")
    cumulative = spec.cumulative if spec.cumulative is not None else amounts and _is_running_total(first)

    if first.stamps is None:
        series = without_times(np.concatenate([records.values for records in files]), spec, origin)
    else:
        stamps = [records.stamps for records in files if records.stamps]
        series = with_times(files, stamps, spec.model_copy(update={"cumulative": cumulative}), origin, amounts=amounts)
    if np.count_nonzero(~np.isnan(series.values)) < 2:
        raise InputError(f"{origin}: has fewer than two values that are not missing. Check the `column`.")
    if unit and stated and not units.agree(unit, stated, series.step_s):
        raise InputError(f"{origin}: the file says {stated}, but `unit` says {unit}. Correct one, or remove `unit`.")
    series = replace(series, notes=(*notes, *series.notes))
    if cumulative:
        series = cleaning.from_running_total(series, spec)
    if spec.spikes == "remove" and unit not in units.TEMPERATURE:
        series = cleaning.without_spikes(series)
    series = cleaning.with_gaps_filled(series, spec)
    if unit:
        series = replace(
            series.with_values(units.standard(series.values, unit, series.step_s)), origin=f"{origin[:-1]}; in {unit})"
        )
    return Reading(series, unit, _location(first.table))


def _is_running_total(records: Records) -> bool:
    stamps = records.stamps
    order = slice(None) if stamps is None else np.lexsort((stamps.clock_s, stamps.day))
    return cleaning.looks_cumulative(records.values[order])


def matching_paths(folder: Path, name: str) -> list[Path]:
    """The file of that name, or those that match it as a pattern. If there are none, the path that is missing."""
    path = folder / name if (folder / name).exists() else folder / name.replace("\\", "/")
    found = [] if path.exists() else sorted(glob.glob(name.replace("\\", "/"), root_dir=folder))  # noqa: PTH207
    return [folder / match for match in found] or [path]


def _location(table: Table) -> tuple[float, float] | None:
    text = "\n".join(" ".join(row) for row in table.preamble)
    north = re.search(r"(?im)\blat(?:itude)?\b[^\d\n,-]*(-?\d+\.?\d*)", text)
    east = re.search(r"(?im)\b(?:lon|long|longitude)\b([^\d\n,-]*)(-?\d+\.?\d*)", text)
    if not north or not east:
        return None
    return float(north[1]), float(east[2]) * (-1 if "deg W" in east[1] else 1)
