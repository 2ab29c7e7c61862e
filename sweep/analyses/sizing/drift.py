"""Which keys of a study the load's growth and the equipment's fade scale. All that is known of that is here.

`value` gives what a dotted key comes to in the design, with all that has been bought so far.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from sweep.study.space import Point

Value = Callable[[str], Any]


class Fading(NamedTuple):
    """The keys of one kind of equipment that follow its fade. A key that a unit does not have is passed over."""

    size: str
    """The key that says how much of it there is, by which parts of different ages are weighted."""
    shrink: tuple[str, ...]
    rise: tuple[str, ...] = ()
    """The keys that are divided by the share that is left."""


_OUTPUT = Fading("capacity_kw", ("capacity_kw", "profile.peak_kw", "profile.annual_kwh"))
FADING = {
    "batteries": Fading("energy_kwh", ("energy_kwh",), ("c_rate",)),  # A battery keeps its power.
    "solar": _OUTPUT,
    "wind": _OUTPUT,
    "solar_plants": _OUTPUT,
    "wind_plants": _OUTPUT,
}
"""What can fade, by its key of `site`."""


def size_key(value: Value, place: str) -> str:
    """The dotted key that says how much there is of one unit that can fade."""
    turbines = f"site.{place}.turbines"
    return turbines if value(turbines) is not None else f"site.{place}.{FADING[place.partition('.')[0]].size}"


def faded(value: Value, place: str, left: float) -> Point:
    """The overrides that leave a share of one unit's capacity. `place` is such as `solar` or `batteries.bess`."""
    fading, plant = FADING[place.partition(".")[0]], f"site.{place}"
    if turbines := value(f"{plant}.turbines"):  # Worn turbines are no whole number of new ones.
        kept = {key: value(key) for key in (f"{plant}.turbine_kw", f"{plant}.peak_fraction")}
        capacity_kw = _tidy(left * turbines * value(f"{plant}.turbine_kw"))
        return kept | {f"{plant}.turbines": None, f"{plant}.capacity_kw": capacity_kw}
    times = dict.fromkeys(fading.shrink, left) | dict.fromkeys(fading.rise, 1 / left)
    if any(value(f"{plant}.{key}") is not None for key in ("power_kw", "charge_kw", "discharge_kw")):
        times.pop("c_rate")  # Its power is stated in kW, and so is kept already.
    keys = {f"site.{place}.{key}": factor for key, factor in times.items() if factor != 1}
    return {key: _tidy(value(key) * factor) for key, factor in keys.items() if value(key)}


def grown(value: Value, times: float) -> Point:
    """The overrides that multiply all of the demand. Growth brings more homes, which have no controls or stores."""
    if times == 1:
        return {}
    found: Point = {"site.load.scale": _tidy(value("site.load.scale") * times)}
    if homes := value("site.heating.homes"):
        now = found["site.heating.homes"] = max(round(homes * times), value("site.ets.count"), 1)
        loss = "site.heating.loss_kw_per_degc"  # It makes up for the rounding to whole homes.
        found[loss] = _tidy(value(loss) * homes * times / now)
    if (homes := value("site.smart_homes.homes")) and not value("site.smart_homes.included_in_load"):
        now, capped = round(homes * times), value("site.smart_homes.count")
        found["site.smart_homes.homes"] = now
        found["site.smart_homes.count"] = min(homes if capped is None else capped, now)
    return found


def _tidy(number: float) -> float:
    """A number without its last digits, so that equal years are the same case."""
    return float(f"{number:.10g}")
