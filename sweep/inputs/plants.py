"""How a study describes its load and its wind, solar and run-of-river plants, each with its series."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, field_serializer, model_validator

from models.arrays import Floats
from models.assets.renewables.spec import Renewable, WindPlant
from models.signals.wind import output_by_curve, output_per_unit, speed_in_standard_air
from models.specs.base import Count, Efficiency, Fraction, NonNegative, Number, Positive, PositiveCount, Spec
from sweep.inputs.files.spec import as_pairs
from sweep.inputs.sources import (
    FlowSource,
    ForecastSource,
    LoadSource,
    OutputSource,
    Source,
    SpeedSource,
    TemperatureSource,
)
from sweep.inputs.turbines import library_name, turbine


def _check_forecast(forecast: ForecastSource | None, actual: Source | None) -> None:
    if forecast and forecast.is_beside and not (actual and actual.file):
        raise ValueError("the forecast names only a column, but the series is not from a file; add forecast.file")


class LoadInput(Spec):
    """The site's demand for electricity."""

    profile: LoadSource
    """The series of demand."""
    scale: NonNegative = 1
    """Multiplies the profile, for load growth."""
    customers: PositiveCount | None = None
    """The number of customers, from which the load's fluctuation then follows."""
    forecast: ForecastSource | None = None
    """Your own forecast of the profile."""

    @model_validator(mode="after")
    def _forecast_can_be_found(self) -> Self:
        _check_forecast(self.forecast, self.profile)
        return self


class SolarInput(Renewable):
    """A solar plant, and where its output comes from."""

    profile: OutputSource
    """Available output, or irradiance."""
    tilt_deg: Annotated[Number, Field(ge=0, le=90)] | None = None
    """Carry horizontal irradiance to panels at this tilt. If not given, it is taken as falling on the panels."""
    azimuth_deg: Annotated[Number, Field(ge=0, le=360)] | None = None
    """The way that the panels face, clockwise from north. By default, facing the equator."""
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    """The panels' latitude, which the tilt needs unless the file gives it."""
    longitude: Annotated[Number, Field(ge=-180, le=180)] | None = None
    """The panels' longitude, with east positive."""
    losses: Fraction = 0.14
    """The share of the output that is lost, where it is worked out from irradiance."""
    air_degc: Number = 10
    """The air temperature around the panels, where output is worked out from irradiance."""
    land_m2_per_kw: Positive = 25
    """The ground that the plant covers for each kW, over which `site.cloud` is evened out."""
    forecast: ForecastSource | None = None
    """Your own forecast of the profile."""

    @model_validator(mode="after")
    def _per_unit_has_a_size(self) -> Self:
        if self.profile.per_unit and self.capacity_kw is None:
            raise ValueError("this profile is for each kW of capacity; add capacity_kw")
        _check_forecast(self.forecast, self.profile)
        return self


class WindInput(WindPlant):
    """A wind plant, and where its output comes from."""

    profile: OutputSource | None = None
    """Available output. Give this or `speed`."""
    speed: SpeedSource | None = None
    """Wind speed, which a power curve turns into output."""
    hub_height_m: Positive | None = None
    """The height of the turbines' hubs. By default, the height at which the speed was measured."""
    shear_exponent: NonNegative = 1 / 7
    """The exponent of the power law that carries the speed to hub height."""
    cut_in_m_s: NonNegative = 3
    """Speed at which the generic curve's output begins."""
    rated_m_s: Positive = 12
    """Speed at which output reaches the capacity."""
    cut_out_m_s: Positive = 25
    """Speed at which the turbine stops."""
    power_curve: Annotated[tuple[tuple[NonNegative, NonNegative], ...], BeforeValidator(as_pairs)] = ()
    """Output by speed in m/s, as `{3: 0, 8: 400, 12: 900, 25: 900}`, scaled to the capacity. Zero outside it.

    With `turbines`, it is one turbine's output in kW.
    """
    turbines: Count | None = None
    """The number of turbines, in place of `capacity_kw`. Needs a `model`, a `power_curve` or `turbine_kw`."""
    model: Annotated[str, AfterValidator(library_name)] | None = None
    """A turbine in turbine-models' library, such as `NPS100C-24`. It gives the curve, rating, cut-out and hub."""
    turbine_kw: Positive | None = None
    """One turbine's rated power. By default the model's, or the top of the `power_curve`."""
    elevation_m: Annotated[Number, Field(ge=-500, le=6000)] | None = None
    """The hubs' height above sea level, from which the air's density follows."""
    temperature: TemperatureSource | None = None
    """The air's temperature, for its density. With turbines or an elevation, it is `site.temperature` by default."""
    air_density_kg_per_m3: Annotated[Number, Field(ge=0.5, le=1.8)] | None = None
    """The air's density, in place of what elevation and temperature give. Power curves are for 1.225."""
    turbulence_intensity: Annotated[Number, Field(ge=0, le=0.6)] | None = None
    """The speed's standard deviation in ten minutes over its mean, for the fluctuation. With turbines, 0.15."""
    forecast: ForecastSource | None = None
    """Your own forecast of the profile, or of the speed."""

    @field_serializer("power_curve")
    def _curve_as_mapping(self, pairs: tuple[tuple[float, float], ...]) -> dict[float, float]:
        return dict(pairs)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.profile is None) == (self.speed is None):
            raise ValueError("give exactly one of profile and speed")
        if self.power_curve and (len(dict(self.power_curve)) < 2 or not any(dict(self.power_curve).values())):
            raise ValueError("power_curve needs two speeds or more, and some output")
        if self.model and self.power_curve:
            raise ValueError("give model or power_curve, and set the other to null")
        for name in ("model", "elevation_m", "temperature", "air_density_kg_per_m3", "peak_fraction"):
            if self.profile and getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(f"`{name}` needs the wind's `speed`, and would not change a `profile`; remove it")
        _check_forecast(self.forecast, self.profile or self.speed)
        plant = self.model_copy(update=self._of_the_turbines()) if self.has_turbines else self
        if plant.capacity_kw is None and (self.profile is None or self.profile.per_unit):
            or_turbines = " or turbines" * self.has_turbines
            raise ValueError(f"this series gives output for each kW of capacity; add capacity_kw{or_turbines}")
        if not plant.cut_in_m_s < plant.rated_m_s <= plant.cut_out_m_s:
            raise ValueError("cut_in_m_s, rated_m_s and cut_out_m_s must rise in that order")
        return plant

    def _of_the_turbines(self) -> dict[str, Any]:
        """The keys that follow from the number of turbines and their model."""
        known = turbine(self.model) if self.model else None
        top_kw = max(self.curve.values(), default=None) if self.speed else None
        if not (rated_kw := self.turbine_kw or (known.rated_kw if known else top_kw)):
            raise ValueError("turbines need a size; add their model, their power_curve in kW, or turbine_kw")
        found: dict[str, Any] = {"turbine_kw": rated_kw}
        if top_kw and (known or self.turbines is not None):
            found["peak_fraction"] = top_kw / rated_kw
            if not 0.5 <= top_kw / rated_kw <= 2:
                raise ValueError(f"the curve peaks at {top_kw:g} kW, far from turbine_kw ({rated_kw:g}); correct one")
        if self.turbines is not None:
            found["capacity_kw"] = total_kw = self.turbines * rated_kw
            if self.capacity_kw is not None and not math.isclose(self.capacity_kw, total_kw):
                raise ValueError(
                    f"the turbines come to {total_kw:g} kW, but capacity_kw is {self.capacity_kw:g}; "
                    "give or vary only one of turbines and capacity_kw"
                )
        if known:
            found["hub_height_m"] = self.hub_height_m or known.hub_height_m
            if known.cut_out_m_s and "cut_out_m_s" not in self.model_fields_set:
                found["cut_out_m_s"] = known.cut_out_m_s
        return found

    @property
    def has_turbines(self) -> bool:
        """Whether the study says what its turbines are."""
        return self.turbines is not None or self.model is not None or self.turbine_kw is not None

    @property
    def count(self) -> float:
        """The number of turbines, which need not be whole if the capacity is given. One if they are not described."""
        return max((self.capacity_kw or 0) / self.turbine_kw, 1) if self.turbine_kw else 1

    @property
    def curve(self) -> dict[float, float]:
        """The model's or the study's output by speed. It is empty for the generic curve."""
        return dict(turbine(self.model).curve if self.model else self.power_curve)

    @property
    def stop_m_s(self) -> float:
        """The speed beyond which there is no output."""
        return max(self.curve) if self.power_curve else self.cut_out_m_s

    def share_of_peak(self, speed_m_s: Floats, density_kg_m3: Floats | None = None) -> Floats:
        """The output at these hub speeds, as a share of the highest.

        A model's curve may end where its test did, and its last value is then held up to the cut-out.
        """
        felt_m_s = speed_m_s if density_kg_m3 is None else speed_in_standard_air(speed_m_s, density_kg_m3)
        if curve := self.curve:
            return output_by_curve(np.minimum(felt_m_s, max(curve)), curve) * (speed_m_s <= self.stop_m_s)
        return output_per_unit(felt_m_s, self.cut_in_m_s, self.rated_m_s, np.inf) * (speed_m_s < self.stop_m_s)

    def in_air_of(self, temperature: TemperatureSource | None) -> Self:
        """The plant with the site's temperature, if it is described so that the air's density counts."""
        counts = self.speed and (self.has_turbines or self.elevation_m is not None)
        if not counts or self.temperature or self.air_density_kg_per_m3:
            return self
        return self.model_copy(update={"temperature": temperature})


class HydroInput(Renewable):
    """A run-of-river plant, which stores no water, and where its output comes from."""

    profile: OutputSource | None = None
    """Available output. Give this or `flow`."""
    flow: FlowSource | None = None
    """The river's flow at the intake. Needs `head_m` and `capacity_kw`."""
    head_m: Positive | None = None
    """The net head: the fall, less what the pipe loses."""
    efficiency: Efficiency = 0.7
    """The share of the water's power that reaches the bus."""
    residual_flow_m3_s: NonNegative = 0
    """The flow that must be left in the river."""
    min_flow_fraction: Fraction = 0
    """The share of its design flow below which the turbine stops."""
    forecast: ForecastSource | None = None
    """Your own forecast of the profile, or of the flow."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.profile is None) == (self.flow is None):
            raise ValueError("give exactly one of profile and flow")
        if self.flow and self.head_m is None:
            raise ValueError("a flow needs a head to give power; add head_m")
        if self.capacity_kw is None and (self.profile is None or self.profile.per_unit):
            raise ValueError("this series does not give the plant's size; add capacity_kw")
        for name in ("head_m", "efficiency", "residual_flow_m3_s", "min_flow_fraction"):
            if self.profile and getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(f"`{name}` needs the river's `flow`, and would not change a `profile`; remove it")
        _check_forecast(self.forecast, self.profile or self.flow)
        return self


PlantInput = WindInput | SolarInput | HydroInput


def series_key(spec: LoadInput | PlantInput) -> str:
    """The key under which the load or a plant has its series."""
    return next(name for name in ("profile", "speed", "flow") if getattr(spec, name, None))


@dataclass(frozen=True)
class OwnForecast:
    """The series that a study gives as the forecast of the load or of a plant."""

    of: LoadInput | PlantInput

    @property
    def source(self) -> Source:
        assert self.of.forecast is not None
        return self.of.forecast.read_like(getattr(self.of, series_key(self.of)))
