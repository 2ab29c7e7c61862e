"""Times that recur, as a tariff or an outage plan words them: hours, kinds of day, and dates."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import lru_cache
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field

from models.arrays import Flags, Floats, Ints
from models.specs.base import Number, Spec, as_list
from models.specs.ems import MINUTES_A_DAY
from sweep.inputs.days import Day
from sweep.inputs.files.spec import zone

_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def _minutes(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d\d?):([0-5]\d)\s*(?:-|\u2013|to)\s*(\d\d?):([0-5]\d)", text.strip())
    begin, end = (60 * int(match[k]) + int(match[k + 1]) for k in (1, 3)) if match else (0, 0)
    if begin == end or begin >= MINUTES_A_DAY or end > MINUTES_A_DAY:
        raise ValueError(f"'{text}' is not a span of the day; write it as 07:00-11:00, or 19:00-07:00 over midnight")
    return begin, end


def _span(text: str) -> tuple[Day, Day]:
    first, _, last = text.partition(" to ")
    begin, end = Day.parse(first), Day.parse(last or first)
    if begin.dated != end.dated or (begin.dated and end.date < begin.date):
        raise ValueError(f"write both ends of '{text}' in the same form, with the earlier date first")
    return begin, end


def _hours(given: Any) -> str:
    _minutes(str(given))
    return str(given)


def _dates(given: Any) -> str:
    if isinstance(given, dict) and set(given) == {"from", "to"}:
        given = f"{given['from']} to {given['to']}"
    _span(str(given))
    return str(given)


Dates = Annotated[tuple[Annotated[str, BeforeValidator(_dates)], ...], BeforeValidator(as_list)]
Kind = Literal["all", "weekdays", "weekends", "holidays", "mon", "tue", "wed", "thu", "fri", "sat", "sun"]


@dataclass(frozen=True)
class Minutes:
    """What the site's clock shows in each minute of a window."""

    of_day: Ints
    weekday: Ints
    month_day: Ints
    """The month and day, as a number such as 1231."""
    year: Ints
    step_min: int

    def on(self, dates: Sequence[str]) -> Flags:
        found = np.zeros(len(self.of_day), dtype=bool)
        for first, last in map(_span, dates):
            now = self.month_day + first.dated * 10_000 * self.year
            begin, end = (int(f"{day.date:%Y%m%d}"[0 if day.dated else 4 :]) for day in (first, last))
            found |= (begin <= now) & (now <= end) if begin <= end else (begin <= now) | (now <= end)
        return found

    def by_step(self, values: Floats | Flags) -> Floats:
        return np.asarray(values.reshape(-1, self.step_min).mean(axis=1).round(9))


@lru_cache(maxsize=32)
def minutes_from(day: date, steps: int, step_min: int, timezone: str | None) -> Minutes:
    start = datetime.combine(day, time(), zone(timezone) if timezone else None)
    clock = pd.date_range(start, periods=steps * step_min, freq="min")
    parts = (60 * clock.hour + clock.minute, clock.day_of_week, 100 * clock.month + clock.day, clock.year)
    of_day, weekday, month_day, year = (np.asarray(part, dtype=np.int64) for part in parts)
    return Minutes(of_day, weekday, month_day, year, step_min)


class Period(Spec):
    """A recurring period: the minutes that fit all three keys. A span over midnight follows each minute's own day."""

    hours: Annotated[
        tuple[Annotated[str, BeforeValidator(_hours)], ...], Field(min_length=1), BeforeValidator(as_list)
    ] = ("00:00-24:00",)
    """A span such as `07:00-11:00`, or a list of them."""
    days: Annotated[tuple[Kind, ...], Field(min_length=1), BeforeValidator(as_list)] = ("all",)
    """One kind of day, or a list. `weekdays` leaves out the holidays."""
    dates: Dates = ()
    """A season such as `11-01 to 04-30`, a day, or a list of them, with or without years. By default, all year."""

    def covers(self, clock: Minutes, holidays: Sequence[str] = ()) -> Flags:
        holiday, now = clock.on(holidays), clock.of_day
        kinds = {name: clock.weekday == k for k, name in enumerate(_NAMES)} | {
            "all": clock.weekday >= 0,
            "weekdays": (clock.weekday < 5) & ~holiday,
            "weekends": clock.weekday >= 5,
            "holidays": holiday,
        }
        spans = [(a <= now) & (now < b) if a < b else (a <= now) | (now < b) for a, b in map(_minutes, self.hours)]
        in_season = clock.on(self.dates) if self.dates else True
        return np.asarray(np.any(spans, axis=0) & np.any([kinds[kind] for kind in self.days], axis=0) & in_season)


class Rate(Period):
    """A time-of-use period and its prices."""

    import_price: Number
    """The price of each kWh imported in this period."""
    export_price: Number | None = None
    """The price of each kWh exported in this period, if it is not the usual one."""


def at_rates(usual: Floats, rates: Mapping[str, Rate], key: str, clock: Minutes, holidays: Sequence[str]) -> Floats:
    """Prices by step, from the usual ones by minute and each rate's `key`. Where two rates overlap, the first holds."""
    for rate in reversed(list(rates.values())):
        if getattr(rate, key) is not None:
            usual = np.where(rate.covers(clock, holidays), getattr(rate, key), usual)
    return clock.by_step(usual)
