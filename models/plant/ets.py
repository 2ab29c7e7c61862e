"""The storage heaters' real heat balance (Solanki 5.1-5.7)."""

from models.specs.assets import Ets


def heat_leaving_kw(ets: Ets, stored_kwh: float, heat_kw: float) -> float:
    """The leak warms the home, so it is lost only where it is more than the need."""
    return max(heat_kw, ets.loss_per_h * stored_kwh)


def stored_after_kwh(ets: Ets, stored_kwh: float, drawn_kw: float, heat_kw: float, hours: float) -> float:
    after_kwh = stored_kwh + hours * (ets.efficiency * drawn_kw - heat_leaving_kw(ets, stored_kwh, heat_kw))
    return min(max(after_kwh, 0), ets.capacity_kwh)


def interruptible_kw(ets: Ets, stored_kwh: float, drawn_kw: float, heat_kw: float, hours: float) -> float:
    """Charging that can be cut for a whole step and still leave no home cold."""
    return min(drawn_kw, stored_after_kwh(ets, stored_kwh, drawn_kw, heat_kw, hours) / hours)
