"""What a design has to buy, keep up and replace, given the plant that already stands."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from models.specs.assets import Battery
from models.specs.site import Site
from sweep.analyses.sizing.finance import Asset, Limit
from sweep.study.economics import BatteryPrices, Economics, PlantPrices, Prices, TclPrices

_SHORTEST_LIFE_YEARS = 0.01


class UnpricedError(ValueError):
    """A design adds something that has no price."""

    def __init__(self, key: str, advice: str) -> None:
        super().__init__(advice)
        self.key = key


@dataclass(frozen=True)
class Item:
    """One asset of a design. Its values are at the price of new equipment."""

    change: str | None
    """What is added or taken away, in words."""
    prices: Prices | None
    value: float = 0
    standing_value: float = 0
    upkeep_a_year: float = 0
    wear: str = ""
    """The entry of `by_unit` that wears it out."""
    life_in_wear: float | None = None
    upkeep_per_wear: float = 0

    @property
    def is_worn(self) -> bool:
        """Whether hours or cycles before the start have used some of its life."""
        return bool(self.prices and self.prices.age_years and self.life_in_wear and self.standing_value)

    def assets(self, wear_a_year: Mapping[str, float], before: Mapping[str, float] | None = None) -> Iterator[Asset]:
        """What must be kept up and replaced: the part that stands, then the part that is added.

        Cycling or hours shorten the life of both.

        `before` is the wear in each year before the start, if it was not the same.
        """
        if self.prices is None:
            return
        prices, wear, kept = self.prices, wear_a_year.get(self.wear, 0), min(self.value, self.standing_value)
        life = min(prices.life_years, self.life_in_wear / wear) if self.life_in_wear and wear > 0 else prices.life_years
        life = max(life, _SHORTEST_LIFE_YEARS)
        upkeep = self.upkeep_a_year + self.upkeep_per_wear * wear
        left, limits = max(1 - prices.age_years / life, 0), tuple[Limit, ...]()
        if self.is_worn and self.life_in_wear and before and (past := before.get(self.wear, 0)) != wear:
            limits = tuple(
                Limit(max(1 - prices.age_years * then / whole, 0), now / whole)
                for then, now, whole in ((1, 1, prices.life_years), (past, wear, self.life_in_wear))
            )
            left = min(share / used for share, used in limits if used > 0) / life
        yield Asset(0, prices.replacement_fraction * kept, upkeep, life, left, limits)
        if added := self.value - kept:
            yield Asset(added + prices.capital_fixed, prices.replacement_fraction * added, 0, life)


def equipment(site: Site, standing: Site, economics: Economics) -> list[Item]:
    """Every item of a design's equipment, with what it adds to the plant that stands. Raises `UnpricedError`."""
    return [
        *(_generator(name, site, standing, economics) for name in standing.fleet | site.fleet),
        *(_battery(name, site, standing, economics) for name in standing.bank | site.bank),
        *(_renewable(name, site, standing, economics) for name in ("wind", "solar")),
        _ets(site, standing, economics),
        _homes("tcl", site.tcl.homes, standing.tcl.homes, "controlled", economics.tcl),
        _homes("smart_homes", site.smart_homes.capped, standing.smart_homes.capped, "smart", economics.smart_homes),
        _by_the_kw(
            "shiftable", site.shiftable.max_kw, standing.shiftable.max_kw, "shiftable load", economics.shiftable
        ),
    ]


def _unpriced(key: str, price: str) -> UnpricedError:
    return UnpricedError(f"economics.{key}", f"a design adds to this, so it needs a price. Give its `{price}`.")


def _change(more: float, what: str) -> str | None:
    return f"{'add' if more > 0 else 'remove'} {abs(more):,.6g} {what}" if more else None


def _generator(name: str, site: Site, standing: Site, economics: Economics) -> Item:
    now_kw, before_kw = (one.fleet[name].max_kw if name in one.fleet else 0 for one in (site, standing))
    change = None
    if now_kw != before_kw:
        change = f"buy a {now_kw:,.6g} kW generator ({name})" if now_kw else f"retire generator {name}"
    prices = economics.generators.get(name)
    if prices is None:
        if now_kw and change:
            raise _unpriced(f"generators.{name}", "capital_per_kw")
        return Item(change, None)
    value, upkeep = prices.capital_per_kw * now_kw, prices.upkeep_per_kw_year * now_kw
    hours = f"generators.{name}.hours"
    return Item(change, prices, value, 0 if change else value, upkeep, hours, prices.life_h, prices.upkeep_per_h)


def _battery(name: str, site: Site, standing: Site, economics: Economics) -> Item:
    now, before = (one.bank.get(name, Battery(energy_kwh=0)) for one in (site, standing))
    prices = economics.batteries.get(name)
    if prices is None:
        if now.energy_kwh > before.energy_kwh or now.power_kw > before.power_kw:
            raise _unpriced(f"batteries.{name}", "capital_per_kwh")
        prices = BatteryPrices(capital_per_kwh=before.replacement_cost_per_kwh)
    value, standing_value = (
        prices.capital_per_kwh * one.energy_kwh + prices.capital_per_kw * one.power_kw for one in (now, before)
    )
    change = _change(now.energy_kwh - before.energy_kwh, f"kWh of battery ({name})")
    upkeep = prices.upkeep_per_kwh_year * now.energy_kwh
    return Item(change, prices, value, standing_value, upkeep, f"batteries.{name}.life_used", 1)


def _renewable(name: str, site: Site, standing: Site, economics: Economics) -> Item:
    now, before = getattr(site, name), getattr(standing, name)
    if now and now != before and (now.capacity_kw is None or (before and before.capacity_kw is None)):
        raise UnpricedError(f"site.{name}.capacity_kw", "is needed, to price what a design adds. Give it.")
    now_kw, before_kw = ((one and one.capacity_kw) or 0 for one in (now, before))
    return _by_the_kw(name, now_kw, before_kw, name, getattr(economics, name))


def _by_the_kw(key: str, now_kw: float, before_kw: float, what: str, prices: PlantPrices | None) -> Item:
    each = (prices.capital_per_kw, prices.upkeep_per_kw_year) if prices else None
    return _in_proportion(key, "capital_per_kw", now_kw, before_kw, f"kW of {what}", prices, each)


def _homes(key: str, now: int, before: int, kind: str, prices: TclPrices | None) -> Item:
    each = (prices.capital_per_unit, prices.upkeep_per_unit_year) if prices else None
    what = f"{kind} home{'s' * (abs(now - before) != 1)}"
    return _in_proportion(key, "capital_per_unit", now, before, what, prices, each)


def _in_proportion(
    key: str, price: str, now: float, before: float, what: str, prices: Prices | None, each: tuple[float, float] | None
) -> Item:
    """An item whose price is in proportion to its size. `each` is the capital and the yearly upkeep of one."""
    if each is None and now > before:
        raise _unpriced(key, price)
    capital, upkeep = each or (0, 0)
    return Item(_change(now - before, what), prices, capital * now, capital * before, upkeep * now)


def _ets(site: Site, standing: Site, economics: Economics) -> Item:
    now, before = (one.ets.count * one.ets.installed for one in (site, standing))
    change, prices = _change(now - before, f"storage heater{'s' * (abs(now - before) != 1)}"), economics.ets
    if prices is None:
        if now > before:
            raise _unpriced("ets", "capital_per_unit")
        return Item(change, None)
    value, standing_value = (
        count * ((prices.capital_per_unit or 0) + (prices.capital_per_kwh or 0) * one.ets.unit_kwh)
        for count, one in ((now, site), (before, standing))
    )
    return Item(change, prices, value, standing_value, prices.upkeep_per_unit_year * now)
