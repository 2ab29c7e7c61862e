"""The prices that assets share, and the record of what a design buys. No price here changes a simulation."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from models.specs.base import NonNegative, Number, Spec

Years = Annotated[Number, Field(ge=0.1)]
CapitalKind = Literal["plant", "storage", "home"]
"""What a capital price is for: a kW, a kWh or a home."""


class Prices(Spec):
    """The prices and the life that every kind of asset has."""

    capital_kinds: ClassVar[dict[str, CapitalKind]] = {}
    """The capital prices whose size shows which currency a study is in, by key."""

    capital_fixed: NonNegative = 0
    """Paid once if any of this asset is added, whatever the size: shipping, a building, the connection."""
    replacement_fraction: NonNegative = 1
    """The price of a replacement, as a share of the price of the first."""
    age_years: NonNegative = 0
    """The age of what already stands. It has had so many years of the hours or cycles of the plant as it stands."""
    life_years: Years = 20
    """Calendar life."""


class PlantPrices(Prices):
    """The prices of an asset that is sized in kW."""

    capital_kinds = {"capital_per_kw": "plant"}

    capital_per_kw: NonNegative
    """The installed price of each kW."""
    upkeep_per_kw_year: NonNegative = 0
    """Operation and maintenance."""


class HomePrices(Prices):
    """The prices of controlling a home's appliances, and not of the appliances."""

    capital_kinds = {"capital_per_unit": "home"}

    capital_per_unit: NonNegative
    """The price of one home's controls, installed."""
    upkeep_per_unit_year: NonNegative = 0
    """Communication, and any payment to the household."""


class UnpricedError(ValueError):
    """A design adds something that has no price. `key` is the study key that must be given."""

    def __init__(self, key: str, advice: str) -> None:
        super().__init__(advice)
        self.key = key


@dataclass(frozen=True)
class Purchase:
    """One piece of a design's equipment, beside what already stands. Its values are at the price of new equipment."""

    change: str | None
    """What is added or taken away, in words."""
    prices: Prices | None
    value: float = 0
    standing_value: float = 0
    upkeep_a_year: float = 0
    wear: str = ""
    """The entry of a result's `by_unit` that wears it out."""
    life_in_wear: float | None = None
    upkeep_per_wear: float = 0

    @property
    def is_worn(self) -> bool:
        """Whether hours or cycles before the start have used some of its life."""
        return bool(self.prices and self.prices.age_years and self.life_in_wear and self.standing_value)


def unpriced(key: str, price: str) -> UnpricedError:
    return UnpricedError(f"economics.{key}", f"a design adds to this, so it needs a price. Give its `{price}`.")


def change_in_words(more: float, what: str) -> str | None:
    return f"{'add' if more > 0 else 'remove'} {abs(more):,.6g} {what}" if more else None


def by_the_kw(key: str, now_kw: float, before_kw: float, what: str, prices: PlantPrices | None) -> Purchase:
    """Price equipment in proportion to its power. Raises `UnpricedError`."""
    each = (prices.capital_per_kw, prices.upkeep_per_kw_year) if prices else None
    return _in_proportion(key, "capital_per_kw", now_kw, before_kw, f"kW of {what}", prices, each)


def by_the_home(key: str, now: int, before: int, kind: str, prices: HomePrices | None) -> Purchase:
    """Price equipment in proportion to the number of homes that have it. Raises `UnpricedError`."""
    each = (prices.capital_per_unit, prices.upkeep_per_unit_year) if prices else None
    what = f"{kind} home{'s' * (abs(now - before) != 1)}"
    return _in_proportion(key, "capital_per_unit", now, before, what, prices, each)


def _in_proportion(
    key: str, price: str, now: float, before: float, what: str, prices: Prices | None, each: tuple[float, float] | None
) -> Purchase:
    """Price equipment by its size. `each` is the capital and the yearly upkeep for a size of one."""
    if each is None and now > before:
        raise unpriced(key, price)
    capital, upkeep = each or (0, 0)
    return Purchase(change_in_words(now - before, what), prices, capital * now, capital * before, upkeep * now)
