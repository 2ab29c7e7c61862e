"""What a design has to buy, keep up and replace, given the plant that already stands."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from models.assets.prices import Purchase
from models.assets.registry import ASSETS
from models.specs.site import Site
from sweep.analyses.sizing.lives import Asset, Yearly
from sweep.study.economics import Economics
from sweep.study.site import StudySite

_SHORTEST_LIFE_YEARS = 0.01


@dataclass(frozen=True)
class Item(Purchase):
    """One piece of a design's equipment, which also knows what it is."""

    place: str = ""
    """Its key under `site` and `economics`: `solar`, or `batteries.bess`. Empty if it has no prices."""


@dataclass(frozen=True)
class Stage:
    """A design's plant from one purchase until the next, with its equipment priced against the plant before."""

    start: int
    """When it is bought, in years from the start of the project."""
    site: StudySite
    items: list[Item]


def equipment(site: Site, standing: Site, economics: Economics) -> list[Item]:
    """Every item of a design's equipment, with what it adds to the plant that stands. Raises `UnpricedError`."""
    places = {id(given): key for key, given in economics if given is not None}
    for key, given in economics:
        places |= {id(one): f"{key}.{name}" for name, one in given.items()} if isinstance(given, dict) else {}
    # A battery that stands needs no entry in `economics`, but its wear names it.
    return [
        Item(**vars(item), place=places.get(id(item.prices), item.wear.rpartition(".")[0]))
        for asset in ASSETS
        for item in asset.purchases(site, standing, economics)
    ]


def to_finance(
    item: Item, wear_a_year: Mapping[str, Yearly], before: Mapping[str, float] | None = None
) -> Iterator[Asset]:
    """What must be kept up and replaced of an item: the part that stands, then the part that is added.

    Cycling or hours shorten the life of both. `before` is the wear in each year before the start, if it was not that
    of the first year.
    """
    if item.prices is None:
        return
    prices, wear, kept = item.prices, wear_a_year.get(item.wear, 0), min(item.value, item.standing_value)
    past = before.get(item.wear, 0) if before else float(np.ravel(wear)[0])
    of_a_life = 1 / item.life_in_wear if item.life_in_wear else 0
    new = Asset(0, 0, 0, prices.life_years, np.minimum(wear * of_a_life, 1 / _SHORTEST_LIFE_YEARS), place=item.place)
    yield replace(
        new,
        replacement_price=prices.replacement_fraction * kept,
        upkeep_a_year=item.upkeep_a_year + item.upkeep_per_wear * wear,
        age_years=prices.age_years,
        worn_before=prices.age_years * past * of_a_life,
    )
    if added := item.value - kept:
        yield replace(new, capital=added + prices.capital_fixed, replacement_price=prices.replacement_fraction * added)


def assets_of(
    stages: Sequence[Stage], years: int, wear_a_year: Mapping[str, Yearly], before: Mapping[str, float] | None
) -> list[Asset]:
    """All that is kept up and replaced over a project's life. Each purchase ages and wears from its own time."""
    assets = [asset for item in stages[0].items for asset in to_finance(item, wear_a_year, before)]
    for earlier, stage in pairwise(stages):
        is_before, gone = np.arange(years) < stage.start, _taken_away(earlier, stage)
        assets = [
            replace(
                one,
                upkeep_a_year=np.where(is_before, one.upkeep_a_year, 0.0),
                retired=one.retired or (stage.start if one.place in gone else None),
            )
            for one in assets
        ]
        # The part that stands is among `assets` already. It comes again only for the upkeep of the whole item.
        assets += [
            replace(
                one,
                replacement_price=one.replacement_price * bool(one.capital),
                upkeep_a_year=np.where(is_before, 0.0, one.upkeep_a_year),
                start=stage.start,
            )
            for item in stage.items
            for one in to_finance(item, wear_a_year, before)
        ]
    return assets


def _taken_away(earlier: Stage, stage: Stage) -> set[str]:
    """The places whose equipment a purchase does not keep, as when a larger generator is bought in place of one."""
    return {item.place for item in earlier.items} - {item.place for item in stage.items if item.standing_value}
