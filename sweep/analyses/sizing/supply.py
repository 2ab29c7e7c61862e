"""A year's litres, tonnes and renewable share, from one account of the energy that was burnt and bought.

All three are for a year that leaves the stores as it found them.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

from models.assets.asset import Burnt
from models.assets.generators.spec import DIESEL_KG_PER_LITRE, LITRES_PER_KWH, LITRES_PER_RATED_KW_H, Generator
from models.assets.registry import ASSETS
from models.specs.site import Site
from sweep.analyses.year.totals import Totals
from sweep.study.site import StudySite

_NOTHING_KWH = 1e-6


@dataclass(frozen=True)
class Supply:
    """A year's litres of diesel, tonnes of emissions and renewable share."""

    diesel_litres: float
    emissions_t: float
    renewable_share: float

    @classmethod
    def of(cls, site: StudySite, year: Totals, served_kwh: float) -> Self:
        plant, grid = site.plant(), site.grid
        others = Burnt(*map(sum, zip(*(asset.burnt(plant, year) for asset in ASSETS), strict=True)))
        year = year | {"cost_fuel": year["cost_fuel"] - others.cost}
        year["emissions_t"] -= others.emissions_t
        simulated = _simulated(plant, year)
        burning, import_kwh = simulated, year["import_kwh"]
        if grid:
            import_kwh = max(import_kwh + _run_down_kwh(plant, year, 0) * bool(grid.import_kw), 0)
        elif plant.fleet:
            burning = _with_the_stores_refilled(plant, year, simulated)
        kg_per_import = grid.emissions_kg_per_kwh if grid else 0
        litres = burning.litres(site)
        if any(unit.emissions for unit in site.fleet.values()):
            own_kg = max(1000 * year["emissions_t"] - kg_per_import * year["import_kwh"], 0)
            burnt_kg = _by_their_own_curves_kg(plant, own_kg, simulated, burning)
        else:
            burnt_kg = litres * (site.fuel.emissions_kg_per_litre if site.fuel else DIESEL_KG_PER_LITRE)
        # Wind and solar are curtailed before anything is dumped, so what is dumped came from the generators.
        other_kwh = max(burning.kwh - year["dumped_kwh"], 0) + import_kwh
        any_renewable = min(served_kwh, year["renewable_kwh"]) > _NOTHING_KWH
        share = max(1 - other_kwh / served_kwh, 0) if any_renewable else 0
        return cls(litres + others.litres, (burnt_kg + kg_per_import * import_kwh) / 1000 + others.emissions_t, share)


class _Burning(NamedTuple):
    """What the generators do in a year."""

    kwh: float
    cost: float
    rated_kw_h: float
    """The sum of each generator's rating times its running hours."""

    def litres(self, site: StudySite) -> float:
        if site.fuel:
            return max(self.cost, 0) / site.fuel.paid_per_litre
        return LITRES_PER_KWH * self.kwh + LITRES_PER_RATED_KW_H * self.rated_kw_h


def _hours(plant: Site, year: Totals) -> list[tuple[Generator, float]]:
    return [(unit.spec, year[f"{unit.key}.hours"]) for unit in plant.parts.units]


def _simulated(plant: Site, year: Totals) -> _Burning:
    rated_kw_h = sum(unit.max_kw * hours for unit, hours in _hours(plant, year))
    return _Burning(year["generator_kwh"], year["cost_fuel"], rated_kw_h)


def _cheapest(plant: Site) -> Generator:
    return min(plant.fleet.values(), key=lambda unit: unit.fuel_cost_per_kwh)


def _with_the_stores_refilled(plant: Site, year: Totals, simulated: _Burning) -> _Burning:
    """What the generators would do in a year that left the stores as it found them.

    What the stores lost is generated at the margin. What they gained comes off all of the running, in proportion.
    """
    marginal = _cheapest(plant).fuel_cost_per_kwh
    if simulated.rated_kw_h > 0:
        loading, hours = simulated.kwh / simulated.rated_kw_h, _hours(plant, year)
        costs = sum(h * (unit.fuel.linear + 2 * unit.fuel.quadratic * loading * unit.max_kw) for unit, h in hours)
        marginal = costs / sum(h for _, h in hours)
    more_kwh = _run_down_kwh(plant, year, marginal)
    if more_kwh >= 0:
        return simulated._replace(kwh=simulated.kwh + more_kwh, cost=simulated.cost + marginal * more_kwh)
    less, whole = (marginal * more_kwh, simulated.cost) if simulated.cost > 0 else (more_kwh, simulated.kwh)
    left = max(1 + less / whole, 0) if whole > 0 else 0
    return _Burning(*(left * amount for amount in simulated))


def _run_down_kwh(plant: Site, year: Totals, usual_value_per_kwh: float) -> float:
    """The energy behind `cost_stored_energy`. Where that has no one price, it is found from the stores' flows."""
    stated = plant.stored_energy_value_per_kwh
    if value := usual_value_per_kwh if stated is None else stated:
        return year["cost_stored_energy"] / value
    bank = plant.bank.values()
    rated_kwh = sum(one.energy_kwh for one in bank)
    round_trip = sum(one.energy_kwh * one.charge_efficiency * one.discharge_efficiency for one in bank)
    round_trip = round_trip / rated_kwh if bank else 1
    battery_kwh = year["battery_discharge_kwh"] - round_trip * year["battery_charge_kwh"]
    if plant.exchange and battery_kwh > 0:
        battery_kwh /= round_trip
    return battery_kwh + sum(asset.used_up_kwh(plant, year) for asset in ASSETS)


def _by_their_own_curves_kg(plant: Site, simulated_kg: float, simulated: _Burning, burning: _Burning) -> float:
    """The generators' emissions by their own curves, with the stores refilled.

    Refilling emits as the year's generation did or, if there was none, as the cheapest unit at full power.
    """
    if simulated.kwh > _NOTHING_KWH:
        return simulated_kg * burning.kwh / simulated.kwh
    unit = _cheapest(plant)
    return simulated_kg + burning.kwh * unit.emitted.curve.mean_per_h(unit.max_kw, unit.max_kw**2) / unit.max_kw
