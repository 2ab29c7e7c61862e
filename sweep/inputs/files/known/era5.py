"""ERA5 and ERA5-Land in NetCDF, as the Climate Data Store sends them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from models.arrays import Floats, Ints
from sweep.errors import InputError
from sweep.inputs import units
from sweep.inputs.files.facts import Facts, height_in
from sweep.inputs.files.preamble import number
from sweep.inputs.files.spec import FileSpec
from sweep.inputs.files.table import Table
from sweep.inputs.files.typed import typed_table
from sweep.inputs.series import SECONDS_A_DAY

PLACE_KEYS = ("latitude", "longitude")
_ACCUMULATED = ("ssrd", "fdir", "ssr", "ssrdc", "tisr")
"""The variables that are the sunshine of the hour before their time, in J/m2."""
_NOISE_J_M2 = 3600
"""Packed values are off by up to about a watt."""
_FARTHEST_DEG = 0.5


def era5_table(path: Path, spec: FileSpec) -> Table:
    """A column for each variable at one point of the grid, and a wind speed for each height with both components."""
    try:
        import netCDF4
    except ImportError:
        raise InputError(f"{path}: is NetCDF, which needs an extra: pip install 'microgrid-sweep[netcdf]'.") from None
    try:
        with netCDF4.Dataset(path.resolve()) as file:
            clock = file.variables["valid_time" if "valid_time" in file.variables else "time"]
            moments = netCDF4.num2date(
                clock[:], clock.units, only_use_cftime_datetimes=False, only_use_python_datetimes=True
            )
            time_s = np.array(moments, dtype="datetime64[s]").astype(np.int64)
            point, location = _point(path, file, spec)
            variables = {
                name: one
                for name, one in file.variables.items()
                if clock.dimensions[0] in one.dimensions and one is not clock and hasattr(one, "units")
            }
            columns = {name: _at(one, clock.dimensions[0], point) for name, one in variables.items()}
            stated = {name: unit for name, one in variables.items() if (unit := units.named(one.units))}
    except InputError:
        raise
    except (OSError, KeyError, ValueError, IndexError, AttributeError, RuntimeError) as error:
        raise InputError(
            f"{path}: is not ERA5 NetCDF with times, a latitude and a longitude ({error}). Export it as CSV."
        ) from None
    for name in set(_ACCUMULATED) & set(columns):
        columns[name], stated[name] = _hourly(time_s, columns[name]).clip(0) / 3600, "W/m2"
    for height_m in (10, 100):
        if {f"u{height_m}", f"v{height_m}"} <= set(columns):
            name = f"wind_speed_{height_m}m"
            columns[name], stated[name] = np.hypot(columns.pop(f"u{height_m}"), columns.pop(f"v{height_m}")), "m/s"
    stamps = np.datetime_as_string(time_s.astype("datetime64[s]"), timezone="UTC").tolist()
    table = typed_table(path, "NetCDF", pa.table({"time": stamps} | columns), stated)

    def facts(column: int) -> Facts:
        name = table.names[column]
        return Facts(
            source="ERA5",
            location=location,
            height_m=height_in(name),
            label="end" if name in _ACCUMULATED else "start",
            is_horizontal=name == "ssrd",
        )

    return replace(table, own_facts=facts, row_name="time", applied_filters=PLACE_KEYS)


def _point(path: Path, file: Any, spec: FileSpec) -> tuple[dict[str, int], tuple[float, float]]:
    """The point of the grid that is nearest to the one in `where`: its index in each dimension, and its place."""
    axes = {name: np.ravel(file.variables[name][:]).astype(float) for name in PLACE_KEYS}
    axes["longitude"] = (axes["longitude"] + 180) % 360 - 180
    wanted, point = {name.casefold(): number(text) for name, text in spec.where}, {}
    for name, axis in axes.items():
        given = wanted.get(name)
        away_deg = np.abs((axis - (axis[0] if given is None else given) + 180) % 360 - 180)
        if (given is None and len(axis) > 1) or away_deg.min() > _FARTHEST_DEG:
            spans = " and ".join(f"{key}s {values.min():g} to {values.max():g}" for key, values in axes.items())
            example = ", ".join(f"{key}: {values[len(values) // 2]:g}" for key, values in axes.items())
            raise InputError(f"{path}: covers {spans}. Give a place in it, as in `where: {{{example}}}`.")
        point[name] = int(np.argmin(away_deg))
    return point, (float(axes["latitude"][point["latitude"]]), float(axes["longitude"][point["longitude"]]))


def _at(variable: Any, time: str, point: dict[str, int]) -> Floats:
    """A variable's values at a point. Final and preliminary data lie side by side, and fill each other's gaps."""
    kept = [name for name in variable.dimensions if name not in point]
    values = np.ma.filled(
        variable[tuple(point.get(name, slice(None)) for name in variable.dimensions)].astype(float), np.nan
    )
    versions = np.moveaxis(values, kept.index(time), 0).reshape(values.shape[kept.index(time)], -1)
    if versions.shape[1] > 1 and set(kept) != {time, "expver"}:
        raise ValueError(f"{variable.name} has several levels or members")
    return np.asarray(np.fmax.reduce(versions, axis=1))


def _hourly(time_s: Ints, energy_j_m2: Floats) -> Floats:
    """Each hour's energy. ERA5-Land's runs on from midnight UTC, which shows in its never falling within a day."""
    gained = np.diff(energy_j_m2, prepend=np.nan)
    follows = np.diff(time_s, prepend=0) == 3600
    is_first = time_s % SECONDS_A_DAY == 3600
    if (gained[~is_first & (np.diff((time_s - 1) // SECONDS_A_DAY, prepend=0) == 0)] < -_NOISE_J_M2).any():
        return energy_j_m2
    return np.where(is_first, energy_j_m2, np.where(follows, gained, np.nan))
