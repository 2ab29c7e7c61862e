"""The spec of a wind, solar or run-of-river plant, and the keys of their prices."""

from collections.abc import Iterator
from typing import Any, Self

from pydantic import model_validator

from models.assets.prices import PlantPrices
from models.specs.base import Buses, Keys, NonNegative, Positive
from models.specs.failures import Failing

GROUPS = {"wind": "wind_plants", "solar": "solar_plants", "hydro": "hydro_plants"}
"""Each kind of plant, which is also the key of a site's one plant of that kind, with the key of its named ones."""


class Renewable(Failing):
    """A plant whose output the weather sets."""

    capacity_kw: NonNegative | None = None
    """Rated power. Output never exceeds it."""
    buses: Buses = {}
    """Its buses of the network: one, a list, or each one's share. By default, the `source_bus`."""

    def __hash__(self) -> int:
        """Hash all but the buses, which have no bearing on the series that are cached by this spec."""
        return hash(tuple(value for name, value in self if name != "buses"))

    @property
    def most_kw(self) -> float:
        """The highest output, which is infinite if no capacity is given."""
        return float("inf") if self.capacity_kw is None else float(self.capacity_kw)


class WindPlant(Renewable):
    """A wind plant. Small turbines often give more than their rating in a strong wind."""

    capacity_kw: NonNegative | None = None
    """Rated power, by which it is priced. Output never exceeds it, unless `peak_fraction` is above 1."""
    peak_fraction: Positive = 1
    """The top of the power curve, as a share of the rated power. Turbines take it from their curve."""

    @property
    def most_kw(self) -> float:
        return super().most_kw * self.peak_fraction


def plants_of(section: Any, kind: str) -> Iterator[tuple[str, Any]]:
    """Each entry for one kind of plant in a `site` or an `economics`, with its dotted key."""
    if (own := getattr(section, kind)) is not None:
        yield kind, own
    yield from ((f"{GROUPS[kind]}.{name}", one) for name, one in getattr(section, GROUPS[kind]).items())


class SiteKeys(Keys):
    wind: WindPlant | None = None
    solar: Renewable | None = None
    hydro: Renewable | None = None
    wind_plants: dict[str, WindPlant] = {}
    solar_plants: dict[str, Renewable] = {}
    hydro_plants: dict[str, Renewable] = {}

    @model_validator(mode="after")
    def _several_plants_have_capacities(self) -> Self:
        for kind, group in GROUPS.items():
            for key, plant in plants_of(self, kind) if getattr(self, group) else ():
                if plant.capacity_kw is None:
                    raise ValueError(f"with {group}, every {kind} plant needs its size; add {key}.capacity_kw")
        return self


class PriceKeys(Keys):
    wind: PlantPrices | None = None
    """Prices of wind."""
    solar: PlantPrices | None = None
    """Prices of solar."""
    hydro: PlantPrices | None = None
    """Prices of run-of-river hydro."""
    wind_plants: dict[str, PlantPrices] = {}
    """Prices of the named wind plants."""
    solar_plants: dict[str, PlantPrices] = {}
    """Prices of the named solar plants."""
    hydro_plants: dict[str, PlantPrices] = {}
    """Prices of the named run-of-river plants."""
