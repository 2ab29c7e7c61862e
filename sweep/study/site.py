"""The study's `site` section: the plant, and where its time series come from."""

from typing import TYPE_CHECKING, Literal, Self

from pydantic import model_validator

from models.assets.generators.spec import DIESEL_KG_PER_LITRE, Emissions, Generator
from models.assets.grid.spec import GridTie
from models.assets.registry import ASSETS
from models.assets.renewables.spec import Renewable
from models.assets.smart_homes.spec import SmartHomes
from models.specs.base import NonNegative, Positive, Spec
from models.specs.site import Site
from sweep.inputs.files.spec import Zone
from sweep.inputs.smart import StudySmartHomes
from sweep.inputs.sources import LoadInput, SolarInput, TemperatureSource, WindInput
from sweep.study.failures import Maintenance, key_of
from sweep.study.grid import StudyGrid


class Fuel(Spec):
    """The price of a litre, which turns fuel costs into litres and lets the price be swept."""

    curve_price_per_litre: Positive
    """The price at which the generators' fuel and no-load costs were worked out."""
    price_per_litre: Positive | None = None
    """The price to pay for a litre, if it is not `curve_price_per_litre`. Every fuel curve is scaled to it."""
    emissions_kg_per_litre: NonNegative = DIESEL_KG_PER_LITRE
    """The CO2 equivalent of a litre, for generators that give no `emissions` of their own."""

    def burnt_in(self, unit: Generator) -> Generator:
        emissions = Emissions.of_fuel(unit.fuel, self.emissions_kg_per_litre / self.curve_price_per_litre)
        unit = unit.model_copy(update={"emissions": unit.emissions or emissions})
        return unit.with_fuel_price_times(self.paid_per_litre / self.curve_price_per_litre)

    @property
    def paid_per_litre(self) -> float:
        return self.price_per_litre or self.curve_price_per_litre


class StudySite(Site):
    """The plant, and where its time series come from."""

    base: Literal["klfn", "cigre"] | None = None
    """A built-in site to start from. Other keys are laid over it, and `null` takes an asset away."""
    timezone: Zone | None = None
    """The site's clock, to which files that state their own are moved: `America/Anchorage`, or `-09:00`."""
    load: LoadInput
    """Electricity demand."""
    wind: WindInput | None = None
    """Wind power."""
    solar: SolarInput | None = None
    """Solar power."""
    temperature: TemperatureSource | None = None
    """Outdoor air temperature."""
    grid: StudyGrid | None = None
    """A connection to a larger grid. Without it the site is isolated."""
    smart_homes: StudySmartHomes = StudySmartHomes()
    """Homes under a demand cap. Needs `temperature`."""
    fuel: Fuel | None = None
    """The price of fuel."""
    maintenance: Maintenance = {}
    """When each generator or battery, by name, or `wind`, `solar` or `grid` is out of service. The EMS knows ahead."""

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

    @property
    def sunshine(self) -> SolarInput | None:
        """The irradiance on the controlled homes, for which solar's output for each kW, before losses, stands."""
        known = self.solar is not None and self.solar.profile.per_unit
        return self.solar.model_copy(update={"capacity_kw": 1.0, "losses": 0.0}) if self.solar and known else None

    def plant(self) -> Site:
        """The site as the model sees it, with no word of files."""
        fields: dict[str, object] = {
            name: one and one.narrowed(Renewable) for name, one in (("wind", self.wind), ("solar", self.solar))
        }
        fields["grid"] = self.grid and self.grid.narrowed(GridTie)
        fields["smart_homes"] = self.smart_homes.narrowed(SmartHomes)
        if self.fuel:
            fields["generators"] = {name: self.fuel.burnt_in(unit) for name, unit in self.generators.items()}
        return self.narrowed(Site, **fields)
