"""The `economics` section: the prices and funding that sizing applies, and how the later years differ."""

from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from models.assets.registry import ASSETS
from models.specs.base import Fraction, Keys, NonNegative, Number, PositiveCount, Spec, as_list, joined

_FASTEST_FADE = 0.2


def _not_a_percentage(given: Any) -> Any:
    if isinstance(given, int | float) and abs(given) >= 1:
        raise ValueError(f"a rate is a fraction; for {given:g} % write {given / 100:g}")
    return given


Rate = Annotated[Number, Field(gt=-1, lt=1), BeforeValidator(_not_a_percentage)]


def _is_a_likely_fade(rate: float) -> float:
    if rate > _FASTEST_FADE:
        raise ValueError(f"a fade is a fraction of at most {_FASTEST_FADE:g}; for {rate:g} % write {rate / 100:g}")
    return rate


class LaterPurchase(Spec):
    """Equipment that is added after the start, at today's prices."""

    key: str
    """The dotted key of the size that grows, such as `site.solar.capacity_kw`."""
    add: NonNegative = 0
    """How much is added, in that key's unit."""
    year: Annotated[PositiveCount, Field(ge=2)]
    """The first year in which it runs. It is paid for as the year before ends."""


class Grant(Spec):
    """Money given towards new equipment. Give `share`, `amount`, or both for a share up to an amount."""

    share: Fraction | None = None
    """The share of the price that it pays."""
    amount: NonNegative | None = None
    """The most that it pays in all, in the study's money."""
    equipment: Annotated[tuple[str, ...], BeforeValidator(as_list)] = ()
    """What it is for: kinds, such as `solar` and `batteries`, or units by name. By default, everything."""
    last_year: PositiveCount = 1
    """It also pays towards later purchases for the years up to this one. It never pays for a replacement."""

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.share is None and self.amount is None:
            raise ValueError("give share, amount or both")
        return self


class Loan(Spec):
    """A loan at the start, paid back in equal yearly amounts in the money of the day."""

    share: Fraction
    """The share of the capital, after grants, that is borrowed."""
    interest_rate: Rate
    """The rate as the bank quotes it. Unlike the other rates, it has inflation in it."""
    inflation_rate: Rate
    """The inflation by which the payments are put into today's money. 0 if `interest_rate` is net of it already."""
    years: Annotated[PositiveCount, Field(le=100)]
    """The term. What is still owed when the project ends is paid then."""

    @model_validator(mode="before")
    @classmethod
    def _says_what_its_rate_is(cls, given: Any) -> Any:
        if isinstance(given, dict) and "interest_rate" in given and "inflation_rate" not in given:
            raise ValueError(
                "a bank's rate has inflation in it, and the study's other rates do not. Add inflation_rate, such as "
                "0.02, or 0 if interest_rate is net of inflation already"
            )
        return given


class _Terms(Keys):
    """The keys of `economics` that belong to no one asset."""

    currency: Annotated[str, Field(min_length=1, max_length=12)] | None = None
    """A label for the report, such as `EUR`. It also helps to judge whether the defaults in dollars suit the study."""
    years: Annotated[PositiveCount, Field(le=100)] = 20
    """Life of the project."""
    discount_rate: Rate = 0.06
    """The discount rate, as a fraction a year."""
    fuel_escalation: Rate = 0
    """Yearly growth of the fuel bill, from the second year on."""
    grid_escalation: Rate = 0
    """Yearly growth of the grid's prices, for imports and exports alike, from the second year on."""
    salvage_fraction: Fraction = 1
    """Share of an asset's unused life that is credited at the end, at its replacement price."""
    count_penalties: bool = True
    """Whether the site's prices for shed load and curtailment count as costs."""
    load_growth: Rate = 0
    """Yearly growth of all the demand, from the second year on."""
    fade: dict[str, Annotated[NonNegative, AfterValidator(_is_a_likely_fade)]] = {}
    """The share of capacity lost each year until a replacement: `batteries`, `solar`, `wind`, or by name."""
    later: dict[str, LaterPurchase] = {}
    """Purchases in later years, each under a name of your own."""
    grants: dict[str, Grant] = {}
    """Grants, each under a name of your own."""
    loan: Loan | None = None
    """A loan for the capital."""

    @model_validator(mode="after")
    def _buys_within_the_project(self) -> Self:
        for name, one in self.later.items():
            if one.add and one.year > self.years:
                raise ValueError(f"later.{name}.year is {one.year}, but the project has {self.years} years; lower it")
        return self

    @property
    def years_differ(self) -> bool:
        """Whether a later year may have to be simulated."""
        return bool(self.load_growth or any(self.fade.values()) or self.later)


if TYPE_CHECKING:
    _Keys = _Terms
else:
    _Keys = joined([_Terms, *(asset.price_keys for asset in ASSETS if asset.price_keys)])


class Economics(_Keys):
    """Prices for `sweep size`. Money is in today's terms, so rates are net of inflation."""

    model_config = ConfigDict(defer_build=False)
