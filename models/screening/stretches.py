"""The compiled loops that run the plant through a stretch of a screened day's steps."""

from models.arrays import Floats, compiled
from models.billing.holding import held_to
from models.borrowing import borrowed
from models.control.rules import Rule, by_rule
from models.log import Log, write
from models.plant.equipment import Equipment
from models.plant.plant import steady_step
from models.records import Day, Schedule, State
from models.screening.following import following, will_run_short
from models.signals.seconds import seconds_of


@compiled
def run_by_rule(
    rule: Rule, plant: Equipment, state: State, day: Day, first: int, last: int, steps_before: int, log: Log
) -> State:
    """Run the day's steps from `first` up to `last` under a rule, and return the state that they leave."""
    rule, plant, day, log = borrowed((rule, plant, day, log))
    for step in range(first, last):
        real = seconds_of(day, step)
        orders = by_rule(rule, plant, state, real.means, steps_before + step)
        delivery, state = steady_step(plant, state, orders, real, 0.0, 0.0)
        write(log, step, orders, delivery, state)
    return state


@compiled
def follow(
    plan: Schedule,
    plant: Equipment,
    state: State,
    day: Day,
    first: int,
    width: int,
    most: int,
    log: Log,
    free_kw: Floats,
) -> tuple[State, int]:
    """Follow the `most` first steps of a plan from the day's step `first`, or until a store has strayed too far.

    Each of the plan's steps is `width` of the day's. Returns how many of them were carried out. `free_kw` is the
    import that adds to no demand charge in each of the day's steps, and is empty if there is no such charge.
    """
    plan, plant, day, log = borrowed((plan, plant, day, log))
    for t in range(most):
        if t and will_run_short(plan, t, state):
            return state, t
        for k in range(width):
            real = seconds_of(day, first + t * width + k)
            orders = following(plant, plan, t, k / width, state, real.means)
            if len(free_kw):
                most_kw = max(free_kw[first + t * width + k], plan.exchange_kw[t])
                orders = held_to(most_kw, plant, state, orders, real, 0.0)
            delivery, state = steady_step(plant, state, orders, real, 0.0, 0.0)
            write(log, first + t * width + k, orders, delivery, state)
    return state, most
