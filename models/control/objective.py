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

from models.assets.registry import ASSETS
from models.case import Case
from models.control.money import in_planning_money
from models.ems.model import EmsModel
from models.plant.initial import initial_state
from models.signals.forecasts import over_horizon
from models.signals.world import World
from models.solve.highs import Lp
from models.specs.ems import MINUTES_A_DAY, Goal, HorizonPart
from models.timeline import longest_dividing_a_day

_OVERRULING = 50
"""At so many times the usual cost of a tonne, cost only breaks ties."""
_HALVINGS = 7


class Outcome(NamedTuple):
    """The cost and the emissions of a day's plan."""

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
    """The cost for each tonne emitted with the units and the import at full power. Zero if nothing emits."""
    units, tie = case.site.fleet.values(), case.site.exchange
    cost = sum(unit.fuel.mean_per_h(unit.max_kw, unit.max_kw**2) for unit in units)
    kg = sum(unit.emitted.curve.mean_per_h(unit.max_kw, unit.max_kw**2) for unit in units)
    if tie:
        cost += tie.import_kw * float(np.abs(case.profiles.import_price).mean())
        kg += tie.import_kw * tie.emissions_kg_per_kwh
    return max(1000 * cost / kg, 1e-3) if kg > 0 else 0.0


def _priced(case: Case, price_per_t: float, penalties: float) -> Case:
    """Add a price of emissions to a case's costs.

    `penalties` multiplies the prices of shedding and missing reserve, or going dark would be the cleanest plan.
    """
    site, ems, profiles, per_kg = case.site, case.ems, case.profiles, price_per_t / 1000
    priced = {key: value for asset in ASSETS for key, value in asset.with_carbon_price(site, per_kg).items()}
    site = site.model_copy(update=priced | {"shed_cost_per_kwh": penalties * site.shed_cost_per_kwh})
    shortfall = ems.shortfall_cost_per_kwh and penalties * ems.shortfall_cost_per_kwh
    if site.exchange:
        profiles = replace(profiles, import_price=profiles.import_price + per_kg * site.exchange.emissions_kg_per_kwh)
    return replace(case, site=site, ems=ems.model_copy(update={"shortfall_cost_per_kwh": shortfall}), profiles=profiles)


def _best_price(case: Case, usual: float) -> float:
    """Bisect the first day's front for a carbon price, going up while the strategy would pay more for a tonne."""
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
"""An operating strategy: what it minimises, and what it would pay for a tonne less."""


def _compromise(cheapest: Outcome, cleanest: Outcome) -> Strategy:
    """The strategy that comes nearest to the least cost and the least emissions at once (6.13)."""
    cost_span, span_t = max(cleanest.cost - cheapest.cost, 1e-9), max(cheapest.emissions_t - cleanest.emissions_t, 1e-9)

    def away(one: Outcome) -> tuple[float, float]:
        return max(one.cost - cheapest.cost, 1e-9) / cost_span, (one.emissions_t - cleanest.emissions_t) / span_t

    return lambda one: math.hypot(*away(one)), lambda one: cost_span / span_t * away(one)[1] / away(one)[0]


def _goal(goal: Goal, both_missed: float, cheapest: Outcome, cleanest: Outcome) -> Strategy:
    """The strategy that counts only what is above each aspiration (6.14 to 6.16). `both_missed` prices a tonne."""
    cost = cheapest.cost if goal.cost_a_day is None else goal.cost_a_day
    tonnes = cleanest.emissions_t if goal.emissions_t_a_day is None else goal.emissions_t_a_day

    def loss(one: Outcome) -> float:
        return max(one.cost - cost, 0) + both_missed * max(one.emissions_t - tonnes, 0)

    return loss, lambda one: 0 if one.emissions_t <= tonnes else math.inf if one.cost <= cost else both_missed


def _first_day(case: Case, usual: float, price_per_t: float) -> Outcome:
    """Find the outcome of the relaxed plan on the first midnight's forecast, in steps of about an hour."""
    step_min = case.ems.step_min
    long_min = longest_dividing_a_day(step_min, 60)
    lengths = [step_min, long_min - step_min] + [long_min] * (MINUTES_A_DAY // long_min - 1)
    model = case.ems.model if case.ems.model == "basic" else "regulation"
    horizon = tuple(HorizonPart(steps=1, minutes=minutes) for minutes in lengths if minutes)
    one_day = {"model": model, "horizon": horizon, "network": "none", "horizon_end": "initial_charge"}
    case = replace(case.part(0, 1), ems=case.ems.model_copy(update=one_day))
    planned = _priced(case, price_per_t, 1 + price_per_t / usual)
    ems, forecast = EmsModel(planned), next(World(planned).forecasts())
    bounds = ems.step(initial_state(case), forecast).bounds
    solution = Lp(ems.structure.program).optimum(bounds, "the front of cost against emissions could not be found")
    on, power_kw, tie_kw = ems.schedule(solution)
    cost_per_h, kg_per_h = np.zeros((2, len(horizon)))
    for unit, running, unit_kw in zip(case.site.fleet.values(), on, power_kw, strict=True):
        while_on_kw = unit_kw / np.maximum(running, 1e-9)
        cost_per_h += running * unit.fuel.per_h(while_on_kw)
        kg_per_h += running * unit.emitted.curve.per_h(while_on_kw)
    if case.site.exchange and forecast.terms:
        (without_carbon,) = over_horizon(case.profiles.import_price, ems.structure.timeline, 1)
        cost_per_h += tie_kw * np.where(tie_kw > 0, without_carbon, forecast.terms.export_price)
        kg_per_h += np.maximum(tie_kw, 0) * case.site.exchange.emissions_kg_per_kwh
    hours = ems.structure.timeline.hours
    return Outcome(float(hours @ cost_per_h), float(hours @ kg_per_h) / 1000)
