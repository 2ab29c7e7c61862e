"""`weather`: a year of sun, wind and temperature for a place, saved with the lines that put it in a study."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

from sweep.errors import InputError
from sweep.inputs.files.clock import nautical_offset_s
from sweep.inputs.files.spec import offset_name
from sweep.inputs.weather import fetch_weather
from sweep.store.files import atomically

_LINES = """\
site:
  timezone: "{zone}"  # A guess from the longitude. Put the clock that your load is on.
  solar:
    capacity_kw: 100
    tilt_deg: {tilt_deg}
    air_degc: {air_degc}
    profile: {{file: {file}, column: ghi, typical: true}}
  wind:
    capacity_kw: 100
    hub_height_m: 30
    speed: {{file: {file}, column: {wind_column}, typical: true}}
  temperature: {{file: {file}, column: temp_air, typical: true}}
"""


@dataclass(frozen=True)
class Weather:
    """A year of weather that was saved."""

    path: str
    source: str
    study_lines: str
    """YAML for a study in the current folder. Its capacities, tilt and hub height are only a start."""


def weather(
    latitude: float,
    longitude: float,
    to: str | os.PathLike[str] = "weather.csv",
    *,
    year: int | None = None,
    url: str | None = None,
) -> Weather:
    """Save PVGIS's typical year for a place or, given a `year`, NASA POWER's. This contacts that service.

    `url` is the address of a mirror or a stand-in for it. Raises `InputError`.
    """
    path = Path(to)
    if path.exists():
        raise InputError(f"{path}: is there already, and is left as it is. Remove it, or give another name to --to.")
    found = fetch_weather(latitude, longitude, year, url)
    with atomically(path) as partial:
        partial.write_text(found.text, encoding="utf-8")
    lines = _LINES.format(
        zone=offset_name(nautical_offset_s(longitude)),
        tilt_deg=min(max(5 * round(0.8 * abs(latitude) / 5), 10), 50),
        air_degc=round(found.mean_air_degc),
        file=json.dumps(path.as_posix(), ensure_ascii=False),
        wind_column=found.wind_column,
    )
    return Weather(str(path), found.source, lines)
