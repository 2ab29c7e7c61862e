"""One simulated day as tables with a row for each step. The score and the trace are made from these."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats, compiled
from models.plant.delivery import Delivery
from models.plant.plant import Extras
from models.records import Dispatch, Forecast, State

_DELIVERED = Delivery._fields.index("generator_kw")
_ORDERED = ("shift_kw", "smart_kw", "reserve_kw", "reserve_shortfall_kw")
SERIES = (*Delivery._fields[:_DELIVERED], *_ORDERED, "ets_kwh", "tcl_kwh")
"""The columns of `Log.site`: as delivered, as ordered, and as stored at the step's end."""


class Log(NamedTuple):
    site: Floats
    generator_on: Flags
    generator_setpoint_kw: Floats
    generator_kw: Floats
    battery_setpoint_kw: Floats
    charge_kw: Floats
    discharge_kw: Floats
    battery_path_kwh: Floats
    """By step, battery and second."""

    @classmethod
    def blank(cls, state: State, steps: int, seconds: int) -> "Log":
        generators, batteries = (steps, len(state.generator_on)), (steps, len(state.battery_kwh))
        shapes = (generators, generators, batteries, batteries, batteries, (*batteries, seconds))
        return cls(np.zeros((steps, len(SERIES))), np.zeros(generators, bool), *map(np.zeros, shapes))

    def series(self, name: str) -> Floats:
        return self.site[:, SERIES.index(name)]


@compiled
def write(log: Log, step: int, orders: Dispatch, delivery: Delivery, after: State) -> None:
    ordered = (orders.shift_kw, orders.smart_kw, orders.reserve_kw, orders.reserve_shortfall_kw)
    for k, value in enumerate(delivery[:_DELIVERED] + ordered + (after.ets_kwh, after.tcl_kwh)):
        log.site[step, k] = value
    for g, on in enumerate(orders.generator_on):
        log.generator_on[step, g], log.generator_setpoint_kw[step, g] = on, orders.generator_kw[g]
        log.generator_kw[step, g] = delivery.generator_kw[g]
    for b, path_kwh in enumerate(delivery.battery_path_kwh):
        log.battery_setpoint_kw[step, b] = orders.battery_kw[b]
        log.charge_kw[step, b], log.discharge_kw[step, b] = delivery.charge_kw[b], delivery.discharge_kw[b]
        for s, kwh in enumerate(path_kwh):
            log.battery_path_kwh[step, b, s] = kwh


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


@dataclass(frozen=True)
class SimulatedDay:
    before: State
    log: Log
    after: State
    fallbacks: int
    steps: Sequence[StepRecord] = ()
    """For what only full detail has: the network, the frequency, firming and tracked homes."""

    @classmethod
    def of(cls, steps: Sequence[StepRecord]) -> "SimulatedDay":
        log = Log.blank(steps[0].before, len(steps), steps[0].delivery.battery_path_kwh.shape[1])
        for k, step in enumerate(steps):
            write(log, k, step.orders.plain(), step.delivery, step.after)
        return cls(steps[0].before, log, steps[-1].after, sum(step.fallbacks for step in steps), steps)
