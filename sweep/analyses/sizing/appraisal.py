"""One design's years, priced over the project's life."""

from functools import cached_property

import numpy as np

from models.arrays import Floats
from models.assets.prices import UnpricedError
from models.result import SCORE_COLUMNS
from models.specs.site import Site
from sweep.analyses.sizing.equipment import Item, Stage, assets_of, equipment
from sweep.analyses.sizing.finance import BORROWED, GRANTS, LATER_CAPITAL, LOAN, RESERVE, CashFlow, annuity
from sweep.analyses.sizing.lives import Asset, Yearly
from sweep.analyses.sizing.project_years import ProjectYears
from sweep.analyses.sizing.supply import Supply
from sweep.analyses.year.totals import Rates, Totals
from sweep.study.schema import Settings
from sweep.study.space import Point
from sweep.study.study import Study
from sweep.study.unserved import demand_kwh

_RUNNING = ("fuel", "start_stop", "grid", "penalties", RESERVE)
_STEP = 1e-4
"""The share by which a figure is moved to find a slope."""


def priced_equipment(study: Study, point: Point, standing: Site) -> list[Item]:
    settings = study.resolve(point)
    try:
        return equipment(settings.site.plant(), standing, settings.economics)
    except UnpricedError as error:
        raise study.places.fault(error.key, str(error)) from None


def _served_kwh(year: Totals) -> float:
    return max(float(demand_kwh(year)) - year["shed_kwh"], 0)


class Appraisal:
    """The cash flow and net present cost of one design. `totals` is its first year, and without `later` every year.

    Battery wear enters as earlier replacement, so `cost_degradation` is not added as well. Energy taken from the stores
    is counted as the fuel, or the import, that would put it back.

    `borrowed` is a correction to the net present cost that was measured on another design. It is paid in equal yearly
    amounts. `standing` is the year of the plant as it stands, which says how worn its units are at the start. Without
    it, this design is that plant.
    """

    def __init__(
        self,
        settings: Settings,
        items: list[Item],
        totals: Totals,
        borrowed: float = 0,
        standing: Totals | None = None,
        later: ProjectYears | None = None,
    ) -> None:
        self._settings, self._items, self.totals, self._borrowed = settings, items, totals, borrowed
        self.standing = standing or totals
        self._site, self._economics = settings.site, settings.economics
        self.later = later
        self.years = later.totals(totals) if later else [totals]
        """The totals of each year of the project, or of the one year that all are like."""
        self._stages = [Stage(0, self._site, items), *(later.timeline.stages if later else ())]
        self._units = [name for name in self.years[0] if name not in SCORE_COLUMNS]
        self._figures = np.array([self._priced(year) for year in self.years]).T
        """The figures that have a price, with a column for each of `years`."""
        self.cash_flow = self._cash_flow(self._figures)
        self.net_present_cost = self.cash_flow.present(self._economics.discount_rate)
        self.breakdown = self.cash_flow.present_by_kind(self._economics.discount_rate)
        self.capital = self.breakdown["capital"]

    def of(self, totals: Totals) -> "Appraisal":
        """The same design with another first year."""
        return Appraisal(self._settings, self._items, totals, self._borrowed, self.standing, self.later)

    def borrowing(self, amount: float) -> "Appraisal":
        return Appraisal(self._settings, self._items, self.totals, amount, self.standing, self.later)

    def over(self, later: ProjectYears) -> "Appraisal":
        """The same design with these later years."""
        return Appraisal(self._settings, self._items, self.totals, self._borrowed, self.standing, later)

    def _priced(self, year: Totals | Rates) -> Floats:
        """The figures of a year that have a price: the running costs, then each unit's wear."""
        penalties = (year["cost_shed"] + year["cost_curtailment"]) * self._economics.count_penalties
        grid, stored = year["cost_grid"], year["cost_stored_energy"]
        fuel, grid = (year["cost_fuel"], grid + stored) if self._site.grid else (year["cost_fuel"] + stored, grid)
        running = (fuel, year["cost_start_stop"], grid, penalties, year["cost_reserve"])
        return np.array([*running, *(year.get(unit, 0 * fuel) for unit in self._units)])

    def _assets(self, figures: Floats) -> list[Asset]:
        wear = dict(zip(self._units, figures[len(_RUNNING) :], strict=True))
        return assets_of(self._stages, self._economics.years, wear, self.standing)

    @property
    def assets(self) -> list[Asset]:
        return self._assets(self._figures)

    def _cash_flow(self, figures: Floats) -> CashFlow:
        running: dict[str, Yearly] = dict(zip(_RUNNING, figures, strict=False))
        running |= {BORROWED: self._borrowed / annuity(self._economics)} if self._borrowed else {}
        return CashFlow.of(self._assets(figures), running, self._economics)

    def _moved_by(self, steps: Floats) -> Floats:
        """What a small step in each priced figure, year by year, does to the net present cost."""
        nudged = [self._figures + steps * only[:, None] for only in np.eye(len(steps))]
        rate = self._economics.discount_rate
        return np.array([self._cash_flow(one).present(rate) - self.net_present_cost for one in nudged])

    @cached_property
    def _slopes(self) -> Floats:
        """The slope of the net present cost against each of the first year's figures, if the others follow the load."""
        first, later = np.abs(self._figures[:, 0]), self.later
        steps = _STEP * np.where(first < 1e-6, 1, first)
        growth = [later.timeline.load_times(k + 1) if later else 1 for k in range(len(self.years))]
        return np.asarray(self._moved_by(np.outer(steps, growth)) / steps)

    def deviations(self, rates: Rates) -> Floats:
        """How far a first year like each of some days or weeks would move the net present cost, to first order."""
        return np.asarray((self._priced(rates).T - self._figures[:, 0]) @ self._slopes)

    @cached_property
    def simulated_cost(self) -> float:
        """The size of the part of the net present cost that comes from simulation, and not from a price list."""
        parts = self._moved_by(_STEP * self._figures) / _STEP if self.later else self._figures[:, 0] * self._slopes
        return float(np.abs(parts).sum())

    @property
    def later_capital(self) -> float:
        """The price of the later purchases, not discounted."""
        return self.cash_flow.only(LATER_CAPITAL).present(0)

    @property
    def own_capital(self) -> float:
        """The capital, less what grants and the loan pay at the start."""
        return max(float(self.cash_flow.only("capital", GRANTS, LOAN).by_year()[0]), 0)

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
        return _served_kwh(self.totals)

    @property
    def cost_of_energy(self) -> float | None:
        """The net present cost for each kWh served, with later kWh discounted as money is."""
        weights = (1 + self._economics.discount_rate) ** -np.arange(len(self.years), dtype=float)
        served_kwh = float(np.average(list(map(_served_kwh, self.years)), weights=weights))
        return self.net_present_cost / annuity(self._economics) / served_kwh if served_kwh > 1e-6 else None

    @cached_property
    def supplies(self) -> list[Supply]:
        """The litres, tonnes and renewable share of each of `years`."""
        sites = [[stage.site for stage in self._stages if stage.start <= k][-1] for k in range(len(self.years))]
        return [Supply.of(site, year, _served_kwh(year)) for site, year in zip(sites, self.years, strict=True)]

    @property
    def _supply(self) -> Supply:
        return self.supplies[0]

    @property
    def mean_diesel_litres(self) -> float:
        return sum(one.diesel_litres for one in self.supplies) / len(self.supplies)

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
