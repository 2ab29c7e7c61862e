"""A buffer's real energy balance over one step (Solanki 5.1-5.7)."""

from typing import NamedTuple

from models.arrays import Floats, inlined


class BufferSize(NamedTuple):
    """The four values of a `Buffer` that its balance depends on."""

    capacity_kwh: float
    power_kw: float
    efficiency: float
    loss_per_h: float


@inlined
def size_of(buffers: Floats, row: int) -> BufferSize:
    """Read one row of `Equipment.buffers`."""
    return BufferSize(buffers[row, 0], buffers[row, 1], buffers[row, 2], buffers[row, 3])


@inlined
def _leaving_kw(size: BufferSize, stored_kwh: float, need_kw: float) -> float:
    """What leaves the store. Its leak goes towards the need, so it is lost only where it is more than the need."""
    return max(need_kw, size.loss_per_h * stored_kwh)


@inlined
def stored_after_kwh(size: BufferSize, stored_kwh: float, drawn_kw: float, need_kw: float, hours: float) -> float:
    after_kwh = stored_kwh + hours * (size.efficiency * drawn_kw - _leaving_kw(size, stored_kwh, need_kw))
    return min(max(after_kwh, 0.0), size.capacity_kwh)


@inlined
def interruptible_kw(size: BufferSize, stored_kwh: float, drawn_kw: float, need_kw: float, hours: float) -> float:
    """The charging that can be cut for a whole step with the need still met."""
    return min(drawn_kw, stored_after_kwh(size, stored_kwh, drawn_kw, need_kw, hours) / hours)


@inlined
def drawing_limits_kw(size: BufferSize, stored_kwh: float, need_kw: float, hours: float) -> tuple[float, float]:
    """What a buffer must draw in a step once its store is used up, and the most that it could take."""
    leaving_kw = _leaving_kw(size, stored_kwh, need_kw)
    least_kw = max(leaving_kw - stored_kwh / hours, 0.0) / size.efficiency
    filling_kw = (leaving_kw + (size.capacity_kwh - stored_kwh) / hours) / size.efficiency
    return least_kw, max(min(size.power_kw, filling_kw), least_kw)
