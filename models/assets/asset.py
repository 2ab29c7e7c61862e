"""What an asset declares about itself: its keys, its equipment, its result columns, its labels and its prices."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from models.arrays import Floats
from models.assets.parts import Part
from models.assets.prices import Purchase
from models.specs.base import Keys

if TYPE_CHECKING:
    from models.case import Profiles


@dataclass(frozen=True)
class Column:
    """A result column that an asset's parts fill."""

    name: str
    label: str | None = None
    """Its name for a reader, if the words of `name` would read badly."""
    before: str = "by_week"
    """The column of the whole site's before which it stands in the table. By default it is the last number."""
    kind: Literal["total", "count", "worst"] = "total"
    """A total and a count add up over days, and are zero without the asset. The worst of the days is empty without."""
    daily: bool = False
    """Whether a long case also keeps it for each day."""
    in_demand: Literal[-1, 0, 1] = 0
    """The sign with which it is added to `load_kwh` to give a demand that is the same for every design."""
    signed: bool = False
    """Whether it may be negative."""
    shown_at_zero: bool = False
    """Whether the terminal lists it even when it is zero."""


@dataclass(frozen=True)
class Drawn:
    """How the dispatch plot shows one of an asset's trace series."""

    series: str
    """The name in the trace. `{}` stands for the name of each unit, here and in the label."""
    role: Literal["supply", "export", "store", "load", "more_load", "less_load", "charge", "energy", "panel"]
    """Power into the bus, out of it, or either; a part of the load; load that is added or taken off; a state of charge;
    stored energy in kWh; or a line in a panel of its own."""
    label: str = ""
    colours: tuple[str, ...] = ()


class Burnt(NamedTuple):
    """Fuel that is burnt outside the generators, with its share of `cost_fuel` and of `emissions_t`."""

    litres: float = 0.0
    cost: float = 0.0
    emissions_t: float = 0.0


class Designs(Protocol):
    """The designs of a stored study, as an asset sees them when it says which inputs they used."""

    def has(self, asset: str) -> bool:
        """Whether any design has the equipment under this key of `site`."""

    def may_be(self, key: str, *values: object) -> bool:
        """Whether a dotted key has one of these values, or differs between the designs."""

    def value(self, key: str) -> Any:
        """The study's own value of a dotted key."""


class Asset(ABC):
    """One kind of thing that a site can have. Only `site_keys` and `parts` must be given.

    A method's `site` has the asset's own `site_keys`, and its `prices` has its own `price_keys`.
    """

    site_keys: type[Keys]
    """The keys that it adds to a study's `site`."""
    price_keys: type[Keys] | None = None
    """The keys that it adds to a study's `economics`."""
    sizes: Mapping[str, str] = {}
    """For each of its keys of `site`, the key inside that is zero when there is none of it."""
    columns: tuple[Column, ...] = ()
    words: Mapping[str, str] = {}
    """What a reader calls its keys: `tcl` wherever it is a part of a dotted key, or a whole dotted key."""
    drawn: tuple[Drawn, ...] = ()

    @abstractmethod
    def parts(self, site: Any) -> Iterable[Part]:
        """Make the equipment that the site has of this asset. A size of zero gives none."""

    def load_kw(self, site: Any, profiles: "Profiles", load_kw: Floats) -> Floats:
        """Add to the site's load what the profile lacks, and take off what a `Buffer` supplies in its place."""
        return load_kw

    def needs_temperature(self, site: Any) -> str | None:
        """Say who needs the outdoor temperature, such as "heating needs". None if nobody does."""
        return None

    def needs_sunshine(self, site: Any) -> bool:
        """Whether the case's profiles must have the irradiance."""
        return False

    def with_carbon_price(self, site: Any, per_kg: float) -> Mapping[str, object]:
        """Give new values for its keys of `site`, with the price of its emissions added to its costs."""
        return {}

    def stated_starts(self, given: Mapping[str, Any]) -> set[str]:
        """Find the `Part.start_name`s whose starting state is written in `given`, a study's own `site` section."""
        return set()

    def zero_series(self, *, day_ahead: bool) -> tuple[str, ...]:
        """Name the series that a trace has, as zeros, even when the site has none of the asset."""
        return ()

    def lacks(self, site: Any, column: str) -> str | None:
        """Say what must be set for the cases to have a result in a column, if it is the asset's and would be empty."""
        return None

    def purchases(self, site: Any, standing: Any, prices: Any) -> Iterable[Purchase]:
        """Price a design's equipment, given the site that already stands. Raises `UnpricedError`."""
        return ()

    def largest_sizes(self, site: Any) -> Mapping[str, float]:
        """Give the largest value that the site allows for a size, by dotted key, where there is one."""
        return {}

    def used_up_kwh(self, site: Any, totals: Mapping[str, float]) -> float:
        """Work out from a period's result columns how much electricity would refill its buffers."""
        return 0.0

    def burnt(self, site: Any, totals: Mapping[str, float]) -> Burnt:
        """Work out from a period's result columns what fuel it burnt, if it is no generator."""
        return Burnt()

    def inputs_used(self, designs: Designs) -> Mapping[str, bool]:
        """Say whether it made use of inputs outside its own `sizes`, by the beginning of their dotted keys."""
        return {}
