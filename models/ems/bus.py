"""Where the blocks meet: each adds its power, its costs and its reserve here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from models.arrays import Floats
from models.case import Case
from models.ems.products import Product, products, ramp_product
from models.records import Forecast, State
from models.timeline import Timeline

Expression = Any
"""A Pyomo variable or linear expression. Pyomo has no type annotations."""

UP, DOWN = DIRECTIONS = (1, -1)
"""The sign of the change in power into the bus when a reserve is called on."""
_WAITING_PER_H = 2e-3
"""Shedding is a little cheaper for each hour that it is put off, so that load now is served before load later."""


def rule(block: Any, *index: Iterable[Any]) -> Callable[[Callable[..., Expression]], Any]:
    """Pyomo's `@block.Constraint(...)`, with types. The function's name becomes the constraint's."""
    decorator: Callable[[Callable[..., Expression]], Any] = block.Constraint(*index)
    return decorator


@dataclass(frozen=True)
class Provider:
    """A unit that holds reserve."""

    reserve_kw: Callable[[str, int, int], Expression]
    """Gives the reserve that it holds, by product name, direction and step."""
    online: Any
    """Its commitment variable, or None for a unit that is always online."""
    droop_gain_kw: float
    """Change of power for a per-unit change of frequency."""
    range_kw: float
    """The most that it can hold in one direction."""
    varying_gain_kw: Any = None
    """Its gain as a variable by step, for one whose size changes. It stands in for `droop_gain_kw` and `range_kw`."""
    droops: bool = True
    """Whether it takes a fixed share of the regulation under droop."""

    def gain_kw(self, t: int) -> Expression:
        if self.varying_gain_kw is not None:
            return self.varying_gain_kw[t]
        return self.droop_gain_kw * (1 if self.online is None else self.online[t])


@dataclass(frozen=True)
class Leftover:
    """A store's energy when the horizon ends. All is in kWh of the electricity that it could supply or save."""

    at_the_end_kwh: Expression
    now_kwh: Callable[[State], float]
    useful_kwh: Callable[[Forecast], float]
    """The most that is worth keeping."""
    supplies: bool = False
    """Whether it can serve any load, and so keep a dear unit off at the peak."""


class Bus:
    """The Pyomo model as it is being built, with the lists to which the blocks add."""

    def __init__(self, case: Case, timeline: Timeline | None = None, *, rolling: bool = True) -> None:
        self.site, self.ems, self.parts = case.site, case.ems, case.site.parts
        self.rolling = rolling
        """Whether the plan will be made again, with a better forecast, before it has all been carried out."""
        self.can_break = case.can_break
        """Whether forecasts say what is out of service."""
        self.model = pyo.ConcreteModel()
        self.timeline = timeline or Timeline.of(case.ems)
        self.steps = range(len(self.timeline))
        self.hours: list[float] = self.timeline.hours.tolist()
        self.products = products(case, self.timeline)
        self.ramp = ramp_product(case, self.timeline)
        self.hertz_steps = self.timeline.short_steps if case.ems.model == "frequency" else 0
        """Number of leading steps in which the regulation reserve is what frequency control can deliver."""
        self.load_relief_kw: dict[tuple[str, int, int], Expression] = {}
        """Reserve that the load itself gives, by product name, direction and step."""
        self.reserve_index = [
            (product.name, direction, t) for product in self.products for direction in DIRECTIONS for t in product.steps
        ]
        self.shortfall_cost_per_kwh = case.ems.shortfall_cost_per_kwh or case.site.shed_cost_per_kwh / 4
        self.values_the_end = case.ems.horizon_end == "value"
        self.urgency: list[float] = (
            1 / (1 + self.values_the_end * _WAITING_PER_H * self.timeline.begin_min / 60)
        ).tolist()
        """The share of the price of shedding that the plan counts in each step."""
        self.leftovers: list[Leftover] = []
        self.supply_kw: list[list[Expression]] = [[] for _ in self.steps]
        self.moved_kw: list[list[Expression]] = [[] for _ in self.steps]
        """The terms by which the load itself is raised in each step."""
        self.unit_kw: list[Callable[[int], Expression]] = []
        """For each unit, the function that gives its power in a step."""
        self.credits_per_kwh: list[Callable[[Forecast], Floats]] = []
        """Functions that tell proposals what else a generated kWh is worth, such as its heat, by step and unit."""
        self.costs: list[Expression] = []
        self.providers: list[Provider] = []
        self._held = [[product for product in self.products if t in product.steps] for t in self.steps]

    def block(self, name: str) -> Any:
        block = pyo.Block(concrete=True)
        self.model.add_component(name, block)
        return block

    def move_load(self, t: int, more_kw: Expression) -> None:
        self.moved_kw[t].append(more_kw)
        self.supply_kw[t].append(-more_kw)

    def held(self, t: int) -> list[Product]:
        """The reserves that are held in a step."""
        return self._held[t]

    def expected_rise_kw(self, reserve_kw: Any, t: int) -> Expression:
        """Express how much the use of a unit's reserves is expected to raise its power (4.10)."""
        return sum(p.expected_use * (reserve_kw[p.name, UP, t] - reserve_kw[p.name, DOWN, t]) for p in self.held(t))
