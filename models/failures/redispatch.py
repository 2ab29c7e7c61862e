"""The orders for a part of a step in which the plant is not as the EMS expected."""

import numpy as np

from models.arrays import Flags, Floats, fill
from models.plant.buffers import drawing_limits_kw, size_of
from models.plant.equipment import Equipment
from models.records import Conditions, Dispatch, Seconds, State


def part_of(real: Seconds, first: int, last: int) -> Seconds:
    """Some of a step's seconds, with their own means."""
    load_kw, source_kw = real.load_kw[first:last].copy(), real.source_kw[:, first:last].copy()
    return Seconds(load_kw, source_kw, real.means._replace(load_kw=load_kw.mean(), source_kw=source_kw.mean(axis=1)))


def without_the_lost(orders: Dispatch, was: Conditions, now: Conditions, plant: Equipment, on: Flags) -> Dispatch:
    """The same orders, for what is still there. Each source is curtailed by the same share as when it `was` planned."""
    units, machines = len(on), len(plant.max_kw)
    share = np.divide(orders.source_kw, was.source_kw, out=np.ones(len(was.source_kw)), where=was.source_kw > 0)
    there = np.ones(len(orders.regulation_up_kw))
    there[:units], there[units:machines] = on, plant.max_kw[units:] > 0
    return orders._replace(
        unit_on=on.copy(),
        unit_kw=there[:units] * np.maximum(orders.unit_kw, plant.min_kw[:units]),
        store_kw=there[units:machines] * orders.store_kw,
        source_kw=share * now.source_kw,
        exchange_kw=min(max(orders.exchange_kw, -now.export_kw), now.import_kw),
        regulation_up_kw=there * orders.regulation_up_kw,
        regulation_down_kw=there * orders.regulation_down_kw,
    )


def least_drawn_kw(plant: Equipment, state: State, orders: Dispatch, means: Conditions) -> Floats:
    """What each buffer must go on drawing of what it was ordered to."""
    hours = plant.step_min / 60
    limits_kw = [
        drawing_limits_kw(size_of(plant.buffers, b), stored_kwh, means.need_kw[b], hours)[0]
        for b, stored_kwh in enumerate(state.buffer_kwh)
    ]
    return np.minimum(orders.buffer_kw, limits_kw)


def own_load_kw(orders: Dispatch, means: Conditions) -> float:
    """The load as the EMS has moved it, before any shedding and without the buffers."""
    return float(max(means.load_kw + orders.moved_kw.sum(), 0.0) - orders.virtual_kw.sum())


def rebalanced(orders: Dispatch, means: Conditions, plant: Equipment, least_kw: Floats) -> Dispatch:
    """Move the set-points until they meet the load, and shed no more than is left over.

    More power comes from curtailed sources, the units, the grid, the buffers and lastly the stores. Less is taken from
    the units, the grid, the stores and lastly the sources. `least_kw` is what each buffer must draw. A slow store
    can only be cut back towards idle.
    """
    on, units, is_quick = orders.unit_on, len(orders.unit_on), plant.reserve_kwh > 0
    stores_low_kw = np.where(is_quick, plant.min_kw[units:], np.minimum(orders.store_kw, 0))
    stores_high_kw = np.where(is_quick, plant.max_kw[units:], np.maximum(orders.store_kw, 0))
    groups = (  # The set-point, the least and the most of each, as power into the bus.
        (orders.source_kw, 0 * means.source_kw, means.source_kw),
        (orders.unit_kw, on * plant.min_kw[:units], on * plant.max_kw[:units]),
        (np.array([orders.exchange_kw]), np.array([-means.export_kw]), np.array([means.import_kw])),
        (-orders.buffer_kw, -orders.buffer_kw, -least_kw),
        (orders.store_kw, stores_low_kw, stores_high_kw),
    )
    kw, low_kw, high_kw = (np.concatenate(column) for column in zip(*groups, strict=True))
    lacking_kw, sources = own_load_kw(orders, means) - kw.sum(), len(orders.source_kw)
    if lacking_kw > 0:
        kw += fill(lacking_kw, np.maximum(high_kw - kw, 0))
    else:
        kw -= np.roll(fill(-lacking_kw, np.roll(np.maximum(kw - low_kw, 0), -sources)), sources)
    source_kw, unit_kw, exchange_kw, buffer_kw, store_kw = np.split(kw, np.cumsum([len(one[0]) for one in groups[:-1]]))
    left_kw, by_room = own_load_kw(orders, means) - kw.sum(), np.zeros(len(orders.regulation_up_kw))
    return orders._replace(
        unit_kw=unit_kw,
        store_kw=store_kw,
        source_kw=source_kw,
        buffer_kw=-buffer_kw,
        exchange_kw=float(exchange_kw[0]),
        shed_kw=float(min(max(left_kw, 0.0), orders.shed_kw)),
        dump_kw=float(max(-left_kw, 0.0)),
        regulation_up_kw=by_room,
        regulation_down_kw=by_room,
    )
