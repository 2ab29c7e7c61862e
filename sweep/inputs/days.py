"""Days: a date, or a month and day in a typical year."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

_TYPICAL_YEAR = 2001
"""The year that stands in for a typical one; any year of 365 days would do."""


@dataclass(frozen=True)
class Day:
    """A date or, if it is not `dated`, a month and day of a typical year."""

    date: date
    dated: bool

    @classmethod
    def parse(cls, text: str) -> Self:
        match = re.fullmatch(r"(?:(\d{4})-)?(\d{1,2})-(\d{1,2})", text.strip())
        if not match:
            raise ValueError(f"'{text}' is not a day; write year-month-day (2016-01-15) or month-day (01-15)")
        year, month, day = match.groups()
        try:
            return cls(date(int(year or _TYPICAL_YEAR), int(month), int(day)), dated=year is not None)
        except ValueError:
            calendar = "the calendar" if year else "a year of 365 days"
            raise ValueError(f"'{text}' is not in {calendar}; the month comes before the day") from None

    def __str__(self) -> str:
        return self.date.isoformat() if self.dated else self.date.strftime("%m-%d")

    def shifted(self, days: int) -> "Day":
        """The day so many days later. A typical year wraps round."""
        if self.dated:
            return Day(self.date + timedelta(days), dated=True)
        return Day(date(_TYPICAL_YEAR, 1, 1) + timedelta((self.of_typical_year + days) % 365), dated=False)

    def until(self, last: "Day", step: int) -> list["Day"]:
        if self.dated != last.dated or last.date < self.date:
            raise ValueError("write `from` and `to` in the same form, with `from` the earlier")
        return [Day(self.date + timedelta(n), self.dated) for n in range(0, (last.date - self.date).days + 1, step)]

    @property
    def of_typical_year(self) -> int:
        """Days since 1 January, with 29 February taken as the 28th."""
        day = min(self.date.day, 28) if self.date.month == 2 else self.date.day
        return (date(_TYPICAL_YEAR, self.date.month, day) - date(_TYPICAL_YEAR, 1, 1)).days
