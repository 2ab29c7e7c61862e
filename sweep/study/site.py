"""The study's `site` section: the plant, and where its time series come from."""

from typing import TYPE_CHECKING, Literal, Self

from pydantic import model_validator

from models.assets.generators.spec import Generator
from models.assets.grid.spec import GridTie
from models.assets.registry import ASSETS
from models.assets.renewables.spec import GROUPS, Renewable, WindPlant, plants_of
from models.assets.smart_homes.spec import SmartHomes
from models.specs.base import Spec
from models.specs.site import Site
from sweep.inputs.files.spec import Zone
from sweep.inputs.plants import HydroInput, LoadInput, PlantInput, SolarInput, WindInput
from sweep.inputs.smart import StudySmartHomes
from sweep.inputs.smoothing import Cloud
from sweep.inputs.sources import TemperatureSource
from sweep.study.failures import Maintenance, key_of
from sweep.study.fuel import Fuel, StudyGenerator
from sweep.study.grid import StudyGrid


class StudySite(Site):
    """The plant, and where its time series come from."""

    base: Literal["klfn", "cigre"] | None = None
    """A built-in site to start from. Other keys are laid over it, and `null` takes an asset away."""
    timezone: Zone | None = None
    """The site's clock, to which files that state their own are moved: `America/Anchorage`, or `-09:00`."""
    generators: dict[str, StudyGenerator] = {}  # type: ignore[assignment]
    """Dispatchable units, by name."""
    load: LoadInput
    """Electricity demand."""
    wind: WindInput | None = None
    """Wind power."""
    solar: SolarInput | None = None
    """Solar power."""
    hydro: HydroInput | None = None
    """Run-of-river power."""
    wind_plants: dict[str, WindInput] = {}
    """Wind plants by name, beside `wind` or in its place."""
    solar_plants: dict[str, SolarInput] = {}
    """Solar plants by name, beside `solar` or in its place."""
    hydro_plants: dict[str, HydroInput] = {}
    """Run-of-river plants by name, beside `hydro` or in its place."""
    cloud: Cloud | None = None
    """How broken the cloud is. Solar's fluctuation then follows from this and from the plants' size."""
    temperature: TemperatureSource | None = None
    """Outdoor air temperature."""
    grid: StudyGrid | None = None
    """A connection to a larger grid. Without it the site is isolated."""
    smart_homes: StudySmartHomes = StudySmartHomes()
    """Homes under a demand cap. Needs `temperature`."""
    fuel: Fuel | None = None
    """The price of fuel."""
    maintenance: Maintenance = {}
    """When each named unit or plant, or `wind`, `solar`, `hydro` or `grid`, is out of service. The EMS knows ahead."""

    if TYPE_CHECKING:  # The days of a year are chosen by their cold if the site has this.
        heating: Spec | None = None

    @model_validator(mode="after")
    def _has_the_weather_that_it_needs(self) -> Self:
        for asset in ASSETS if self.temperature is None else ():
            if who_needs := asset.needs_temperature(self):
                raise ValueError(f"{who_needs} an outdoor temperature; add site.temperature")
        return self

    @model_validator(mode="after")
    def _maintains_what_it_has(self) -> Self:
        for name in self.maintenance:
            try:
                key_of(self, name)
            except ValueError as error:
                raise ValueError(f"in maintenance, {error}") from None
        return self

    @model_validator(mode="after")
    def _fuel_is_priced(self) -> Self:
        for name, unit in self.generators.items():
            if unit.fit and not self.fuel:
                raise ValueError(f"generator {name}'s fuel curve needs a price; add site.fuel.price_per_litre")
            if any(unit.fuel) and self.fuel and not self.fuel.curve_price_per_litre:
                raise ValueError(
                    f"generator {name}'s fuel costs are in money; add site.fuel.curve_price_per_litre, "
                    "the price at which they were worked out"
                )
        return self

    @model_validator(mode="after")
    def _cloud_has_a_plant_to_cover(self) -> Self:
        if self.cloud and self.solar and self.solar.capacity_kw is None:
            raise ValueError("cloud is evened out over the plant's size; add solar.capacity_kw")
        return self

    def plants(self, *kinds: str) -> dict[str, PlantInput]:
        """The plants of some kinds, or of all, by their dotted keys under `site`."""
        found = {key: plant for kind in kinds or GROUPS for key, plant in plants_of(self, kind)}
        return {
            key: one.in_air_of(self.temperature) if isinstance(one, WindInput) else one for key, one in found.items()
        }

    def capacity_kw(self, kind: str) -> float:
        """The stated capacity of all the plants of one kind."""
        return sum(plant.capacity_kw or 0 for _, plant in plants_of(self, kind))

    @property
    def sunshine(self) -> SolarInput | None:
        """The irradiance on the controlled homes, for which solar's output for each kW, before losses, stands."""
        known = (one for _, one in plants_of(self, "solar") if one.profile.per_unit)
        return next((one.model_copy(update={"capacity_kw": 1.0, "losses": 0.0}) for one in known), None)

    def plant(self) -> Site:
        """The site as the model sees it, with no word of files."""
        fields: dict[str, object] = {}
        for kind, group in GROUPS.items():
            own, spec = getattr(self, kind), WindPlant if kind == "wind" else Renewable
            fields[kind] = own and own.narrowed(spec)
            fields[group] = {name: one.narrowed(spec) for name, one in getattr(self, group).items()}
        fields["grid"] = self.grid and self.grid.narrowed(GridTie)
        fields["smart_homes"] = self.smart_homes.narrowed(SmartHomes)
        fields["generators"] = {
            name: self.fuel.burnt_in(unit) if self.fuel else unit.narrowed(Generator)
            for name, unit in self.generators.items()
        }
        return self.narrowed(Site, **fields)
