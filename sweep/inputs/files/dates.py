"""Dates and clock times from text. Each distinct text is parsed once, so a year of seconds is quick."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from itertools import pairwise

from sweep.errors import InputError
from sweep.inputs.files.cells import CLOCK

NO_YEAR = 4
"""The year that a date with none is given. It is a leap year, so that 29 February can be read."""

_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTHS = {name: number for number, name in enumerate(_MONTH_NAMES, start=1)}
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "akst": -9, "akdt": -8}
ZONE_HOURS |= {"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "wet": 0, "west": 1, "aest": 10}


def _parts(text: str) -> list[str]:
    if text.isdigit() and len(text) == 8:
        return [text[:4], text[4:6], text[6:]]
    parts = re.findall(r"\d+|[A-Za-z]+", text)
    return parts[1:] if parts and parts[0][:3].lower() in _WEEKDAYS else parts


def _date(text: str, order: str) -> date | None:
    parts = _parts(text)
    letters = order if len(parts) == 3 else order.replace("y", "")
    if len(parts) != len(letters):
        return None
    named = dict(zip(letters, parts, strict=True))
    year, month, day = named.get("y"), named["m"], named["d"]
    if len(day) > 2 or (year and len(year) not in (2, 4)):
        return None
    try:
        number = (
            NO_YEAR if year is None else int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 70 else 1900)
        )
        return date(number, _MONTHS.get(month[:3].lower()) or int(month), int(day))
    except ValueError:
        return None


def parse_dates(
    texts: Sequence[str], order: str | None, heading: str, place: Callable[[int], str]
) -> tuple[list[date], str | None]:
    """The dates of these distinct texts, and a note if their order had to be inferred."""
    if hint := re.search(r"(dd?).(mm?).y|(mm?).(dd?).y", heading.lower()):
        order = order or ("dmy" if hint[1] else "mdy")
    if order is None and re.fullmatch(r"\d\d?\.\d\d?\.\d\d(\d\d)?\.?", texts[0]):
        order = "dmy"  # Nobody writes the month first with dots.

    def read(text: str, order: str) -> date | None:
        return _date(text, "ymd" if re.fullmatch(r"\d{4}", _parts(text)[0]) else order)

    readings = {one: [read(text, one) for text in texts] for one in ([order] if order else ["dmy", "mdy", "ymd"])}
    whole = {tuple(filter(None, dates)): one for one, dates in reversed(readings.items()) if all(dates)}
    if not whole:
        likeliest = min(readings, key=lambda one: readings[one].count(None))
        k = readings[likeliest].index(None)
        raise InputError(
            f"{place(k)}: '{texts[k]}' is not a date in the order {likeliest}. Correct it, or set `date_order`."
        )
    if len(whole) == 1:
        return list(next(iter(whole))), None
    # Twelve dates may be twelve days, or a day from each month.
    in_a_row = [dates for dates in whole if all((b - a).days <= 1 for a, b in pairwise(sorted(dates)))]
    if len(in_a_row) == 1 and len(set(in_a_row[0])) not in (1, 12):
        return list(in_a_row[0]), f"Dates were read as {whole[in_a_row[0]]}, the only order that makes them run on."
    k = next(k for k, options in enumerate(zip(*whole, strict=True)) if len(set(options)) > 1)
    choices = " or ".join(f"`date_order: {one}` ({dates[k]:%d %B})" for dates, one in whole.items())
    raise InputError(f"{place(k)}: the date '{texts[k]}' can be read in more than one way. Set {choices}.")


def parse_clock(text: str) -> tuple[float, float]:
    """Seconds since midnight, and the offset from UTC in seconds. Either is NaN if it is not there or not valid."""
    match, nothing = CLOCK.fullmatch(text), float("nan")
    if not match or (match["zone"] and match["zone"].lower() not in ZONE_HOURS):
        return nothing, nothing
    hour, minute, second = match["hour"], match["minute"], match["second"]
    if packed := match["packed"]:
        hour, minute, second = packed.zfill(4)[:2], packed.zfill(4)[2:4], packed[4:]
    hours, minutes, seconds = int(hour or 0), int(minute or 0), float((second or "0").replace(",", "."))
    if match["half"]:
        if hours > 12:
            return nothing, nothing
        hours = hours % 12 + 12 * (match["half"][0].lower() == "p")
    total_s = 3600 * hours + 60 * minutes + seconds
    offset_s = 3600.0 * ZONE_HOURS[match["zone"].lower()] if match["zone"] else nothing
    if match["sign"]:
        offset_s = float(match["sign"] + "1") * (3600 * int(match["hours"]) + 60 * int(match["minutes"] or 0))
    return total_s if minutes < 60 and seconds < 61 and total_s <= 86_400 else nothing, offset_s
