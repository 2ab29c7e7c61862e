"""A study's series in kW and degrees Celsius. Each file is read once, however many designs use it."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from models.arrays import Floats
from models.signals.wind import output_per_unit, speed_at_hub
from sweep.errors import InputError
from sweep.inputs.builtin import builtin_series
from sweep.inputs.days import Day
from sweep.inputs.series import SECONDS_A_DAY, Series
from sweep.inputs.sources import PER_UNIT, LoadInput, SolarInput, Source, TemperatureSource, WindInput
from sweep.inputs.table import read_column

Input = LoadInput | SolarInput | WindInput | TemperatureSource

_FACTORS = PER_UNIT | {"W": 1e-3, "MW": 1e3, "km/h": 1 / 3.6, "degF": 5 / 9}
_ZEROS = {"degF": 32.0, "K": 273.15}
_PLAUSIBLE_DEGC = (-90, 60)
_MOST_PER_UNIT = 1.5


class Library:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._read_column = lru_cache(maxsize=None)(read_column)
        self.series = lru_cache(maxsize=16)(self._series)
        self.window = lru_cache(maxsize=4096)(self._window)

    def _window(self, spec: Input | None, day: Day, days: int, steps: int, step_min: int) -> Floats:
        return np.zeros(steps) if spec is None else self.series(spec).window(day, days, steps, 60 * step_min)

    def _series(self, spec: Input) -> Series:
        if isinstance(spec, TemperatureSource):
            return _within(self._read(spec), *_PLAUSIBLE_DEGC, "degC")
        if isinstance(spec, LoadInput):
            series = _within(self._read(spec.profile), 0, np.inf, "kW")
            peak_kw = series.values.max()
            to_peak = 1 if spec.profile.peak_kw is None or peak_kw == 0 else spec.profile.peak_kw / peak_kw
            return series.with_values(series.values * to_peak * spec.scale)
        if isinstance(spec, WindInput) and spec.speed is not None:
            series = _within(self._read(spec.speed), 0, 115, "m/s")
            height_m = spec.speed.height_m
            speed_m_s = speed_at_hub(series.values, height_m, spec.hub_height_m or height_m, spec.shear_exponent)
            output = output_per_unit(speed_m_s, spec.cut_in_m_s, spec.rated_m_s, spec.cut_out_m_s)
            return series.with_values(output * (spec.capacity_kw or 0))
        assert spec.profile is not None
        series = self._read(spec.profile)
        if spec.profile.per_unit:
            output = np.minimum(_within(series, 0, _MOST_PER_UNIT, "kW/kWp").values, 1)
            return series.with_values(output * (spec.capacity_kw or 0))
        if spec.capacity_kw == 0:
            return series.with_values(np.zeros_like(series.values))
        if spec.capacity_kw is not None and series.values.max() > spec.capacity_kw:
            raise InputError(
                f"{series.origin}: peaks at {series.values.max():g} kW, above capacity_kw ({spec.capacity_kw:g}). "
                "Raise the capacity or, for output that scales with it, give the series in kW/kWp."
            )
        return _within(series, 0, np.inf, "kW")

    def _read(self, source: Source) -> Series:
        if source.builtin is not None:
            return builtin_series(source.builtin)
        if source.values is not None:
            step_s = 60 * source.step_min if source.step_min else 3600 if len(source.values) > 1 else SECONDS_A_DAY
            series = Series(np.array(source.values, dtype=float), step_s, "values in the study")
        else:
            assert source.file is not None and source.column is not None
            series = self._read_column(self._folder / source.file, source.column, source.time_column, source.decimal)
        unit = source.unit or ""
        return series.with_values((series.values - _ZEROS.get(unit, 0)) * _FACTORS.get(unit, 1))


def _within(series: Series, low: float, high: float, unit: str) -> Series:
    outside = np.flatnonzero((series.values < low) | (series.values > high))
    if len(outside):
        k = int(outside[0])
        allowed = f"at least {low:g}" if np.isinf(high) else f"from {low:g} to {high:g}"
        raise InputError(
            f"{series.origin}: value {k + 1} is {series.values[k]:g} {unit}, but must be {allowed}. "
            "Check the `unit`, and replace any codes for missing values."
        )
    return series
