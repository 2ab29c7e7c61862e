"""What a design has to buy, keep up and replace, given the plant that already stands."""

from collections.abc import Iterator, Mapping

from models.assets.prices import Purchase
from models.assets.registry import ASSETS
from models.specs.site import Site
from sweep.analyses.sizing.finance import Asset, Limit
from sweep.study.economics import Economics

_SHORTEST_LIFE_YEARS = 0.01


def equipment(site: Site, standing: Site, economics: Economics) -> list[Purchase]:
    """Every item of a design's equipment, with what it adds to the plant that stands. Raises `UnpricedError`."""
    return [item for asset in ASSETS for item in asset.purchases(site, standing, economics)]


def to_finance(
    item: Purchase, wear_a_year: Mapping[str, float], before: Mapping[str, float] | None = None
) -> Iterator[Asset]:
    """What must be kept up and replaced of an item: the part that stands, then the part that is added.

    Cycling or hours shorten the life of both. `before` is the wear in each year before the start, if it was not the
    same.
    """
    if item.prices is None:
        return
    prices, wear, kept = item.prices, wear_a_year.get(item.wear, 0), min(item.value, item.standing_value)
    life = min(prices.life_years, item.life_in_wear / wear) if item.life_in_wear and wear > 0 else prices.life_years
    life = max(life, _SHORTEST_LIFE_YEARS)
    upkeep = item.upkeep_a_year + item.upkeep_per_wear * wear
    left, limits = max(1 - prices.age_years / life, 0), tuple[Limit, ...]()
    if item.is_worn and item.life_in_wear and before and (past := before.get(item.wear, 0)) != wear:
        limits = tuple(
            Limit(max(1 - prices.age_years * then / whole, 0), now / whole)
            for then, now, whole in ((1, 1, prices.life_years), (past, wear, item.life_in_wear))
        )
        left = min(share / used for share, used in limits if used > 0) / life
    yield Asset(0, prices.replacement_fraction * kept, upkeep, life, left, limits)
    if added := item.value - kept:
        yield Asset(added + prices.capital_fixed, prices.replacement_fraction * added, 0, life)
