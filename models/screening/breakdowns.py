"""A screened day on which something may break. Quiet stretches run in the compiled loops, other steps one by one."""

import numpy as np

from models.arrays import Floats
from models.billing.holding import held_to
from models.control.rules import Rule, by_rule
from models.failures.recovery import Recovery
from models.log import Log, write
from models.plant.equipment import Equipment
from models.records import Conditions, Day, Dispatch, Forecast, State
from models.screening.following import following
from models.screening.planner import Planner
from models.screening.stretches import follow, run_by_rule
from models.signals.seconds import seconds_of

_NOW = np.zeros(1, np.int64)
"""When the one step that a rule sees begins."""


class BreakableDay:
    """Runs one day into its `log`. Steps are numbered within the day, which follows `steps_before` of the case's."""

    def __init__(self, recovery: Recovery, day: Day, steps_before: int, log: Log) -> None:
        self._recovery, self._day, self._before, self._log = recovery, day, steps_before, log

    def run_by_rule(self, rule: Rule, state: State) -> State:
        """Run the whole day under a rule, and return the state that it leaves."""
        recovery, step, steps = self._recovery, 0, len(self._day.means)
        while step < steps:
            now = self._before + step
            state, out = recovery.withdrawn(now, state), recovery.known_out(now)
            able = rule.with_only(recovery.service.availability(out[:, None], state, _NOW))
            may_fail = recovery.outages.failing_starts[:, now : self._before + steps].any(axis=0)
            if quiet := min(recovery.quiet_steps(now), int(np.append(may_fail, True).argmax())):
                plant = self._in_service(step, quiet)
                state = run_by_rule(able, plant, state, self._day, step, step + quiet, self._before, self._log)
            else:
                plant, means = self._as_known(step)
                state = self._run(step, state, by_rule(able, plant, state, means, now), fresh=True)
            step += quiet or 1
        return state

    def run_plan(
        self, planner: Planner, forecast: Forecast, applied: int, state: State, step: int, most: int, free_kw: Floats
    ) -> tuple[State, int]:
        """Plan, and follow at `most` so many of the plan's steps, stopping after the first in which anything happens.

        `applied` is how many of the last plan's steps were carried out. Returns the same for this one, after the state.
        `free_kw` is as `follow` takes it.
        """
        recovery, now, timeline = self._recovery, self._before + step, planner.timeline
        width = timeline.step_min // timeline.ems_step_min
        state, forecast = recovery.informed(now, state, forecast, timeline)
        plan = planner.plan(state, forecast, applied)
        starts = np.diff(np.vstack((state.unit_on, plan.unit_on[:most])).astype(int), axis=0) > 0
        fails = (starts & recovery.outages.failing_starts[:, now : now + most * width : width].T).any(axis=1)
        quiet = min(recovery.quiet_steps(now) // width, int(np.append(fails, True).argmax()))
        state, done = follow(
            plan, self._in_service(step, quiet * width), state, self._day, step, width, quiet, self._log, free_kw
        )
        if done < quiet or done == most:
            return state, done
        for k, late in enumerate(range(step + done * width, step + (done + 1) * width)):
            state, (plant, means) = recovery.withdrawn(self._before + late, state), self._as_known(late)
            orders = following(plant, plan, done, k / width, state, means)
            if len(free_kw):
                real = recovery.service.seconds(seconds_of(self._day, late), recovery.known_out(self._before + late))
                orders = held_to(max(free_kw[late], plan.exchange_kw[done]), plant, state, orders, real, 0.0)
            state = self._run(late, state, orders, fresh=False)
        return state, done + 1

    def _in_service(self, step: int, steps: int) -> Equipment:
        """Take what is out from a quiet stretch of the day, and give the equipment that is left."""
        service, out = self._recovery.service, self._recovery.known_out(self._before + step)
        service.take_from(self._day, slice(step, step + steps), out)
        return service.equipment(out)

    def _as_known(self, step: int) -> tuple[Equipment, Conditions]:
        """The equipment and the means that the controller knows of when a step begins."""
        service, out = self._recovery.service, self._recovery.known_out(self._before + step)
        return service.equipment(out), service.seconds(seconds_of(self._day, step), out).means

    def _run(self, step: int, state: State, orders: Dispatch, *, fresh: bool) -> State:
        done = self._recovery.run(self._before + step, state, orders, seconds_of(self._day, step), fresh=fresh)
        write(self._log, step, done.orders, done.delivery, done.after)
        return done.after
