"""How a study says where a time series comes from."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from models.specs.assets import Renewable
from models.specs.base import NonNegative, Number, Positive, PositiveCount, Spec
from models.specs.ems import MINUTES_A_DAY

ORIGINS = ("file", "values", "builtin")
PER_UNIT = {"kW/kWp": 1.0, "W/kWp": 1e-3, "pu": 1.0}


class Source(Spec):
    """A constant, a list of 24 hourly values, or a mapping with one of `file`, `values` and `builtin`."""

    file: str | None = None
    """A CSV file, relative to the study."""
    column: str | None = None
    """The file's column of values."""
    time_column: str | None = None
    """The file's column of times. By default, the first that holds times."""
    decimal: Literal[".", ","] | None = None
    """The file's decimal mark, where it is a comma or is in doubt."""
    values: tuple[Number, ...] | None = Field(default=None, min_length=1)
    """Values that cover whole days, and repeat. Each is held for its step."""
    step_min: PositiveCount | None = None
    """Step of `values`. Needed unless there are 1, 24 or 8,760 of them."""
    builtin: str | None = None
    unit: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, given: Any) -> Any:
        if isinstance(given, str):
            raise ValueError("expected a number, a list, or a mapping such as {file: data.csv, column: Load}")
        if isinstance(given, int | float):
            return {"values": [given]}
        return {"values": given} if isinstance(given, list | tuple) else given

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if sum(getattr(self, origin) is not None for origin in ORIGINS) != 1:
            raise ValueError("give exactly one of file, values and builtin")
        if self.file is not None and (self.column is None or self.unit is None):
            raise ValueError("a file needs its `column` and its `unit`; add them")
        if self.file is None and (self.column or self.time_column or self.decimal):
            raise ValueError("column, time_column and decimal go with `file`; remove them")
        if self.builtin is not None and self.unit is not None:
            raise ValueError("a built-in series has its own unit; remove `unit`")
        if self.values is None:
            if self.step_min is not None:
                raise ValueError("step_min goes with `values`; remove it")
        elif self.step_min is None and len(self.values) not in (1, 24, 8760):
            raise ValueError(
                f"a list needs 24 hourly values, not {len(self.values)}; "
                "for another step write {values: [...], step_min: 15}"
            )
        elif self.step_min is not None and len(self.values) * self.step_min % MINUTES_A_DAY:
            raise ValueError(f"{len(self.values)} values of {self.step_min} minutes must make whole days")
        return self


class LoadSource(Source):
    builtin: Literal["synthetic_village"] | None = None
    """A built-in synthetic year. Needs `peak_kw`."""
    unit: Literal["kW", "W", "MW"] | None = None
    """Needed for a file; kW otherwise."""
    peak_kw: NonNegative | None = None
    """Scale the series so that its highest value is this."""

    @model_validator(mode="after")
    def _shape_has_a_size(self) -> Self:
        if self.builtin and self.peak_kw is None:
            raise ValueError("the built-in load is only a shape; add peak_kw")
        return self


class OutputSource(Source):
    builtin: Literal["sand_point_solar"] | None = None
    """A built-in year of solar output for each kW of capacity."""
    unit: Literal["kW", "W", "MW", "kW/kWp", "W/kWp", "pu"] | None = None
    """Needed for a file; kW otherwise. The last three are multiplied by `capacity_kw`."""

    @property
    def per_unit(self) -> bool:
        return self.builtin is not None or self.unit in PER_UNIT


class SpeedSource(Source):
    builtin: Literal["sand_point_wind"] | None = None
    """A built-in year of wind speed at 10 m."""
    unit: Literal["m/s", "km/h"] | None = None
    """Needed for a file; m/s otherwise."""
    height_m: Positive = 10
    """Height at which the speed was measured."""


class TemperatureSource(Source):
    builtin: Literal["sand_point_temperature"] | None = None
    """A built-in year of air temperature."""
    unit: Literal["degC", "degF", "K"] | None = None
    """Needed for a file; degC otherwise."""


class LoadInput(Spec):
    profile: LoadSource
    """Demand."""
    scale: NonNegative = 1
    """Multiplies the profile, for load growth."""


class SolarInput(Renewable):
    profile: OutputSource
    """Available output."""

    @model_validator(mode="after")
    def _per_unit_has_a_size(self) -> Self:
        if self.profile.per_unit and self.capacity_kw is None:
            raise ValueError("this profile is for each kW of capacity; add capacity_kw")
        return self


class WindInput(Renewable):
    profile: OutputSource | None = None
    """Available output. Give this or `speed`."""
    speed: SpeedSource | None = None
    """Wind speed, which a generic power curve turns into output."""
    hub_height_m: Positive | None = None
    """By default, the height at which the speed was measured."""
    shear_exponent: NonNegative = 1 / 7
    """Of the power law that carries the speed to hub height."""
    cut_in_m_s: NonNegative = 3
    """Speed at which output begins."""
    rated_m_s: Positive = 12
    """Speed at which output reaches the capacity."""
    cut_out_m_s: Positive = 25
    """Speed at which the turbine stops."""

    @model_validator(mode="after")
    def _has_one_series(self) -> Self:
        if (self.profile is None) == (self.speed is None):
            raise ValueError("give exactly one of profile and speed")
        if self.capacity_kw is None and (self.profile is None or self.profile.per_unit):
            raise ValueError("this series gives output for each kW of capacity; add capacity_kw")
        if not self.cut_in_m_s < self.rated_m_s <= self.cut_out_m_s:
            raise ValueError("cut_in_m_s, rated_m_s and cut_out_m_s must rise in that order")
        return self
