"""How a study says where a time series comes from."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from models.specs.base import NonNegative, Number, Positive, PositiveCount
from models.specs.ems import MINUTES_A_DAY
from sweep.inputs import units
from sweep.inputs.files.cells import is_number
from sweep.inputs.files.spec import FileSpec

ORIGINS = ("file", "values", "builtin")
_FOR_DATED_VALUES = ("start", "timezone", "typical", "label", "max_gap_min", "gaps")


def _as_mapping(given: Any) -> Any:
    """A constant or a list, as the keys of a series."""
    if isinstance(given, int | float | str):
        return {"values": [given]}
    return {"values": given} if isinstance(given, list | tuple) else given


class Source(FileSpec):
    """A constant, a list of 24 hourly values, or a mapping with one of `file`, `values` and `builtin`."""

    values: tuple[Number | None, ...] | None = Field(default=None, min_length=1)
    """Values that cover whole days, and repeat. They need `step_min` unless there are 1, 24 or 8,760.

    With a `start` they are dated, and null is a gap.
    """
    builtin: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, given: Any) -> Any:
        if isinstance(given, str) and not is_number(given):
            raise ValueError("expected a number, a list, or a mapping such as {file: data.csv, column: Load}")
        return _as_mapping(given)

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if self.is_beside:
            return self
        if sum(getattr(self, origin) is not None for origin in ORIGINS) != 1:
            raise ValueError("give exactly one of file, values and builtin")
        if self.file is None:
            allowed = ("unit", "step_min", *(_FOR_DATED_VALUES if self.start else ())) if self.values else ()
            for name in FileSpec.model_fields:
                if name not in allowed and getattr(self, name) != type(self).model_fields[name].default:
                    raise ValueError(
                        f"`{name}` does not apply to {'values' if self.values else 'a built-in series'}; remove it"
                    )
        if self.values and self.start:
            if self.step_min is None or len(self.values) - self.values.count(None) < 2:
                raise ValueError("values with a `start` need `step_min`, and two numbers or more")
            return self
        if self.values and None in self.values:
            raise ValueError(f"value {self.values.index(None) + 1} is empty; give a number")
        if self.values and self.step_min is None and len(self.values) not in (1, 24, 8760):
            raise ValueError(
                f"a list needs 24 hourly values, not {len(self.values)}; "
                "for another step write {values: [...], step_min: 15}"
            )
        if self.values and self.step_min and len(self.values) * round(60 * self.step_min) % (60 * MINUTES_A_DAY):
            raise ValueError(f"{len(self.values)} values of {self.step_min:g} minutes must make whole days")
        return self

    @property
    def is_beside(self) -> bool:
        """Whether it is a column of the file that another series names."""
        return False

    @property
    def file_spec(self) -> FileSpec:
        """The keys that bear on reading the file, so that designs which differ in the rest share one reading."""
        return FileSpec.model_construct(**{name: getattr(self, name) for name in FileSpec.model_fields})


class PowerSource(Source):
    """A series of power, which may be only a shape that is scaled to a peak or to a year's energy."""

    peak_kw: NonNegative | None = None
    """Take the series as a shape, and scale its highest value to this."""
    annual_kwh: NonNegative | None = None
    """Take the series as a shape, and scale it to this much in 8,760 hours."""

    @model_validator(mode="after")
    def _has_one_scale(self) -> Self:
        if self.peak_kw is not None and self.annual_kwh is not None:
            raise ValueError("give peak_kw or annual_kwh, and set the other to null")
        return self

    @property
    def is_shape(self) -> bool:
        return self.peak_kw is not None or self.annual_kwh is not None


class LoadSource(PowerSource):
    """Where the series of demand comes from."""

    builtin: Literal["synthetic_village"] | None = None
    """A built-in synthetic year. Needs `peak_kw` or `annual_kwh`."""
    unit: Literal["kW", "W", "MW", "kWh", "Wh", "MWh", "pu"] | None = None
    """The unit: power, or energy in each interval.

    For a file, needed unless it states one or is a shape; otherwise kW.
    """

    @model_validator(mode="after")
    def _shape_has_a_size(self) -> Self:
        if (self.builtin or self.unit == "pu") and not self.is_shape:
            raise ValueError("this load is only a shape; add peak_kw or annual_kwh")
        return self


class OutputSource(PowerSource):
    """Where the series of a plant's output comes from."""

    builtin: Literal["sand_point_solar"] | None = None
    """A built-in year of solar output for each kW of capacity."""
    unit: (
        Literal[
            "kW", "W", "MW", "kWh", "Wh", "MWh", "kW/kWp", "W/kWp", "pu", "W/m2", "kW/m2", "Wh/m2", "kWh/m2", "MJ/m2"
        ]
        | None
    ) = None
    """The unit: power or energy; or, scaling with `capacity_kw`, output for each kW or (solar only) irradiance."""
    system_kw: Positive | None = None
    """The size of the plant whose output this is, so that it can scale with `capacity_kw`."""

    @property
    def per_unit(self) -> bool:
        """Whether the series is for each kW of capacity, as far as the study says.

        A file may state such a unit itself.
        """
        scalable = units.PER_UNIT | units.IRRADIANCE | units.IRRADIATION
        return not self.is_shape and (self.builtin is not None or self.system_kw is not None or self.unit in scalable)


class SpeedSource(Source):
    """Where the series of wind speed comes from."""

    builtin: Literal["sand_point_wind"] | None = None
    """A built-in year of wind speed at 10 m."""
    unit: Literal["m/s", "km/h", "mph", "knots"] | None = None
    """The speed's unit. For a file, needed unless it states one; otherwise m/s."""
    height_m: Positive | None = None
    """Height at which the speed was measured. By default what the file says, or else 10 m."""


class TemperatureSource(Source):
    """Where the series of outdoor temperature comes from."""

    builtin: Literal["sand_point_temperature"] | None = None
    """A built-in year of air temperature."""
    unit: Literal["degC", "degF", "K"] | None = None
    """The temperature's unit. For a file, needed unless it states one; otherwise degC."""


class PriceSource(Source):
    """Where a series of prices comes from."""

    builtin: None = None
    """There are no built-in prices."""
    unit: Literal["per_kWh", "per_MWh", "cents_per_kWh"] | None = None
    """The price's unit. For a file, needed unless it states one, as in `Price ($/MWh)`; otherwise per_kWh."""
    spikes: Literal["remove", "keep"] = "keep"
    """Whether a lone high value is taken as missing. A market's spikes are real."""


class ChangeSource(Source):
    """Where a series of changes in power comes from."""

    builtin: None = None
    """There are no built-in changes."""
    unit: Literal["kW", "W", "MW"] | None = None
    """The changes' unit. For a file, needed unless it states one; otherwise kW."""
    gaps: Literal["zero"] = "zero"
    """Gaps are always zero, since a blank means no change."""
    spikes: Literal["keep"] = "keep"
    """Spikes are always kept, since a lone value is what is expected here."""


class FlowSource(Source):
    """Where the series of a river's flow comes from."""

    builtin: None = None
    """There are no built-in rivers."""
    unit: Literal["m3/s", "l/s", "m3/h", "cfs"] | None = None
    """The flow's unit. For a file, needed unless it states one; otherwise m3/s."""
    spikes: Literal["remove", "keep"] = "keep"
    """Whether a lone high value is taken as missing. A river's floods are real."""


class ForecastSource(Source):
    """What the EMS expects, in place of made-up errors: `yesterday`, `mean_day`, or a series like the one forecast.

    A `column` alone is one of the same file.
    """

    builtin: Literal["yesterday", "mean_day"] | None = None
    """A forecast from the past: the value a day earlier, or the mean of those at the same time on the last `days`."""
    unit: str | None = None
    """The forecast's unit. By default, that of the series which it forecasts."""
    days: Annotated[PositiveCount, Field(le=365)] = 14
    """The days that `mean_day` takes the mean of."""

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, given: Any) -> Any:
        return {"builtin": given} if isinstance(given, str) and not is_number(given) else _as_mapping(given)

    @model_validator(mode="after")
    def _has_a_known_unit(self) -> Self:
        if self.unit and not units.is_known(self.unit):
            raise ValueError(f"'{self.unit}' is not a unit; give one that the series itself could have")
        return self

    @property
    def is_beside(self) -> bool:
        return self.column is not None and all(getattr(self, origin) is None for origin in ORIGINS)

    @property
    def days_back(self) -> int:
        """How many past days it is made from. Zero for a series."""
        return {"yesterday": 1, "mean_day": self.days}.get(self.builtin or "", 0)

    def read_like(self, actual: Source) -> Source:
        """This series, with the unit, height and scale of the one that it forecasts, and if need be its file."""
        own = {name: getattr(self, name) for name in Source.model_fields}
        if self.is_beside:
            stated = {name: value for name, value in own.items() if value != Source.model_fields[name].default}
            own = stated | {"subtract": self.subtract}
        per_unit = "pu" if actual.builtin and isinstance(actual, PowerSource) else None
        return actual.model_copy(update=own | {"unit": self.unit or actual.unit or per_unit})
