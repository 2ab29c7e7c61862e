"""The formats in which utilities hand out meter data: Australia's NEM12, and Green Button's XML."""

import csv
import math
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import pyarrow as pa

from sweep.errors import InputError
from sweep.inputs import units
from sweep.inputs.files.facts import Facts
from sweep.inputs.files.table import Table
from sweep.inputs.files.typed import typed_table
from sweep.inputs.series import SECONDS_A_DAY, midnight_s

_NEM12 = re.compile(r'(?im)\A(?:[^\n]*\n){0,5}?"?(?:100"?([,;\t])\s*"?NEM12|200"?([,;\t]).*\n+"?300"?\2\s*"?\d{8})')
_MARKET_OFFSET_S = 10 * 3600
"""NEM12 is in Australian Eastern Standard Time, all year and in every state."""
_ESPI_UNITS = {"72": "Wh", "38": "W"}
_ESPI_FLOWS = {"1": "delivered", "4": "net", "19": "received"}


@dataclass
class _Channel:
    """One register of a meter."""

    unit: str | None
    by_start_s: dict[int, float] = field(default_factory=dict)
    """Each interval's value, by its start in seconds since 1970."""


def _table(path: Path, form: str, channels: dict[str, _Channel], facts: Facts) -> Table:
    starts_s = sorted({start_s for channel in channels.values() for start_s in channel.by_start_s})
    if not starts_s:
        raise InputError(f"{path}: is a {form} file with no intervals of electricity. Ask for the interval data.")
    columns = {name: [one.by_start_s.get(start_s, math.nan) for start_s in starts_s] for name, one in channels.items()}
    stated = {name: one.unit for name, one in channels.items() if one.unit}
    table = typed_table(path, form, pa.table({"time": starts_s} | columns), stated)
    return replace(table, own_facts=lambda _: facts, row_name="interval")


def nem12_separator(head: str) -> str | None:
    """The separator of a NEM12 file, or None for any other."""
    match = _NEM12.match(head)
    return match[1] or match[2] if match else None


def nem12_table(path: Path, text: str, separator: str) -> Table:
    """A column for each channel, named by its suffix: E1 is taken from the grid, and B1 sent to it.

    A 200 record begins a channel, a 300 record is a day of it, and a 400 record gives the quality of part of that day.
    A day that is sent again replaces the first.
    """
    channels: dict[tuple[str, str], _Channel] = {}
    channel, step_s, day_s = None, 0, range(0)
    for line, written in enumerate(text.split("\n"), start=1):
        row = [""]
        try:
            row = [cell.strip() for cell in next(csv.reader([written], delimiter=separator))] or row
            if row[0] == "200":
                channel = channels.setdefault((row[1], row[4]), _Channel(units.named(row[7])))
                step_s = 60 * int(row[8])
                if channel.unit != units.named(row[7]) or step_s <= 0 or SECONDS_A_DAY % step_s:
                    raise ValueError("its unit has changed, or its interval does not divide a day")
            elif row[0] in ("300", "400") and channel is None:
                raise ValueError("no 200 record comes before it")
            elif row[0] == "300" and channel:
                first_s = midnight_s(date.fromisoformat(row[1])) - _MARKET_OFFSET_S
                day_s = range(first_s, first_s + SECONDS_A_DAY, step_s)
                channel.by_start_s.update(zip(day_s, _nem12_day(row[2:], len(day_s)), strict=True))
            elif row[0] == "400" and channel and row[3].startswith("N"):
                channel.by_start_s.update(dict.fromkeys(day_s[int(row[1]) - 1 : int(row[2])], math.nan))
        except (ValueError, IndexError, csv.Error) as error:
            why = "it is cut short" if isinstance(error, IndexError) else error
            raise InputError(
                f"{path}, line {line}: is not a NEM12 {row[0]} record: {why}. Download it again."
            ) from None
    is_one_meter = len({meter for meter, _ in channels}) == 1
    named = {suffix if is_one_meter else f"{meter} {suffix}": one for (meter, suffix), one in channels.items()}
    return _table(path, "NEM12", named, Facts(label="start", local_offset_s=_MARKET_OFFSET_S))


def _nem12_day(cells: list[str], count: int) -> list[float]:
    """A day's values, which are followed by a letter for their quality. N stands for no data."""
    given = next((k for k, cell in enumerate(cells) if cell[:1].isalpha()), len(cells))
    if given != count:
        raise ValueError(f"it has {given} values where its interval needs {count}")
    is_null = "".join(cells[count : count + 1]).startswith("N")
    return [math.nan if is_null or not cell else float(cell.replace(",", ".")) for cell in cells[:count]]


def green_button_table(path: Path, text: str) -> Table:
    """A column for each meter reading of electricity, named by its flow. The times are starts, in UTC."""
    if "<!ENTITY" in text or "IntervalReading" not in text:
        raise InputError(f"{path}: is XML or HTML, but not Green Button interval data. Export the data as CSV.")
    try:
        feed = ElementTree.fromstring(text.lstrip())
        channels, notes = _espi_channels(feed)
        zone = feed.findtext(".//{*}LocalTimeParameters/{*}tzOffset")
        offset_s = int(zone) if zone and abs(int(zone)) <= 14 * 3600 else None
    except (ElementTree.ParseError, ValueError, OverflowError) as error:
        raise InputError(f"{path}: is not a whole Green Button file ({error}). Download it again.") from None
    if offset_s is None:
        notes.append("Green Button's times are in UTC, and this file does not give the local zone: site.timezone must.")
    elif feed.findtext(".//{*}LocalTimeParameters/{*}dstOffset", "0").strip() != "0":
        notes.append("Its clock is standard time all year, unless site.timezone names a zone.")
    return _table(path, "Green Button", channels, Facts(label="start", local_offset_s=offset_s, notes=tuple(notes)))


def _espi_channels(feed: Element) -> tuple[dict[str, _Channel], list[str]]:
    channels: dict[str, _Channel] = {}
    notes = []
    for kind, readings in _espi_readings(feed):
        code, power, flow = (
            "" if kind is None else kind.findtext(f"{{*}}{name}", "").strip()
            for name in ("uom", "powerOfTenMultiplier", "flowDirection")
        )
        if not code:
            notes = ["The file states no unit, so its values were taken to be in Wh, as Green Button's usually are."]
        elif code not in _ESPI_UNITS:  # Gas, water or reactive power.
            continue
        channel = _Channel(_ESPI_UNITS.get(code, "Wh"))
        for reading in readings:
            start, duration = (reading.findtext(f"{{*}}timePeriod/{{*}}{name}", "") for name in ("start", "duration"))
            if int(duration or 0) <= SECONDS_A_DAY / 2:  # The longer ones are the totals of days and bills.
                value = float(reading.findtext("{*}value") or "nan") * 10.0 ** int(power or 0)
                if channel.by_start_s.setdefault(int(start), value) != value and not math.isnan(value):
                    raise ValueError(f"it has two values for the interval that starts at {start}")
        name = _ESPI_FLOWS.get(flow, "delivered")
        if channel.by_start_s:
            channels[f"{name} {len(channels) + 1}" if name in channels else name] = channel
    return channels, notes


def _espi_readings(feed: Element) -> list[tuple[Element | None, list[Element]]]:
    """Each meter reading's type, and its intervals.

    A block's address lies under its meter reading's, which links to its type. Without links, the type is the last seen.
    """

    def links(entry: Element, *relations: str) -> list[str]:
        return [link.get("href", "").rstrip("/") for link in entry.iterfind("{*}link") if link.get("rel") in relations]

    entries = feed.findall(".//{*}entry") or [feed]
    types = {href: entry.find(".//{*}ReadingType") for entry in entries for href in links(entry, "self")}
    meters = [entry for entry in entries if entry.find(".//{*}MeterReading") is not None]
    kind = feed.find(".//{*}ReadingType")
    found: defaultdict[tuple[Element | None, Element | None], list[Element]] = defaultdict(list)
    for entry in entries:
        kind = next(entry.iterfind(".//{*}ReadingType"), kind)
        if readings := entry.findall(".//{*}IntervalReading"):
            hrefs = [f"{href}/" for href in links(entry, "self", "up")]
            owners = (
                one
                for one in meters
                if any(href.startswith(f"{own}/") for own in links(one, "self") for href in hrefs)
                or set(links(entry, "up")) & set(links(one, "related"))
            )
            meter = next(owners, None)
            linked = [] if meter is None else [types.get(href) for href in links(meter, "related")]
            found[meter, next((one for one in linked if one is not None), kind)] += readings
    return [(kind, readings) for (_, kind), readings in found.items()]
