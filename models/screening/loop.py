"""A screened case, day by day. The plant runs at the EMS's own step, in compiled loops."""

from collections.abc import Iterator

from models.arrays import compiled
from models.borrowing import borrowed
from models.case import Case
from models.control.objective import as_planned
from models.control.rules import Rule, by_rule
from models.log import Log, SimulatedDay, write
from models.plant.equipment import Equipment
from models.plant.initial import initial_state
from models.plant.plant import steady_step
from models.records import Day, Schedule, State
from models.screening.following import following, will_run_short
from models.screening.planner import Planner
from models.signals.seconds import seconds_of
from models.signals.world import World
from models.specs.ems import RULES


def screened_days(case: Case) -> Iterator[SimulatedDay]:
    """Screen a case's days. Any lead-in must already have been turned into its `start`."""
    planned = as_planned(case)
    world, plant, state = World(planned), Equipment.of(case), initial_state(case)
    controller = Rule.of(planned) if case.ems.model in RULES else Planner(planned)
    applied = 1
    for number in range(case.duration_days):
        day, before, fallbacks = world.day(number), state, 0
        log = Log.blank(state, *day.source_kw.shape)
        if isinstance(controller, Rule):
            state = _run_by_rule(controller, plant, state, day, number * case.steps_a_day, log)
        else:
            timeline, so_far, step = controller.timeline, controller.fallbacks, 0
            forecast, width = world.forecaster(number, timeline), timeline.step_min // timeline.ems_step_min
            while step < case.steps_a_day:
                plan = controller.plan(state, forecast(step // width), applied)
                state, applied = _follow(plan, plant, state, day, step, width, log)
                step += applied * width
            fallbacks = controller.fallbacks - so_far
        yield SimulatedDay(before, log, state, fallbacks)


@compiled
def _run_by_rule(rule: Rule, plant: Equipment, state: State, day: Day, steps_before: int, log: Log) -> State:
    """Run a whole day under a rule, and return the state that it leaves."""
    rule, plant, day, log = borrowed((rule, plant, day, log))
    for step in range(len(day.means)):
        real = seconds_of(day, step)
        orders = by_rule(rule, plant, state, real.means, steps_before + step)
        delivery, state = steady_step(plant, state, orders, real, 0.0, 0.0)
        write(log, step, orders, delivery, state)
    return state


@compiled
def _follow(
    plan: Schedule, plant: Equipment, state: State, day: Day, first: int, width: int, log: Log
) -> tuple[State, int]:
    """Follow a plan from the day's step `first` until the plan or the day ends, or a store has strayed too far.

    Each of the plan's steps is `width` of the day's. Returns how many of them were carried out.
    """
    plan, plant, day, log = borrowed((plan, plant, day, log))
    steps = min(len(plan.unit_on), (len(day.means) - first) // width)
    for t in range(steps):
        if t and will_run_short(plan, t, state):
            return state, t
        for k in range(width):
            real = seconds_of(day, first + t * width + k)
            orders = following(plant, plan, t, k / width, state, real.means)
            delivery, state = steady_step(plant, state, orders, real, 0.0, 0.0)
            write(log, first + t * width + k, orders, delivery, state)
    return state, steps
