"""The five operating strategies (Solanki 6.1.3), each as the carbon price at which a plan of least cost follows it.

The front of cost against emissions is convex once the commitment is relaxed, so each of its points is the cheapest at
some price. The solvers therefore need know of only one objective.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from models.case import Case
from models.control.money import in_planning_money
from models.ems.model import EmsModel
from models.plant.plant import Plant
from models.signals.world import World
from models.solve.highs import Lp
from models.specs.ems import MINUTES_A_DAY, Goal, HorizonPart
from models.timeline import longest_dividing_a_day

_OVERRULING = 50
"""At so many times the usual cost of a tonne, cost only breaks ties."""
_HALVINGS = 7


class Outcome(NamedTuple):
    """Of a day."""

    cost: float
    emissions_t: float


def as_planned(case: Case) -> Case:
    """The case as its controller sees it, with emissions in its costs, and those in money of a dollar's size."""
    case = in_planning_money(case)
    objective = case.ems.objective
    if objective == "cost" or not (usual := _cost_of_a_tonne(case)):
        return case
    if objective == "sum":
        return _priced(case, case.ems.carbon_price_per_t, 1)
    price = _OVERRULING * usual if objective == "emissions" else _best_price(case, usual)
    return _priced(case, price, 1 + price / usual)


def _cost_of_a_tonne(case: Case) -> float:
    """With every source at full power. Zero if nothing emits."""
    units, tie = case.site.fleet.values(), case.site.grid
    cost = sum(unit.fuel.mean_per_h(unit.max_kw, unit.max_kw**2) for unit in units)
    kg = sum(unit.emitted.curve.mean_per_h(unit.max_kw, unit.max_kw**2) for unit in units)
    if tie:
        cost += tie.import_kw * float(np.abs(case.profiles.import_price).mean())
        kg += tie.import_kw * tie.emissions_kg_per_kwh
    return max(1000 * cost / kg, 1e-3) if kg > 0 else 0.0


def _priced(case: Case, price_per_t: float, penalties: float) -> Case:
    """`penalties` multiplies the prices of shedding and missing reserve, or going dark would be the cleanest plan."""
    site, ems, profiles, per_kg = case.site, case.ems, case.profiles, price_per_t / 1000
    generators = {name: unit.with_carbon_price(per_kg) for name, unit in site.generators.items()}
    site = site.model_copy(update={"generators": generators, "shed_cost_per_kwh": penalties * site.shed_cost_per_kwh})
    shortfall = ems.shortfall_cost_per_kwh and penalties * ems.shortfall_cost_per_kwh
    if site.grid:
        profiles = replace(profiles, import_price=profiles.import_price + per_kg * site.grid.emissions_kg_per_kwh)
    return replace(case, site=site, ems=ems.model_copy(update={"shortfall_cost_per_kwh": shortfall}), profiles=profiles)


def _best_price(case: Case, usual: float) -> float:
    """By bisection on the first day's front: go up while the strategy would pay more for a tonne than the price."""
    goal, outcome = case.ems.goal, partial(_first_day, case, usual)
    both_missed = case.ems.carbon_price_per_t * (1 - goal.cost_weight) / goal.cost_weight
    if case.ems.objective == "goal" and goal.cost_a_day is None and goal.emissions_t_a_day is None:
        return both_missed
    low, high = usual / _OVERRULING, usual * _OVERRULING
    tried = {0.0: outcome(0), high: outcome(high)}
    loss, worth = (
        _goal(goal, both_missed, *tried.values()) if case.ems.objective == "goal" else _compromise(*tried.values())
    )
    for _ in range(_HALVINGS):
        price = math.sqrt(low * high)
        tried[price] = outcome(price)
        low, high = (price, high) if worth(tried[price]) > price else (low, price)
    return min(tried, key=lambda price: loss(tried[price]))


Strategy = tuple[Callable[[Outcome], float], Callable[[Outcome], float]]
"""What it minimises, and what it would pay for a tonne less."""


def _compromise(cheapest: Outcome, cleanest: Outcome) -> Strategy:
    """(6.13)"""
    cost_span, span_t = max(cleanest.cost - cheapest.cost, 1e-9), max(cheapest.emissions_t - cleanest.emissions_t, 1e-9)

    def away(one: Outcome) -> tuple[float, float]:
        return max(one.cost - cheapest.cost, 1e-9) / cost_span, (one.emissions_t - cleanest.emissions_t) / span_t

    return lambda one: math.hypot(*away(one)), lambda one: cost_span / span_t * away(one)[1] / away(one)[0]


def _goal(goal: Goal, both_missed: float, cheapest: Outcome, cleanest: Outcome) -> Strategy:
    """(6.14) to (6.16), counting only what is above an aspiration. `both_missed` is the price of a tonne."""
    cost = cheapest.cost if goal.cost_a_day is None else goal.cost_a_day
    tonnes = cleanest.emissions_t if goal.emissions_t_a_day is None else goal.emissions_t_a_day

    def loss(one: Outcome) -> float:
        return max(one.cost - cost, 0) + both_missed * max(one.emissions_t - tonnes, 0)

    return loss, lambda one: 0 if one.emissions_t <= tonnes else math.inf if one.cost <= cost else both_missed


def _first_day(case: Case, usual: float, price_per_t: float) -> Outcome:
    """Of the relaxed plan on the first midnight's forecast, in steps of about an hour."""
    step_min = case.ems.step_min
    long_min = longest_dividing_a_day(step_min, 60)
    lengths = [step_min, long_min - step_min] + [long_min] * (MINUTES_A_DAY // long_min - 1)
    model = case.ems.model if case.ems.model == "basic" else "regulation"
    horizon = tuple(HorizonPart(steps=1, minutes=minutes) for minutes in lengths if minutes)
    one_day = {"model": model, "horizon": horizon, "network": "none", "horizon_end": "initial_charge"}
    case = replace(case.part(0, 1), ems=case.ems.model_copy(update=one_day))
    planned = _priced(case, price_per_t, 1 + price_per_t / usual)
    ems, world = EmsModel(planned), World(planned)
    forecast, state = next(world.forecasts()), Plant(case).initial_state(world.daily_heat_kwh(0))
    bounds = ems.step(state, forecast).bounds
    solution = Lp(ems.structure.program).optimum(bounds, "the front of cost against emissions could not be found")
    on, power_kw, tie_kw = ems.schedule(solution)
    cost_per_h, kg_per_h = np.zeros((2, len(horizon)))
    for unit, running, unit_kw in zip(case.site.fleet.values(), on, power_kw, strict=True):
        while_on_kw = unit_kw / np.maximum(running, 1e-9)
        cost_per_h += running * unit.fuel.per_h(while_on_kw)
        kg_per_h += running * unit.emitted.curve.per_h(while_on_kw)
    if case.site.grid and (terms := next(World(case).forecasts()).tie):
        cost_per_h += tie_kw * np.where(tie_kw > 0, terms.import_price, terms.export_price)
        kg_per_h += np.maximum(tie_kw, 0) * case.site.grid.emissions_kg_per_kwh
    hours = ems.structure.timeline.hours
    return Outcome(float(hours @ cost_per_h), float(hours @ kg_per_h) / 1000)
