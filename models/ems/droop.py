"""Droop control: every unit that is online takes a share of the regulation in step with its gain."""

from typing import Any

import pyomo.environ as pyo

from models.ems.bus import DIRECTIONS, Bus, Expression, rule
from models.ems.products import Product


def share_by_droop(bus: Bus, product: Product) -> None:
    """Share a reserve by droop (3.27), with one variable for the common response in place of a row for each pair.

    The response is scaled so that at one, no unit could take any more.
    """
    steps = [t for t in product.steps if t < product.droop_steps]
    providers = [unit for unit in bus.providers if unit.droops]
    if not steps or len(providers) < 2:
        return
    widest = max(unit.range_kw / unit.droop_gain_kw for unit in providers)
    full_kw = [widest * unit.droop_gain_kw for unit in providers]
    switchable = [k for k, unit in enumerate(providers) if unit.online is not None]
    always_on = [k for k, unit in enumerate(providers) if unit.online is None]
    b = bus.block(f"{product.name}_droop")
    b.response = pyo.Var(DIRECTIONS, steps, bounds=(0, 1))

    def excess_kw(k: int, direction: int, t: int) -> Expression:
        return providers[k].reserve_kw(product.name, direction, t) - full_kw[k] * b.response[direction, t]

    @rule(b, always_on, DIRECTIONS, steps)
    def holds_its_share(b: Any, k: int, direction: int, t: int) -> Expression:
        return excess_kw(k, direction, t) == 0

    @rule(b, switchable, DIRECTIONS, steps)
    def holds_at_most_its_share(b: Any, k: int, direction: int, t: int) -> Expression:
        return excess_kw(k, direction, t) <= 0

    @rule(b, switchable, DIRECTIONS, steps)
    def holds_its_share_while_online(b: Any, k: int, direction: int, t: int) -> Expression:
        return excess_kw(k, direction, t) >= -full_kw[k] * (1 - providers[k].online[t])
