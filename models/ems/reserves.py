"""One reserve: how much is needed, and that the units together hold it."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats, compiled
from models.ems.bus import DIRECTIONS, Bus, Expression, rule
from models.ems.products import Product
from models.records import Forecast, State
from models.solve.program import Bounds, Program

Holdings = dict[int, Callable[[int], Expression]]
FAN = [(round(math.cos(a), 12), round(math.sin(a), 12)) for a in np.linspace(0, math.pi / 2, 5)]
"""Unit vectors 22.5 degrees apart. The largest projection on them is at most 1.9 % short of the norm."""
_FAN = np.array(FAN, float)


def by_planes_kw(product: Product, power_kw: Floats) -> Floats:
    """The requirement as the planes give it, for power whose last two axes are source and step."""
    by_source_kw = (product.margins * power_kw).reshape(-1, *power_kw.shape[-2:])
    return _along_the_fans_kw(by_source_kw, _FAN).reshape(*power_kw.shape[:-2], -1)


@compiled
def _along_the_fans_kw(by_source_kw: Floats, fan: Floats) -> Floats:
    need_kw = np.zeros((len(by_source_kw), by_source_kw.shape[2]))
    for k, t in np.ndindex(need_kw.shape):
        renewables_kw = by_source_kw[k, 1, t]
        for source in range(2, by_source_kw.shape[1]):
            before_kw, renewables_kw = renewables_kw, 0.0
            for x, y in fan:
                renewables_kw = max(renewables_kw, x * before_kw + y * by_source_kw[k, source, t])
        for x, y in fan:
            need_kw[k, t] = max(need_kw[k, t], x * by_source_kw[k, 0, t] + y * renewables_kw)
    return need_kw


def held_by_the_units(bus: Bus, product: Product) -> Holdings:
    """Sum a reserve over all that hold it. Every block that holds reserve must have been built."""

    def held_kw(direction: int, t: int) -> Expression:
        relief_kw = bus.load_relief_kw.get((product.name, direction, t), 0)
        return sum(unit.reserve_kw(product.name, direction, t) for unit in bus.providers) + relief_kw

    return {direction: partial(held_kw, direction) for direction in DIRECTIONS}


class ReserveBlock:
    """Holds one reserve, or pays for its shortfall.

    `power_kw` has the variables of the load and of each source. `held_kw` gives what is held in a step, by direction.
    """

    def __init__(self, bus: Bus, product: Product, power_kw: list[Any], held_kw: Holdings) -> None:
        directions = list(held_kw)
        self._product, self._steps = product, product.steps
        b = self.block = bus.block(f"{product.name}_reserve")
        b.need_kw = pyo.Var(self._steps, bounds=(0, None))
        b.shortfall_kw = pyo.Var(directions, self._steps, bounds=(0, None))

        @rule(b, directions, self._steps)
        def units_hold_the_need(b: Any, direction: int, t: int) -> Expression:
            """Equations 4.4 to 4.6."""
            return held_kw[direction](t) + b.shortfall_kw[direction, t] == b.need_kw[t]

        bus.costs += [bus.shortfall_cost_per_kwh * bus.hours[t] * b.shortfall_kw[d, t] for d, t in b.shortfall_kw]
        self._shrinks = product.shrinks_with_curtailment and bool(product.margins[1:].any())
        if self._shrinks:
            self._follow_curtailment(b, power_kw)

    def _follow_curtailment(self, b: Any, power_kw: list[Any]) -> None:
        """Add the cone (3.26) as nested fans of planes: each source with those before it, then all with the load."""
        b.sources_need_kw = pyo.Var(range(2, len(power_kw)), self._steps, bounds=(0, None))
        b.sources_add_in_quadrature = pyo.ConstraintList()
        b.load_and_renewables_add_in_quadrature = pyo.ConstraintList()
        for t in self._steps:
            margins = self._product.margins[:, t].tolist()
            load, renewables, *others = (margin * power[t] for margin, power in zip(margins, power_kw, strict=True))
            for k, source in enumerate(others, 2):
                if margins[k] and any(margins[1:k]):
                    for x, y in FAN:
                        b.sources_add_in_quadrature.add(b.sources_need_kw[k, t] >= x * renewables + y * source)
                    renewables = b.sources_need_kw[k, t]
                else:
                    renewables = renewables + source
            for x, y in FAN:
                b.load_and_renewables_add_in_quadrature.add(b.need_kw[t] >= x * load + y * renewables)

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        power_kw = forecast.power_kw
        uncurtailed_kw = self._product.need_kw(power_kw)[self._steps]
        # Without an upper bound the model would hold extra reserve only to earn the expected-use terms.
        bounds.upper[program.columns(self.block.need_kw)] = uncurtailed_kw
        if not self._shrinks:
            bounds.lower[program.columns(self.block.need_kw)] = uncurtailed_kw

    def shortfall(self, program: Program, t: int) -> list[int]:
        """The columns of a step's upward and downward shortfall, if it holds this reserve."""
        if t not in self._steps:
            return []
        return list(program.columns(self.block.shortfall_kw)[:, self._steps.index(t)])
