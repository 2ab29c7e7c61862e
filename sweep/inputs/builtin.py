"""A typical year for the built-in sites: real weather, and a synthetic load.

The weather is NREL's TMY3 for Sand Point, Alaska, as shipped with pvlib.
"""

from functools import cache
from importlib.resources import as_file, files
from typing import Any

import numpy as np

from models.arrays import Floats
from sweep.inputs.series import Series
from sweep.inputs.solar import panel_output

_HOURLY_SHAPE = (
    *(0.58, 0.53, 0.50, 0.49, 0.50, 0.54, 0.63, 0.73, 0.79, 0.81, 0.82, 0.84),
    *(0.85, 0.83, 0.81, 0.82, 0.87, 0.95, 1.00, 0.98, 0.92, 0.84, 0.74, 0.65),
)
"""An invented village day, with a night trough, a midday shoulder and an evening peak."""


@cache
def _sand_point() -> tuple[Any, dict[str, Any]]:
    from pvlib.iotools import read_tmy3

    with as_file(files("pvlib") / "data" / "703165TY.csv") as path:
        weather, place = read_tmy3(path, coerce_year=2001, map_variables=True)
    return weather, place


def _temperature_degc() -> Floats:
    return np.asarray(_sand_point()[0]["temp_air"], dtype=float)


def _wind_speed_m_s() -> Floats:
    return np.asarray(_sand_point()[0]["wind_speed"], dtype=float)


def _solar_per_unit() -> Floats:
    """PVWatts output of panels facing south at 45 degrees, with its usual 14 % of losses."""
    import pandas as pd
    from pvlib import irradiance, solarposition

    weather, place = _sand_point()
    weather = weather.set_axis(weather.index - pd.Timedelta(minutes=30))  # TMY3 labels each hour by its end.
    sun = solarposition.get_solarposition(weather.index, place["latitude"], place["longitude"])
    on_panel = irradiance.get_total_irradiance(
        45, 180, sun["apparent_zenith"], sun["azimuth"], weather["dni"], weather["ghi"], weather["dhi"]
    )["poa_global"]
    return panel_output(on_panel, weather["temp_air"], weather["wind_speed"], losses=0.14)


def _load_per_unit() -> Floats:
    """The daily shape, 15 % lower at midsummer, plus heating that is a fifth of the peak in the coldest hour."""
    season = 0.925 + 0.075 * np.cos(2 * np.pi * (np.arange(8760) / 24 - 10) / 365)
    cold = np.maximum(18 - _temperature_degc(), 0)
    load: Floats = 0.8 * season * np.tile(_HOURLY_SHAPE, 365) + 0.2 * cold / cold.max()
    return load / float(load.max())


_SERIES = {
    "synthetic_village": (_load_per_unit, "built-in village load (synthetic)"),
    "sand_point_solar": (_solar_per_unit, "Sand Point typical year (NREL TMY3), solar through pvlib"),
    "sand_point_wind": (_wind_speed_m_s, "Sand Point typical year (NREL TMY3), wind speed"),
    "sand_point_temperature": (_temperature_degc, "Sand Point typical year (NREL TMY3), air temperature"),
}


@cache
def builtin_series(name: str) -> Series:
    values, origin = _SERIES[name]
    return Series(values(), 3600, origin)
