"""The prices in a design that show the size of its money, each with its dotted key."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np

from models.assets.prices import Prices
from sweep.inputs.series import Series
from sweep.study.grid import StudyGrid
from sweep.study.schema import Settings

Kind = Literal["fuel", "import", "export", "litre", "plant", "storage", "home", "wear", "demand"]
"""What a price is for: a kWh generated, bought or sold; a litre; a kW, kWh or home of plant; a battery's life; a kW
of a month's peak."""


class Price(NamedTuple):
    """One price in a design, with its dotted key and its kind."""

    key: str
    amount: float
    kind: Kind
    dearest: float = 0
    """The highest value of a grid's price, with its sign."""

    def __str__(self) -> str:
        return f"{self.key} is {amount_text(self.amount)}"


def amount_text(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:.4g}"


def prices_of(settings: Settings, series: Mapping[str, Series]) -> list[Price]:
    """A design's prices that are above zero, a base site's and the defaults among them.

    `series` has the grid's prices that are series.
    """
    return [price for price in (*_of_the_site(settings, series), *_of_capital(settings)) if price.amount > 0]


def _of_the_site(settings: Settings, series: Mapping[str, Series]) -> Iterator[Price]:
    site = settings.site
    for name, unit in site.generators.items():
        curve = (site.fuel.burnt_in(unit) if site.fuel else unit).fuel
        yield Price(f"site.generators.{name}.fuel_cost_per_kwh", curve.linear + curve.quadratic * unit.max_kw, "fuel")
    if site.grid:
        yield from _of_the_grid(site.grid, series)
    if site.fuel:
        key = "price_per_litre" if site.fuel.price_per_litre else "curve_price_per_litre"
        yield Price(f"site.fuel.{key}", site.fuel.paid_per_litre, "litre")
    for name, battery in site.bank.items():
        yield Price(f"site.batteries.{name}.replacement_cost_per_kwh", battery.replacement_cost_per_kwh, "wear")


def _of_the_grid(grid: StudyGrid, series: Mapping[str, Series]) -> Iterator[Price]:
    """A grid's prices. A series counts as the mean size of its values."""
    kinds: tuple[Kind, ...] = ("import", "export") if grid.import_kw else ("export",)
    for kind in kinds:
        key = f"{kind}_price"
        if market := series.get(f"{key}s"):
            values = market.values
            yield Price(f"site.grid.{key}s", float(np.nanmean(np.abs(values))), kind, float(np.nanmax(values)))
        stated = {key: getattr(grid, key)}
        stated |= {f"time_of_use.{name}.{key}": getattr(rate, key) for name, rate in grid.time_of_use.items()}
        yield from (Price(f"site.grid.{name}", abs(amount), kind, amount) for name, amount in stated.items() if amount)
    for name, amount in grid.demand_prices.items():
        place = "site.grid" if name is None else f"site.grid.demand_periods.{name}"
        yield Price(f"{place}.demand_charge_per_kw_month", amount, "demand")


def _of_capital(settings: Settings) -> Iterator[Price]:
    for key, given in settings.economics:
        named = {f"{key}.{name}": one for name, one in given.items()} if isinstance(given, dict) else {key: given}
        for place, prices in named.items():
            for name, kind in prices.capital_kinds.items() if isinstance(prices, Prices) else ():
                yield Price(f"economics.{place}.{name}", getattr(prices, name) or 0, kind)
