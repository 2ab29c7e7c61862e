"""One simulated day as tables with a row for each step. The score and the trace are made from these."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats, compiled
from models.borrowing import borrowed
from models.plant.delivery import Delivery
from models.plant.plant import Extras
from models.records import Dispatch, Forecast, State

_DELIVERED = Delivery._fields.index("unit_kw")
SERIES = (*Delivery._fields[:_DELIVERED], "reserve_kw", "reserve_shortfall_kw")
"""The columns of `Log.site`: the single numbers of `Delivery`, and two of `Dispatch`."""


class Log(NamedTuple):
    """A day's steps. After `site`, each table has a column for each part of one kind, named as in `models.records`."""

    site: Floats
    unit_on: Flags
    unit_setpoint_kw: Floats
    unit_kw: Floats
    store_setpoint_kw: Floats
    charge_kw: Floats
    discharge_kw: Floats
    store_path_kwh: Floats
    """The stored energy, by step, store and second."""
    source_kw: Floats
    buffer_kw: Floats
    need_kw: Floats
    buffer_kwh: Floats
    virtual_kw: Floats
    virtual_kwh: Floats
    moved_kw: Floats

    @classmethod
    def blank(cls, state: State, steps: int, sources: int, seconds: int) -> "Log":
        """Make tables of zeros for a site that has this state."""
        units, stores, buffers = ((steps, len(one)) for one in (state.unit_on, state.store_kwh, state.buffer_kwh))
        virtual, deferrables = (steps, len(state.virtual_kwh)), (steps, len(state.owed_kwh))
        shapes = (units, units, stores, stores, stores, (*stores, seconds), (steps, sources))
        tables = map(np.zeros, (*shapes, buffers, buffers, buffers, virtual, virtual, deferrables))
        return cls(np.zeros((steps, len(SERIES))), np.zeros(units, bool), *tables)

    def series(self, name: str) -> Floats:
        """One column of `site`, by its name in `SERIES`."""
        return self.site[:, SERIES.index(name)]


@compiled
def write(log: Log, step: int, orders: Dispatch, delivery: Delivery, after: State) -> None:
    """Fill in one step's row of every table. Energy is that at the step's end."""
    log, orders, delivery, after = borrowed((log, orders, delivery, after))
    for k, value in enumerate(delivery[:_DELIVERED] + (orders.reserve_kw, orders.reserve_shortfall_kw)):  # noqa: RUF005
        log.site[step, k] = value
    for g in range(len(orders.unit_on)):
        log.unit_on[step, g], log.unit_setpoint_kw[step, g] = orders.unit_on[g], orders.unit_kw[g]
        log.unit_kw[step, g] = delivery.unit_kw[g]
    for b in range(len(orders.store_kw)):
        log.store_setpoint_kw[step, b] = orders.store_kw[b]
        log.charge_kw[step, b], log.discharge_kw[step, b] = delivery.charge_kw[b], delivery.discharge_kw[b]
        for s in range(delivery.store_path_kwh.shape[1]):
            log.store_path_kwh[step, b, s] = delivery.store_path_kwh[b, s]
    for k in range(len(orders.source_kw)):
        log.source_kw[step, k] = delivery.source_kw[k]
    for b in range(len(orders.buffer_kw)):
        log.buffer_kw[step, b], log.need_kw[step, b] = delivery.buffer_kw[b], delivery.need_kw[b]
        log.buffer_kwh[step, b] = after.buffer_kwh[b]
    for v in range(len(orders.virtual_kw)):
        log.virtual_kw[step, v], log.virtual_kwh[step, v] = delivery.virtual_kw[v], after.virtual_kwh[v]
    for d in range(len(orders.moved_kw)):
        log.moved_kw[step, d] = orders.moved_kw[d]


class OutageLog(NamedTuple):
    """What was out of service in some steps, and what came of it. The step is each array's first axis."""

    out: Flags
    """Whether each of `Parts.suppliers` was out in any part of the step."""
    by_chance: Flags
    """Whether something was out through a random failure, or the site had not yet recovered from one."""
    eventful: Flags
    """Whether something left or entered service, or a spare was on its way, or the site was dark."""
    trips: Floats
    failed_starts: Floats
    dark_s: Floats


@dataclass(frozen=True)
class StepRecord:
    """One step in full detail."""

    before: State
    forecast: Forecast
    orders: Dispatch
    delivery: Delivery
    extras: Extras
    after: State
    fallbacks: int
    outages: OutageLog | None = None


@dataclass(frozen=True)
class SimulatedDay:
    """A day's log, between the states in which it began and ended."""

    before: State
    log: Log
    after: State
    fallbacks: int
    steps: Sequence[StepRecord] = ()
    """The records of the steps, which only full detail keeps."""
    outages: OutageLog | None = None
    """None where nothing can break."""

    @classmethod
    def of(cls, steps: Sequence[StepRecord]) -> "SimulatedDay":
        first = steps[0]
        log = Log.blank(first.before, len(steps), len(first.orders.source_kw), first.delivery.store_path_kwh.shape[1])
        for k, step in enumerate(steps):
            write(log, k, step.orders.plain(), step.delivery, step.after)
        by_step = [step.outages for step in steps if step.outages]
        outages = OutageLog._make(map(np.concatenate, zip(*by_step, strict=True))) if by_step else None
        return cls(first.before, log, steps[-1].after, sum(step.fallbacks for step in steps), steps, outages)
