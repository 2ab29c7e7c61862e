"""One design's year, priced over the project's life."""

from functools import cached_property

import numpy as np

from models.arrays import Floats
from models.assets.prices import Purchase, UnpricedError
from models.result import SCORE_COLUMNS
from models.specs.site import Site
from sweep.analyses.sizing.equipment import equipment, to_finance
from sweep.analyses.sizing.finance import BORROWED, RESERVE, CashFlow, annuity
from sweep.analyses.sizing.supply import Supply
from sweep.analyses.year.totals import Rates, Totals
from sweep.study.schema import Settings
from sweep.study.space import Point
from sweep.study.study import Study
from sweep.study.unserved import demand_kwh

_RUNNING = ("fuel", "start_stop", "grid", "penalties", RESERVE)


def priced_equipment(study: Study, point: Point, standing: Site) -> list[Purchase]:
    settings = study.resolve(point)
    try:
        return equipment(settings.site.plant(), standing, settings.economics)
    except UnpricedError as error:
        raise study.places.fault(error.key, str(error)) from None


class Appraisal:
    """The cash flow and net present cost of one design, if every year of the project were like the one given.

    Battery wear enters as earlier replacement, so `cost_degradation` is not added as well. Energy taken from the stores
    is counted as the fuel, or the import, that would put it back.

    `borrowed` is a correction to the net present cost that was measured on another design. It is paid in equal yearly
    amounts. `standing` is the year of the plant as it stands, which says how worn its units are at the start. Without
    it, this design is that plant.
    """

    def __init__(
        self,
        settings: Settings,
        items: list[Purchase],
        totals: Totals,
        borrowed: float = 0,
        standing: Totals | None = None,
    ) -> None:
        self._settings, self._items, self.totals, self._borrowed = settings, items, totals, borrowed
        self.standing = standing or totals
        self._site, self._economics = settings.site, settings.economics
        self._units = [name for name in totals if name not in SCORE_COLUMNS]
        self._year = self._priced(totals)
        self.cash_flow = self._cash_flow(self._year)
        self.net_present_cost = self.cash_flow.present(self._economics.discount_rate)
        self.breakdown = self.cash_flow.present_by_kind(self._economics.discount_rate)
        self.capital = self.breakdown["capital"]

    def of(self, totals: Totals) -> "Appraisal":
        """The same design with another year."""
        return Appraisal(self._settings, self._items, totals, self._borrowed, self.standing)

    def borrowing(self, amount: float) -> "Appraisal":
        return Appraisal(self._settings, self._items, self.totals, amount, self.standing)

    def _priced(self, year: Totals | Rates) -> Floats:
        """The figures of a year that have a price: the running costs, then each unit's wear."""
        penalties = (year["cost_shed"] + year["cost_curtailment"]) * self._economics.count_penalties
        grid, stored = year["cost_grid"], year["cost_stored_energy"]
        fuel, grid = (year["cost_fuel"], grid + stored) if self._site.grid else (year["cost_fuel"] + stored, grid)
        running = (fuel, year["cost_start_stop"], grid, penalties, year["cost_reserve"])
        return np.array([*running, *(year[unit] for unit in self._units)])

    def _wear(self, year: Floats) -> dict[str, float]:
        return dict(zip(self._units, year[len(_RUNNING) :].tolist(), strict=True))

    def _cash_flow(self, year: Floats) -> CashFlow:
        assets = [asset for item in self._items for asset in to_finance(item, self._wear(year), self.standing)]
        running = dict(zip(_RUNNING, year.tolist(), strict=False))
        running |= {BORROWED: self._borrowed / annuity(self._economics)} if self._borrowed else {}
        return CashFlow.of(assets, running, self._economics)

    @cached_property
    def _slopes(self) -> Floats:
        """The slope of the net present cost against each running cost and each unit's wear."""
        steps = 1e-4 * np.where(np.abs(self._year) < 1e-6, 1, np.abs(self._year))
        nudged = [self._cash_flow(self._year + step).present(self._economics.discount_rate) for step in np.diag(steps)]
        return np.asarray((np.array(nudged) - self.net_present_cost) / steps)

    def deviations(self, rates: Rates) -> Floats:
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
        return float(demand_kwh(self.totals))

    @property
    def served_kwh(self) -> float:
        return max(self.demand_kwh - self.a_year("shed_kwh"), 0)

    @property
    def cost_of_energy(self) -> float | None:
        return self.net_present_cost / annuity(self._economics) / self.served_kwh if self.served_kwh > 1e-6 else None

    @cached_property
    def _supply(self) -> Supply:
        return Supply.of(self._site, self.totals, self.served_kwh)

    @property
    def diesel_litres(self) -> float:
        return self._supply.diesel_litres

    @property
    def emissions_t(self) -> float:
        return self._supply.emissions_t

    @property
    def renewable_share(self) -> float:
        """The share of the energy served that came from neither the generators nor the grid."""
        return self._supply.renewable_share
