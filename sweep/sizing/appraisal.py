"""One design's year, priced over the project's life."""

from functools import cached_property

import numpy as np

from models.arrays import Floats
from models.result import SCORE_COLUMNS
from models.specs.generator import LITRES_PER_KWH, LITRES_PER_RATED_KW_H
from models.specs.site import Site
from sweep.sizing.equipment import Item, UnpricedError, equipment
from sweep.sizing.finance import BORROWED, CashFlow, annuity
from sweep.study.schema import Settings
from sweep.study.space import Point
from sweep.study.study import Study
from sweep.year.totals import Rates, Totals

_RUNNING = ("fuel", "start_stop", "grid", "penalties")


def priced_equipment(study: Study, point: Point, standing: Site) -> list[Item]:
    settings = study.resolve(point)
    try:
        return equipment(settings.site.plant(), standing, settings.economics)
    except UnpricedError as error:
        raise study.fault(error.key, str(error)) from None


class Appraisal:
    """Battery wear enters as earlier replacement, so `cost_degradation` is not added as well. Energy taken from the
    stores is counted as the fuel, or the import, that would put it back.

    `borrowed` is a correction to the net present cost that was measured on another design. It is paid in equal yearly
    amounts.
    """

    def __init__(self, settings: Settings, items: list[Item], totals: Totals, borrowed: float = 0) -> None:
        self._settings, self._items, self.totals, self._borrowed = settings, items, totals, borrowed
        self._site, self._economics = settings.site, settings.economics
        self._units = [name for name in totals if name not in SCORE_COLUMNS]
        self._year = self._priced(totals)
        self.cash_flow = self._cash_flow(self._year)
        self.net_present_cost = self.cash_flow.present(self._economics.discount_rate)
        self.breakdown = self.cash_flow.present_by_kind(self._economics.discount_rate)
        self.capital = self.breakdown["capital"]

    def of(self, totals: Totals) -> "Appraisal":
        """The same design with another year."""
        return Appraisal(self._settings, self._items, totals, self._borrowed)

    def borrowing(self, amount: float) -> "Appraisal":
        return Appraisal(self._settings, self._items, self.totals, amount)

    def _priced(self, year: Totals | Rates) -> Floats:
        """The running costs, then each unit's wear."""
        penalties = (year["cost_shed"] + year["cost_curtailment"]) * self._economics.count_penalties
        grid = year["cost_grid"] + year["cost_reserve"]
        stored = year["cost_stored_energy"]
        fuel, grid = (year["cost_fuel"], grid + stored) if self._site.grid else (year["cost_fuel"] + stored, grid)
        return np.array([fuel, year["cost_start_stop"], grid, penalties, *(year[unit] for unit in self._units)])

    def _wear(self, year: Floats) -> dict[str, float]:
        return dict(zip(self._units, year[len(_RUNNING) :].tolist(), strict=True))

    def _cash_flow(self, year: Floats) -> CashFlow:
        assets = [asset for item in self._items for asset in item.assets(self._wear(year))]
        running = dict(zip(_RUNNING, year.tolist(), strict=False))
        running |= {BORROWED: self._borrowed / annuity(self._economics)} if self._borrowed else {}
        return CashFlow.of(assets, running, self._economics)

    @cached_property
    def _slopes(self) -> Floats:
        """Of the net present cost, against each running cost and each unit's wear."""
        steps = 1e-4 * np.where(np.abs(self._year) < 1e-6, 1, np.abs(self._year))
        nudged = [self._cash_flow(self._year + step).present(self._economics.discount_rate) for step in np.diag(steps)]
        return np.asarray((np.array(nudged) - self.net_present_cost) / steps)

    def pull(self, rates: Rates) -> Floats:
        """How far a year like each of some days or weeks would move the net present cost, to first order."""
        return np.asarray((self._priced(rates).T - self._year) @ self._slopes)

    @property
    def simulated_cost(self) -> float:
        """The size of the part of the net present cost that comes from simulation, and not from a price list."""
        return float(np.abs(self._year * self._slopes).sum())

    def a_year(self, column: str) -> float:
        return self.totals[column]

    @property
    def lhp(self) -> float:
        return self.totals["lhp"]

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
