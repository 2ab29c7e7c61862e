"""The storage heaters' real heat balance (Solanki 5.1-5.7)."""

from typing import NamedTuple

from models.arrays import inlined
from models.specs.assets import Ets


class Heaters(NamedTuple):
    """All of the units together."""

    capacity_kwh: float
    power_kw: float
    efficiency: float
    loss_per_h: float

    @classmethod
    def of(cls, ets: Ets) -> "Heaters":
        return cls(*(float(getattr(ets, name)) for name in cls._fields))


@inlined
def heat_leaving_kw(ets: Heaters, stored_kwh: float, heat_kw: float) -> float:
    """The leak warms the home, so it is lost only where it is more than the need."""
    return max(heat_kw, ets.loss_per_h * stored_kwh)


@inlined
def stored_after_kwh(ets: Heaters, stored_kwh: float, drawn_kw: float, heat_kw: float, hours: float) -> float:
    after_kwh = stored_kwh + hours * (ets.efficiency * drawn_kw - heat_leaving_kw(ets, stored_kwh, heat_kw))
    return min(max(after_kwh, 0.0), ets.capacity_kwh)


@inlined
def interruptible_kw(ets: Heaters, stored_kwh: float, drawn_kw: float, heat_kw: float, hours: float) -> float:
    """Charging that can be cut for a whole step and still leave no home cold."""
    return min(drawn_kw, stored_after_kwh(ets, stored_kwh, drawn_kw, heat_kw, hours) / hours)


@inlined
def drawing_limits_kw(ets: Heaters, stored_kwh: float, heat_kw: float, hours: float) -> tuple[float, float]:
    """What the heaters must draw in a step once their heat is used up, and the most that they could take."""
    leaving_kw = heat_leaving_kw(ets, stored_kwh, heat_kw)
    least_kw = max(leaving_kw - stored_kwh / hours, 0.0) / ets.efficiency
    filling_kw = (leaving_kw + (ets.capacity_kwh - stored_kwh) / hours) / ets.efficiency
    return least_kw, max(min(ets.power_kw, filling_kw), least_kw)
