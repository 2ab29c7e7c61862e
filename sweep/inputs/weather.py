"""Fetching a year of weather through pvlib's clients. Nothing else in the product contacts a service unasked."""

from dataclasses import dataclass
from typing import Any

from sweep.errors import InputError

_TIMEOUT_S = 120
_NASA_COLUMNS = {
    "ALLSKY_SFC_SW_DWN": "ghi (W/m2)",
    "T2M": "temp_air (degC)",
    "WS10M": "wind_speed_10m (m/s)",
    "WS50M": "wind_speed_50m (m/s)",
}
_PVGIS_COLUMNS = {"G(h)": "ghi (W/m2)", "T2m": "temp_air (degC)", "WS10m": "wind_speed_10m (m/s)"}
_FIRST_NASA_YEAR = 2001
_MOST_MISSING = 0.05


@dataclass(frozen=True)
class WeatherYear:
    """A year of hourly weather, as the text of a CSV file that states its own place, zone, units and heights."""

    source: str
    text: str
    wind_column: str
    """The column of the highest wind speed."""
    mean_air_degc: float
    """The air's mean temperature while the sun shines, weighted by the irradiance."""


def fetch_weather(latitude: float, longitude: float, year: int | None, url: str | None) -> WeatherYear:
    """PVGIS's typical year or, given a year, NASA POWER's. `url` stands in for the service's own address."""
    import requests

    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError(
            f"{latitude:g}, {longitude:g} is not a place. Give a latitude from -90 to 90, with north positive, "
            "and a longitude from -180 to 180, with east positive."
        )
    if year is not None and not _FIRST_NASA_YEAR <= year <= 2200:
        raise InputError(f"NASA POWER has no hours of {year}. Give a whole year from {_FIRST_NASA_YEAR} on.")
    service = "PVGIS" if year is None else "NASA POWER"
    other = "Give --year, for NASA POWER, which covers the sea too." if year is None else "Try an earlier --year."
    try:
        frame, source, remarks = (
            _pvgis(latitude, longitude, url) if year is None else _nasa(latitude, longitude, year, url)
        )
    except requests.HTTPError as error:
        raise InputError(f"{service} refused: {str(error)[:300].rstrip('.')}. {other}") from None
    except (requests.JSONDecodeError, KeyError, TypeError, IndexError, AttributeError):
        raise InputError(f"{service} sent something that is not a year of weather. Try again later.") from None
    except (requests.RequestException, ValueError) as error:
        raise InputError(
            f"{service} could not be read ({type(error).__name__}). Check the connection, and any --url."
        ) from None
    if len(frame) < 8760 or frame.isna().mean().max() > _MOST_MISSING:
        raise InputError(f"{service} has only part of that year. {other}")
    head = [f"Source: {source}", f"Latitude: {latitude:.4f}", f"Longitude: {longitude:.4f}", *remarks]
    rows = frame.to_csv(index_label="time (UTC)", date_format="%Y-%m-%d %H:%M", lineterminator="\n")
    sun, air = frame["ghi (W/m2)"], frame["temp_air (degC)"]
    return WeatherYear(
        source,
        "".join(f"# {line}\n" for line in head) + rows,
        frame.columns[-1].partition(" ")[0],
        float((sun * air).sum() / (sun.sum() or 1)),
    )


def _pvgis(latitude: float, longitude: float, url: str | None) -> tuple[Any, str, list[str]]:
    from pvlib.iotools import get_pvgis_tmy

    address = {"url": url.rstrip("/") + "/"} if url else {}
    frame, about = get_pvgis_tmy(
        latitude, longitude, map_variables=False, timeout=_TIMEOUT_S, coerce_year=None, **address
    )
    offset_h = about["inputs"]["location"].get("irradiance_time_offset")
    remarks = [] if offset_h is None else [f"Irradiance Time Offset (h): {float(offset_h)}"]
    return _renamed(frame, _PVGIS_COLUMNS), "PVGIS typical year (c) European Union", remarks


def _nasa(latitude: float, longitude: float, year: int, url: str | None) -> tuple[Any, str, list[str]]:
    from pvlib.iotools import get_nasa_power

    days, address = (f"{year}-01-01", f"{year}-12-31"), {"url": url} if url else {}
    frame, _ = get_nasa_power(latitude, longitude, *days, list(_NASA_COLUMNS), map_variables=False, **address)
    return _renamed(frame, _NASA_COLUMNS), f"NASA Langley Research Center's POWER project for {year}", []


def _renamed(frame: Any, columns: dict[str, str]) -> Any:
    return frame[list(columns)].astype(float).rename(columns=columns)
