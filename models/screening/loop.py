"""A screened case, day by day. The plant runs at the EMS's own step, in compiled loops wherever nothing trips."""

from collections.abc import Iterator

import numpy as np

from models.billing.watch import PeakWatch
from models.case import Case
from models.control.objective import as_planned
from models.control.rules import Rule
from models.failures.recovery import Recovery
from models.log import Log, SimulatedDay
from models.plant.equipment import Equipment
from models.plant.initial import initial_state
from models.screening.breakdowns import BreakableDay
from models.screening.planner import Planner
from models.screening.stretches import follow, run_by_rule
from models.signals.world import World
from models.specs.ems import RULES


def screened_days(case: Case) -> Iterator[SimulatedDay]:
    """Screen a case's days. Any lead-in must already have been turned into its `start`."""
    planned = as_planned(case)
    world, plant, state = World(planned), Equipment.of(case), initial_state(case)
    controller = Rule.of(planned) if case.ems.model in RULES else Planner(planned)
    recovery, applied, steps = Recovery(case) if case.can_break else None, 1, case.steps_a_day
    if watch := PeakWatch.of(planned, world, state):
        state = watch.noted(state)
    free_kw = np.zeros(0)
    for number in range(case.duration_days):
        day, before, fallbacks = world.day(number), state, 0
        log = Log.blank(state, *day.source_kw.shape)
        breakable = recovery and BreakableDay(recovery, day, number * steps, log)
        if isinstance(controller, Rule) and breakable:
            state = breakable.run_by_rule(controller, state)
        elif isinstance(controller, Rule):
            state = run_by_rule(controller, plant, state, day, 0, steps, number * steps, log)
        else:
            timeline, so_far, step = controller.timeline, controller.fallbacks, 0
            forecast, width = world.forecaster(number, timeline), timeline.step_min // timeline.ems_step_min
            while step < steps:
                most = min(timeline.applied, (steps - step) // width)
                seen = forecast(step // width)
                if watch:
                    seen, free_kw = watch.informed(seen, timeline), watch.free_today_kw()
                if breakable:
                    state, applied = breakable.run_plan(controller, seen, applied, state, step, most, free_kw)
                else:
                    plan = controller.plan(state, seen, applied)
                    state, applied = follow(plan, plant, state, day, step, width, most, log, free_kw)
                if watch:
                    state = watch.record(log.series("import_kw")[step : step + applied * width], state)
                step += applied * width
            fallbacks = controller.fallbacks - so_far
        if watch and isinstance(controller, Rule):
            state = watch.record(log.series("import_kw"), state)
        outages = recovery.log(number * steps, steps) if recovery else None
        yield SimulatedDay(before, log, state, fallbacks, outages=outages)
