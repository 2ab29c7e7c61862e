"""What a study may say about how a file is read. Nearly all of it is worked out when it is not said."""

import codecs
import re
from datetime import datetime, timedelta, timezone, tzinfo
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BeforeValidator, Field, field_serializer, model_validator

from models.specs.base import NonNegative, Number, Spec, as_list
from sweep.errors import near_miss


def zone(name: str) -> tzinfo:
    """The time zone that an IANA name, or a fixed offset such as -09:00, stands for."""
    if match := re.fullmatch(r"(?:UTC|GMT)?([-+])([01]?\d)(?::?([0-5]\d))?", name):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(offset if match[1] == "+" else -offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        hint = near_miss(name, sorted(available_timezones()))
        hint = hint if hint.startswith("Did") else "Give a name such as America/Anchorage, or an offset such as -09:00."
        raise ValueError(f"'{name}' is not a time zone. {hint}") from None


def offset_name(offset_s: float) -> str:
    """An offset from UTC as a study writes it: -09:00, or UTC for none."""
    hours, minutes = divmod(round(abs(offset_s) / 60), 60)
    return f"{'-' if offset_s < 0 else '+'}{hours:02d}:{minutes:02d}" if offset_s else "UTC"


def _valid_zone(given: Any) -> Any:
    name = f"{given:+d}" if type(given) is int else given
    zone(str(name))
    return name


def _valid_encoding(name: str) -> str:
    try:
        b"".decode(codecs.lookup(name).name)
    except LookupError:
        raise ValueError(f"'{name}' is not an encoding; try cp1250, cp1251 or shift_jis") from None
    return name


def _valid_start(text: str) -> str:
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None).isoformat(" ")
    except ValueError:
        raise ValueError(f"'{text}' is not a time such as 2016-01-15 00:00") from None


def _valid_columns(given: Any) -> Any:
    names = as_list(given)
    if given is not None and not (names and all(type(name) in (str, int, float) for name in names)):
        raise ValueError("expected a column's name or number, or a list of them to add up")
    return given


def as_pairs(given: Any) -> Any:
    return list(given.items()) if isinstance(given, dict) else given


Conflicts = Literal["first", "last", "mean", "sum", "missing"]
Zone = Annotated[str, BeforeValidator(_valid_zone)]
Names = Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(as_list)]


class FileSpec(Spec):
    """A column of a file."""

    file: Names | None = None
    """A path relative to the study, a pattern such as `load-*.csv`, or a list of them that make one series."""
    column: Annotated[str | tuple[str, ...] | None, BeforeValidator(_valid_columns)] = None
    """The column's name, in any case and with or without its unit, or its number from 1. A list is added up.

    Needed if there is a choice.
    """
    subtract: Annotated[tuple[str, ...], BeforeValidator(as_list)] = ()
    """Columns to take away from `column`."""
    unit: str | None = None
    """The values' unit. Needed unless the file states it."""
    sheet: str | None = None
    """The worksheet of an xlsx file. Needed if several have the column."""
    where: Annotated[tuple[tuple[str, str], ...], BeforeValidator(as_pairs)] = ()
    """Keep only the rows with these values, as in `{Register: Import*}`. `*` stands for any text.

    In NetCDF, `{latitude: 45, longitude: 8}` picks the nearest point.
    """
    encoding: Annotated[str, AfterValidator(_valid_encoding)] | None = None
    """The text's encoding, for a code page other than Windows-1252."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where a number such as 1,234 leaves it in doubt."""
    time_column: Names | None = None
    """The column of times, or a date's and a time's."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, where the dates leave it in doubt."""
    timezone: Zone | None = None
    """The clock of times that state no offset, if it is not what the file says, or else the site's."""
    label: Literal["start", "middle", "end"] | None = None
    """Which point of its interval each time marks."""
    step_min: Annotated[Number, Field(ge=0.016)] | None = None
    """The step of values that have no times. Values that have times are averaged onto it."""
    start: Annotated[str, AfterValidator(_valid_start)] | None = None
    """The first time of a file that has none, unless it is a typical year or repeats."""
    typical: bool = False
    """Use a dated file for any year."""
    cumulative: bool | None = None
    """Whether the values are a meter's running total."""
    missing: Annotated[tuple[Number, ...], BeforeValidator(as_list)] = ()
    """Numbers that stand for a missing value, besides the usual ones such as -999."""
    valid_min: Number | None = None
    """Values below this, as the file writes them, are taken as missing."""
    valid_max: Number | None = None
    """Values above this, as the file writes them, are taken as missing."""
    conflicts: Conflicts | None = None
    """What becomes of rows with the same time and different values. By default they are refused."""
    max_gap_min: NonNegative = 120
    """Gaps up to this long are filled by a straight line."""
    gaps: Literal["refuse", "interpolate", "previous_day", "zero"] = "refuse"
    """What becomes of gaps longer than `max_gap_min`.

    `zero` applies to short ones too: it says that a blank means none.
    """
    spikes: Literal["remove", "keep"] = "remove"
    """Whether a lone value far above all the others is taken as missing."""
    ignore_metadata: bool = False
    """Take no zone, height or interval label from above the header, from a column's name or from the source's rules."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.subtract and self.column is None:
            raise ValueError("`subtract` needs a `column` to take from; add one")
        if self.valid_min is not None and self.valid_max is not None and self.valid_min > self.valid_max:
            raise ValueError("valid_min is above valid_max, which leaves no values; swap them")
        return self

    @property
    def added(self) -> tuple[str, ...]:
        """The names in `column`."""
        return (self.column,) if isinstance(self.column, str) else self.column or ()

    @property
    def first_column(self) -> str | None:
        return self.added[0] if self.added else None

    @field_serializer("where")
    def _where_as_mapping(self, pairs: tuple[tuple[str, str], ...]) -> dict[str, str]:
        return dict(pairs)
