"""A series as it was read, turned into what the model needs: kW, or degrees Celsius."""

from collections.abc import Collection

import numpy as np

from models.arrays import Floats
from models.signals.wind import speed_at_hub
from sweep.errors import InputError
from sweep.inputs import units
from sweep.inputs.air import density_by_day, density_in
from sweep.inputs.files.reading import Reading
from sweep.inputs.plants import HydroInput, LoadInput, PlantInput, SolarInput, WindInput
from sweep.inputs.series import Series, by_blocks
from sweep.inputs.solar import on_tilted_panel, panel_output
from sweep.inputs.sources import OutputSource, PowerSource, SpeedSource

_SMALL_NEGATIVE = 0.05
"""A negative value within this share of the peak is an inverter's own use at night, or a sensor's offset."""
_MOST_PER_UNIT = 1.5
_FASTEST_M_S = 115
_WINDY_M_S = 15
_USUAL_HEIGHT_M = 10
_WATER_KN_PER_M3 = 9.81


def temperature(reading: Reading) -> Series:
    return _within(_in_one_of(reading, units.TEMPERATURE), -90, 60, "degC")


def price(reading: Reading) -> Series:
    return _in_one_of(reading, units.PRICE)


def change(reading: Reading) -> Series:
    return _in_one_of(reading, units.POWER)


def load(spec: LoadInput, reading: Reading) -> Series:
    values = reading.series.values
    if spec.profile.subtract and np.nanmin(values) < -_SMALL_NEGATIVE * np.nanmax(values):
        raise InputError(
            f"{reading.series.origin}: is below zero at {reading.series.when(int(np.nanargmin(values)))}, which a "
            "load cannot be. If the site exports, add the column of its own generation to `column`."
        )
    series = (
        _shaped(spec.profile, reading)
        if spec.profile.is_shape
        else _power(_in_one_of(reading, units.POWER | units.ENERGY))
    )
    return series if spec.scale == 1 else series.with_values(series.values * spec.scale)


def _height_m(source: SpeedSource, reading: Reading) -> float:
    return source.height_m or reading.facts.height_m or _USUAL_HEIGHT_M


def hub_speed_m_s(spec: WindInput, source: SpeedSource, reading: Reading, block: slice) -> Floats:
    height_m = _height_m(source, reading)
    return speed_at_hub(reading.series.values[block], height_m, spec.hub_height_m or height_m, spec.shear_exponent)


def wind_from_speed(spec: WindInput, source: SpeedSource, reading: Reading, air: Series | None) -> Series:
    """A wind plant's available power. `air` is the series of its `temperature`."""
    series = _within(_in_one_of(reading, units.SPEED), 0, _FASTEST_M_S, "m/s")
    stated_m, height_m, by_day = reading.facts.height_m, _height_m(source, reading), density_by_day(spec, air)

    def output_kw(block: slice) -> Floats:
        speed_m_s = hub_speed_m_s(spec, source, reading, block)
        output = spec.share_of_peak(speed_m_s, None if by_day is None else density_in(block, series, by_day))
        return np.where(np.isnan(speed_m_s), np.nan, output * spec.most_kw)

    if spec.has_turbines:
        what = f"{spec.model or 'turbines'} of {spec.turbine_kw:g} kW"
        series = series.described(f"{what}, with hubs at {spec.hub_height_m or height_m:g} m")
    if by_day is not None:
        series = series.described(f"in air of {by_day.mean():.3f} kg/m3 on average")
    mean_m_s = np.nanmean(series.values)
    notes = [f"The mean speed is {mean_m_s:.0f} m/s, which is a gale. Is it in km/h?"] if mean_m_s > _WINDY_M_S else []
    if source.file or source.start:
        series = series.described(f"measured at {height_m:g} m")
        if not (source.height_m or stated_m):
            taken = f"to be {height_m:g} m" if spec.hub_height_m else "to be the hub's"
            notes.append(f"The speed's height is not stated, and was taken {taken}. `height_m` says otherwise.")
        elif stated_m and abs(stated_m - height_m) > 0.5:
            notes.append(
                f"The file puts the speed at {stated_m:g} m, but `height_m` at {height_m:g} m, which was used."
            )
        elif not spec.hub_height_m and height_m <= _USUAL_HEIGHT_M:
            notes.append(
                f"The hub was taken to be at the speed's height, {height_m:g} m. `hub_height_m` says otherwise."
            )
    return series.with_values(by_blocks(len(series.values), output_kw), *notes)


def hydro_from_flow(spec: HydroInput, reading: Reading) -> Series:
    series = _within(_in_one_of(reading, units.FLOW), 0, np.inf, "m3/s")
    usable_m3_s = np.maximum(series.values - spec.residual_flow_m3_s, 0)
    power_kw = _WATER_KN_PER_M3 * (spec.head_m or 0) * spec.efficiency * usable_m3_s
    is_too_low = power_kw < spec.min_flow_fraction * spec.most_kw
    return series.with_values(np.where(is_too_low, 0, np.minimum(power_kw, spec.most_kw)))


def scaled_like(shape: PowerSource, actual: Reading, forecast: Reading) -> PowerSource:
    """The source of a forecast of a shape, scaled by the same factor as the shape and not to the same size."""
    factor = np.nanmax(_shaped(shape, actual).values) / np.nanmax(actual.series.values)
    return shape.model_copy(update={"peak_kw": float(factor * np.nanmax(forecast.series.values)), "annual_kwh": None})


def output(spec: PlantInput, profile: OutputSource, reading: Reading) -> Series:
    light = units.IRRADIANCE | units.IRRADIATION if isinstance(spec, SolarInput) else {}
    if profile.is_shape:
        return _capped(_shaped(profile, reading), spec)
    series = _power(_in_one_of(reading, units.POWER | units.ENERGY | units.PER_UNIT | light))
    if isinstance(spec, SolarInput) and reading.unit in light:
        series = _from_irradiance(spec, _within(series, 0, 2, "kW/m2"), reading)
    elif isinstance(spec, SolarInput) and spec.tilt_deg is not None:
        raise InputError(f"{series.origin}: is output, not irradiance, so tilt_deg would change nothing. Remove it.")
    elif profile.system_kw:
        series = series.with_values(series.values / profile.system_kw)
    elif reading.unit not in units.PER_UNIT:
        if (size_kw := reading.facts.system_kw) and spec.capacity_kw not in (None, size_kw):
            note = (
                f"The file is for a plant of {size_kw:g} kW. To scale it to capacity_kw, set `system_kw: {size_kw:g}`."
            )
            series = series.with_values(series.values, note)
        return _capped(series, spec)
    if spec.capacity_kw is None:
        raise InputError(f"{series.origin}: gives output for each kW of capacity. Add capacity_kw.")
    return series.with_values(np.minimum(_within(series, 0, _MOST_PER_UNIT, "kW/kWp").values, 1) * spec.capacity_kw)


def place_of(spec: SolarInput, reading: Reading) -> tuple[float | None, float | None]:
    """The panels' latitude and longitude: as the study gives them, or else as their file does."""
    latitude, longitude = reading.facts.location or (None, None)
    return latitude if spec.latitude is None else spec.latitude, longitude if spec.longitude is None else spec.longitude


def _from_irradiance(spec: SolarInput, series: Series, reading: Reading) -> Series:
    if spec.tilt_deg is None:
        series = series.with_values(
            series.values,
            "Irradiance was taken as falling on the panels. If it is horizontal and they are not, set `tilt_deg`.",
        )
    else:
        latitude, longitude = place_of(spec, reading)
        if latitude is None or longitude is None:
            raise InputError(
                f"{series.origin}: does not say where it is, which the tilt needs. Add latitude and longitude."
            )
        azimuth_deg = spec.azimuth_deg if spec.azimuth_deg is not None else 180 * (latitude >= 0)
        series = on_tilted_panel(series, latitude, longitude, spec.tilt_deg, azimuth_deg)
        series = series.described(f"at latitude {latitude:g}, longitude {longitude:g}")
        if not reading.facts.is_horizontal:
            note = "This is not global horizontal irradiance, as `tilt_deg` takes it to be. Check the `column`."
            series = series.with_values(series.values, f"{note} If it is on the panels already, remove `tilt_deg`.")

    def per_unit(block: slice) -> Floats:
        return panel_output(1000 * series.values[block], spec.air_degc, 1.0, spec.losses)

    return series.with_values(by_blocks(len(series.values), per_unit))


def _in_one_of(reading: Reading, allowed: Collection[str]) -> Series:
    if reading.unit not in allowed:
        stated = (
            f"is in {reading.unit}, which is not what is needed here" if reading.unit else "does not state its unit"
        )
        fix = "Check the `column`" if reading.unit else f"Set `unit` to one of {', '.join(allowed)}"
        raise InputError(f"{reading.series.origin}: {stated}. {fix}.")
    return reading.series


def _power(series: Series) -> Series:
    values = series.values
    small = (values < 0) & (values >= -_SMALL_NEGATIVE * np.nanmax(values))
    if small.any():
        series = series.with_values(
            np.where(small, 0, values), f"Small negative values taken as zero: {small.sum():,}."
        )
    return _within(series, 0, np.inf, "kW")


def _shaped(source: PowerSource, reading: Reading) -> Series:
    series = _power(reading.series)
    if not np.nanmax(series.values):
        raise InputError(f"{series.origin}: is all zero, and cannot be scaled. Check the `column`.")
    if source.peak_kw is not None:
        return series.with_values(series.values * (source.peak_kw / np.nanmax(series.values)))
    return series.with_values(series.values * ((source.annual_kwh or 0) / 8760 / np.nanmean(series.values)))


def _capped(series: Series, spec: PlantInput) -> Series:
    peak_kw, capacity_kw = np.nanmax(series.values), spec.capacity_kw
    if capacity_kw is None or peak_kw <= capacity_kw:
        return series
    is_a_river = isinstance(spec, HydroInput)  # It may well offer more than the turbine can take.
    if capacity_kw and peak_kw > 1.25 * capacity_kw and not is_a_river:
        raise InputError(
            f"{series.origin}: peaks at {peak_kw:g} kW, above capacity_kw ({capacity_kw:g}). Check the `unit`, "
            "or set `system_kw` for output that scales with the capacity."
        )
    notes = [f"Output of up to {peak_kw:g} kW was cut to the capacity."] if capacity_kw else []
    return series.with_values(np.minimum(series.values, capacity_kw), *notes)


def _within(series: Series, low: float, high: float, unit: str) -> Series:
    outside = np.flatnonzero((series.values < low) | (series.values > high))
    if len(outside):
        k = int(outside[0])
        allowed = f"at least {low:g}" if np.isinf(high) else f"from {low:g} to {high:g}"
        which = f"value {k + 1}" if series.start_s is None else f"the value at {series.when(k)}"
        raise InputError(
            f"{series.origin}: {which} is {series.values[k]:g} {unit}, but must be {allowed}. "
            "Check the `column` and the `unit`. If such values are faults, `missing`, `valid_min` or `valid_max` "
            "takes them as missing."
        )
    return series
