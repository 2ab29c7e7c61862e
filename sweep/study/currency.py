"""Whether the defaults that are amounts of money suit a design.

They are in dollars, as are the built-in sites' prices. No rate of exchange can be told from a study's prices, since
diesel alone costs ten times as much in one place as in another. So a study in other money is asked for its own values.
"""

import re
from collections.abc import Iterator, Mapping
from statistics import geometric_mean
from typing import NamedTuple

from sweep.inputs.series import Series
from sweep.inputs.smart import NIGHT_PRICE
from sweep.study import keys
from sweep.study.document import Tree
from sweep.study.prices import Kind, Price, amount_text, prices_of
from sweep.study.schema import Settings


class _InDollars(NamedTuple):
    """What a kind of price comes to in dollars."""

    least: float
    usual: float
    dear: float
    """The price above which this kind is rare."""
    most: float


_IN_DOLLARS: dict[Kind, _InDollars] = {
    "fuel": _InDollars(0.005, 0.3, 1, 3),
    "import": _InDollars(0.005, 0.2, 0.8, 3),
    "export": _InDollars(0.002, 0.08, 0.5, 3),
    "litre": _InDollars(0.02, 1.2, 4, 12),
    "plant": _InDollars(15, 1500, 8000, 20_000),
    "storage": _InDollars(3, 400, 2500, 5000),
    "home": _InDollars(10, 2000, 15_000, 50_000),
    "wear": _InDollars(0, 300, 2500, 5000),
    "demand": _InDollars(0.05, 15, 80, 300),
}
_DEAR_SHED = 500
"""The price of shedding above which the currency is questioned. It may be high on purpose, so it proves nothing."""
_LEEWAY_FOR_A_LABEL = 3
"""A study that says it is in dollars may be so many times dearer still."""
_DOLLAR_SIZED = re.compile(
    r"(us|ca|c|au|a|nz)? ?(\$|dollars?)|€|£|euros?|pounds?|usd|eur|gbp|chf|cad|aud|nzd|sgd|bnd|bsd|bmd|kyd|fjd|fkp|shp"
)
_GENERATORS_COSTS = ("fuel_cost_per_kwh", "no_load_cost_per_h", "start_cost", "stop_cost")
_MOST_NAMED = 8


class Currency:
    """What one design's prices say of its currency, and whether amounts in dollars are left in it.

    `stated` is the study as its author wrote it, with the design's values set and no base site under it.
    """

    def __init__(self, settings: Settings, stated: Tree, series: Mapping[str, Series]) -> None:
        self._settings, self._stated, self._label = settings, stated, settings.economics.currency
        self.prices = prices_of(settings, series)
        fuel = settings.site.fuel
        self._repriced = bool(fuel and fuel.price_per_litre)
        own = [one for one in self.prices if self._states(one.key) or (one.kind == "fuel" and self._repriced)]
        self._energy = [one for one in own if one.kind in ("fuel", "import")]
        self._others = [one for one in own if one.kind not in ("fuel", "import")]
        name = re.sub(r"\(?\b(19|20)\d\d\b\)?", "", self._label or "").strip().lower()
        self._says_dollars = bool(_DOLLAR_SIZED.fullmatch(name))
        self._says_other = bool(name) and not self._says_dollars

    @property
    def is_surely_in_dollars(self) -> bool:
        """Whether the study or its base site has a price of energy, and nothing speaks against dollars."""
        return bool(self._energy or self._settings.site.base) and not self._evidence()

    def refusal(self) -> tuple[str, str] | None:
        """If the prices cannot be dollars and amounts in dollars are left: the first such key, and what to say."""
        evidence = self._evidence()
        if not evidence or not (left := dict(self._left_in_dollars())):
            return None
        rate = geometric_mean(one.amount / _IN_DOLLARS[one.kind].usual for one in evidence)
        first, *others = left
        text = (
            f"is left at {left[first]:g}, an amount in dollars, but this study's prices are in other money: "
            f"{evidence[0]}. State it in that money, such as {_rounded(rate * left[first])}."
        )
        if others:
            text += f" Do the same for {_named([f'{key} ({_rounded(rate * left[key])})' for key in others])}."
        if rate > 1 and not self._says_other:
            text += " If that price is in dollars for a MWh or a MW, divide it by 1,000."
        if not self._label and 1 / 1000 < rate < _LEEWAY_FOR_A_LABEL * 10:
            text += " If the prices are dollars as they stand, set economics.currency: USD."
        return first, text

    def warning(self) -> str | None:
        """What to say if amounts in dollars are left in a study that may be in other money."""
        if not (left := dict(self._left_in_dollars())):
            return None
        if self._says_other:
            reason = f"economics.currency is {self._label}"
        elif not self._says_dollars and (dear := self._dear()):
            reason = f"{dear[-1]}, which is dear for dollars"
        elif not (self._says_dollars or self._energy) and (shed := self._settings.site.shed_cost_per_kwh) > _DEAR_SHED:
            reason = f"site.shed_cost_per_kwh is {amount_text(shed)}, which is dear for dollars"
        else:
            return None
        advice = "State each in the study's own money" + ("" if self._label else ", or set economics.currency: USD")
        amounts = _named([f"{key} ({amount:g})" for key, amount in left.items()])
        return f"{reason}, but these are left at amounts in dollars: {amounts}. {advice}."

    def _states(self, key: str) -> bool:
        return keys.value_at(self._stated, self._path(key)) is not None

    def _path(self, key: str) -> tuple[str, ...]:
        """The parts of a price's dotted key. A unit's or a period's name may have a dot in it."""
        named = re.fullmatch(r"(.*?\.(?:generators|batteries|time_of_use|demand_periods))\.(.+)\.(\w+)", key)
        return (*named[1].split("."), named[2], named[3]) if named else tuple(key.split("."))

    def _evidence(self) -> list[Price]:
        """The prices that show the money not to be dollars."""
        return self._too_large() or self._too_small() or (self._dear() if self._says_other else [])

    def _too_large(self) -> list[Price]:
        """The prices that show the money to be smaller than dollars. One dear unit or dear hour does not."""
        leeway = _LEEWAY_FOR_A_LABEL if self._says_dollars else 1
        judged = self._energy or self._others
        over = [one for one in judged if one.amount > leeway * _IN_DOLLARS[one.kind].most]
        return over if 2 * len(over) >= len(judged) + bool(self._energy) or self._outbids_shedding(over) else []

    def _outbids_shedding(self, prices: list[Price]) -> bool:
        """Whether fuel or the usual import costs more than the default price of going without."""
        shedding = type(self._settings.site).model_fields["shed_cost_per_kwh"].default
        usual = [one for one in prices if one in self._energy and ".time_of_use." not in one.key]
        return any(one.amount >= shedding for one in usual)

    def _too_small(self) -> list[Price]:
        """The prices that show the money to be thousands. Energy alone can be nearly free, so all must agree."""
        judged = [one for one in (*self._energy, *self._others) if one.kind != "wear"]
        if self._says_dollars or (self._settings.site.base and not self._energy):
            return []
        return judged if all(one.amount < _IN_DOLLARS[one.kind].least for one in judged) else []

    def _dear(self) -> list[Price]:
        """The prices, if they are rare in dollars. Dear diesel alone is not, as it is flown in to some places."""
        dear = [one for one in (*self._energy, *self._others) if one.amount > _IN_DOLLARS[one.kind].dear]
        beyond_fuel = any(one.kind not in ("fuel", "litre") for one in dear)
        return dear if set(self._energy) <= set(dear) and (beyond_fuel or self._says_other) else []

    def _left_in_dollars(self) -> Iterator[tuple[str, float]]:
        """The defaults and the base site's prices that this design uses, by key."""
        return ((key, amount) for key, amount in self._amounts() if amount and not self._states(key))

    def _amounts(self) -> Iterator[tuple[str, float]]:
        site, ems, homes = self._settings.site, self._settings.ems, self._settings.site.smart_homes
        yield "site.shed_cost_per_kwh", site.shed_cost_per_kwh
        for name, battery in site.bank.items():
            yield f"site.batteries.{name}.replacement_cost_per_kwh", battery.replacement_cost_per_kwh
        if ems.objective in ("sum", "goal"):
            yield "ems.carbon_price_per_t", ems.carbon_price_per_t
        # The built-in tariff only puts the hours in order, unless it meets prices that the study gives.
        if homes.homes and (homes.records or {"import_price", "time_of_use"} & homes.model_fields_set):
            yield "site.smart_homes.import_price", homes.import_price
            yield "site.smart_homes.time_of_use", NIGHT_PRICE
        for name, unit in site.fleet.items():
            for cost in _GENERATORS_COSTS[2 * self._repriced :]:
                yield f"site.generators.{name}.{cost}", getattr(unit, cost)


def _rounded(amount: float) -> str:
    """An amount to two digits, written so that YAML reads it as a number."""
    return amount_text(float(f"{amount:.2g}")).replace(",", "")


def _named(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more} more of the base site's costs" * (more > 0)
