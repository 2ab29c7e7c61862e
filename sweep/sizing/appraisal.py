"""One design's simulated days, turned into a year and priced over the project's life."""

import json
from functools import cached_property

import numpy as np

from models.arrays import Floats
from models.specs.generator import LITRES_PER_KWH, LITRES_PER_RATED_KW_H
from models.specs.site import Site
from sweep.intervals import Ends, by_day, day_weights, ends, mean
from sweep.sizing.equipment import Item, UnpricedError, equipment
from sweep.sizing.finance import CashFlow, annuity
from sweep.sizing.year import DAYS_A_YEAR, Year
from sweep.store.columns import Row
from sweep.study.schema import Settings
from sweep.study.space import Point
from sweep.study.study import Study

_RUNNING = ("fuel", "start_stop", "grid", "penalties")


def priced_equipment(study: Study, point: Point, standing: Site) -> list[Item]:
    settings = study.resolve(point)
    try:
        return equipment(settings.site.plant(), standing, settings.economics)
    except UnpricedError as error:
        raise study.fault(error.key, str(error)) from None


class Appraisal:
    """Every row must be `ok`.

    Battery wear enters as earlier replacement, so `cost_degradation` is not added as well. Energy taken from the stores
    is counted as the fuel, or the import, that would put it back.
    """

    def __init__(self, settings: Settings, items: list[Item], rows: list[Row], year: Year) -> None:
        self._site, self._economics, self._items, self._rows = settings.site, settings.economics, items, rows
        self._cases_a_year = DAYS_A_YEAR / settings.simulation.duration_days
        self._units = list(json.loads(rows[0]["by_unit"]))
        self._weights = day_weights(rows)
        self.balanced = [year.conditions[day] for day in by_day(rows) if year.conditions]
        self._daily = np.array([np.mean(list(map(self._as_a_year, same)), axis=0) for same in by_day(rows).values()])
        self._year: Floats = np.average(self._daily, axis=0, weights=self._weights)
        self.cash_flow = self._cash_flow(self._year)
        self.net_present_cost = self.cash_flow.present(self._economics.discount_rate)
        self.breakdown = self.cash_flow.present_by_kind(self._economics.discount_rate)
        self.capital = self.breakdown["capital"]

    def _as_a_year(self, row: Row) -> Floats:
        """The running costs, then each unit's wear, of a year of such days."""
        penalties = (row["cost_shed"] + row["cost_curtailment"]) * self._economics.count_penalties
        grid = row["cost_grid"] + row["cost_reserve"]
        stored = row["cost_stored_energy"]
        fuel, grid = (row["cost_fuel"], grid + stored) if self._site.grid else (row["cost_fuel"] + stored, grid)
        running = (fuel, row["cost_start_stop"], grid, penalties)
        wear = json.loads(row["by_unit"])
        return np.array([self._cases_a_year * total for total in (*running, *(wear[unit] for unit in self._units))])

    def _wear(self, year: Floats) -> dict[str, float]:
        return dict(zip(self._units, year[len(_RUNNING) :].tolist(), strict=True))

    def _cash_flow(self, year: Floats) -> CashFlow:
        assets = [asset for item in self._items for asset in item.assets(self._wear(year))]
        return CashFlow.of(assets, dict(zip(_RUNNING, year.tolist(), strict=False)), self._economics)

    @cached_property
    def pull(self) -> Floats:
        """How far each day pulls the net present cost, to first order."""
        steps = 1e-4 * np.where(self._year == 0, 1, np.abs(self._year))
        nudged = [self._cash_flow(self._year + step).present(self._economics.discount_rate) for step in np.diag(steps)]
        return np.asarray((self._daily - self._year) @ ((np.array(nudged) - self.net_present_cost) / steps))

    @property
    def interval(self) -> Ends:
        return ends(self.net_present_cost, self.pull, self._weights, self.balanced)

    def above(self, other: "Appraisal") -> tuple[float, Ends]:
        """This net present cost less another's. They share their days, so what a day does to both cancels."""
        more = self.net_present_cost - other.net_present_cost
        return more, ends(more, self.pull - other.pull, self._weights, self.balanced)

    def a_year(self, column: str) -> float:
        return self._cases_a_year * mean(self._rows, column)

    @property
    def lhp(self) -> float:
        return mean(self._rows, "lhp")

    @property
    def demand_kwh(self) -> float:
        """The same for every design: a home with a storage heater counts for its heat, not for its charging."""
        moved_kwh = self.a_year("ets_heat_kwh") - self.a_year("ets_charge_kwh") + self.a_year("tcl_kwh")
        return self.a_year("load_kwh") + moved_kwh

    @property
    def served_kwh(self) -> float:
        return max(self.demand_kwh - self.a_year("shed_kwh"), 0)

    @property
    def cost_of_energy(self) -> float | None:
        return self.net_present_cost / annuity(self._economics) / self.served_kwh if self.served_kwh > 1e-6 else None

    @property
    def _refilling(self) -> float:
        """What fuel use is multiplied by if the stores are left as they were found."""
        burnt = self.a_year("cost_fuel")
        return max(float(self._year[0]) / burnt, 0) if burnt > 0 else 1

    @property
    def diesel_litres(self) -> float:
        if self._site.fuel:
            return max(float(self._year[0]), 0) / self._site.fuel.paid_per_litre
        wear = self._wear(self._year)
        rated_kw_h = sum(unit.max_kw * wear[f"generators.{name}.hours"] for name, unit in self._site.fleet.items())
        return self._refilling * (LITRES_PER_KWH * self.a_year("generator_kwh") + LITRES_PER_RATED_KW_H * rated_kw_h)

    @property
    def emissions_t(self) -> float:
        grid = self._site.grid
        imported_t = grid.emissions_kg_per_kwh * self.a_year("import_kwh") / 1000 if grid else 0
        return self._refilling * (self.a_year("emissions_t") - imported_t) + imported_t

    @property
    def renewable_share(self) -> float:
        """The share of the energy served that came from neither the generators nor the grid."""
        if self.served_kwh <= 1e-6 or not self.a_year("renewable_kwh"):
            return 0
        return max(
            1 - (self._refilling * self.a_year("generator_kwh") + self.a_year("import_kwh")) / self.served_kwh, 0
        )
