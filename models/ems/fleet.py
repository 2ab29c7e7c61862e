"""What concerns the committed units together: how many may run, and how the solvers see them."""

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.ems.blocks import UnitBlock
from models.ems.bus import DOWN, UP, Bus
from models.ems.frequency import ramp_per_inertia
from models.records import Forecast, State
from models.solve.problem import Fleet
from models.solve.program import Bounds, Program
from models.specs.site import Site


def limit_units_on(bus: Bus, units: list[UnitBlock], site: Site) -> None:
    """Keep the number of running units within the site's limits. If any can be out, see `FewestBlock` too."""
    fewest, most = 0 if bus.can_break else site.min_generators_on, site.most_generators_on
    if fewest > 0 or most < len(units):
        bus.block("fleet").allowed_number_run = pyo.Constraint(
            bus.steps, rule=lambda _, t: (fewest, sum(one.block.on[t] for one in units), most)
        )


class FewestBlock:
    """The fewest units that must run, where that depends on what is out of service.

    Minimum times may then forbid it, so a missing unit has a price: that of shedding the largest's rating.
    """

    def __init__(self, bus: Bus, units: list[UnitBlock], site: Site) -> None:
        b, self._usual = bus.block("fewest"), site.min_generators_on
        b.wanted = self._wanted = pyo.Var(bus.steps, bounds=(0, len(units)))
        b.missing = pyo.Var(bus.steps, bounds=(0, None))
        b.enough_run = pyo.Constraint(
            bus.steps, rule=lambda _, t: sum(one.block.on[t] for one in units) + b.missing[t] >= b.wanted[t]
        )
        per_h = site.shed_cost_per_kwh * max(one.max_kw for one in units)
        bus.costs += [per_h * bus.hours[t] * b.missing[t] for t in bus.steps]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        wanted = forecast.available.fewest_on if forecast.available else self._usual
        bounds.pin(program.columns(self._wanted), np.asarray(wanted, float))


def describe_fleet(units: list[UnitBlock], site: Site) -> Fleet:
    """Describe the units to the solvers, with each quadratic fuel curve replaced by its chord."""

    def each(name: str) -> Floats:
        return np.array([getattr(one.unit, name) for one in units], dtype=float)

    min_kw = np.array([one.min_kw for one in units], dtype=float)
    max_kw = np.array([one.max_kw for one in units], dtype=float)
    quadratic = each("fuel_cost_quadratic_per_kw2h")
    return Fleet(
        min_kw=min_kw,
        max_kw=max_kw,
        cost_per_kwh=each("fuel_cost_per_kwh") + quadratic * (min_kw + max_kw),
        no_load_cost_per_h=each("no_load_cost_per_h") - quadratic * min_kw * max_kw,
        quadratic_per_kw2h=quadratic,
        start_cost=each("start_cost"),
        stop_cost=each("stop_cost"),
        min_up_min=each("min_up_min"),
        min_down_min=each("min_down_min"),
        droop_gain_kw=each("max_kw") / each("droop"),
        ramp_kw_per_s=each("inertia_kws") * ramp_per_inertia(site),
        overload_kw=np.array([one.transient_kw[UP] for one in units], dtype=float),
        underload_kw=np.array([one.transient_kw[DOWN] for one in units], dtype=float),
        max_kvar=each("max_kvar"),
        fewest_on=site.min_generators_on,
        most_on=site.most_generators_on,
    )
