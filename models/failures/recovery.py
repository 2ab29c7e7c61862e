"""A case's outages as the closed loop meets them: what the EMS is told before each step, and how the step is run.

Most steps are quiet: whatever is out stays out, and the EMS has planned for it. The others are eventful, and are run
piece by piece.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags
from models.case import Case
from models.failures.outages import Outages
from models.failures.ride_through import Memory, RideThrough
from models.failures.service import Service
from models.log import OutageLog
from models.plant.delivery import Delivery
from models.plant.plant import Extras, Plant, Situation
from models.records import Dispatch, Forecast, Seconds, State
from models.timeline import Timeline

_LOOK_STEPS = 288
"""How far ahead the next eventful step is looked for."""


class Done(NamedTuple):
    """What came of one step."""

    orders: Dispatch
    """The EMS's orders, with every unit on that ran in any part of the step."""
    delivery: Delivery
    extras: Extras
    after: State


class Recovery:
    """Runs the steps of a case in which something can be out. Steps must come in order."""

    def __init__(self, case: Case) -> None:
        self._case, self._plant, self._step_s = case, Plant(case), 60 * case.ems.step_min
        self.outages, self.service = Outages(case), Service(case)
        self._memory = Memory(called_s=[-1] * len(case.site.fleet))
        self._ride = RideThrough(case, self._plant, self.outages, self.service, self._memory)
        flags = (self.outages.touched.T, self.outages.by_chance, np.zeros(case.steps, bool))
        self._log = OutageLog(*flags, *np.zeros((3, case.steps)))

    def log(self, first: int, steps: int) -> OutageLog:
        return OutageLog._make(column[first : first + steps].copy() for column in self._log)

    def known_out(self, step: int) -> Flags:
        """What the EMS knows to be out when a step begins. While the site is dark, that is everything."""
        out = self.outages.out_at(step * self._step_s, just_before=True)
        return out | self.service.is_dark(out)

    def withdrawn(self, step: int, state: State) -> State:
        """The state with each unit that is known to be out off, and locked until it is back.

        If one was running, as when its maintenance begins, the others may start whatever their least time off.
        """
        now_s = step * self._step_s
        away_min = (self.outages.known_back_s(step)[self.service.units] - now_s) / 60
        if not (out := away_min > 0).any():
            return state
        on, locked_min = state.unit_on & ~out, state.unit_locked_min
        if (state.unit_on & out).any():
            locked_min = np.where(on | (np.array(self._memory.called_s) > now_s), locked_min, 0)
        return state._replace(unit_on=on, unit_locked_min=np.where(out, away_min, locked_min))

    def informed(self, step: int, state: State, forecast: Forecast, timeline: Timeline) -> tuple[State, Forecast]:
        """The state and the forecast on which the EMS plans when a step begins."""
        state, out = self.withdrawn(step, state), self.outages.foreseen(step, timeline)
        return state, self.service.forecast(forecast, out, state, timeline.begin_min)

    def quiet_steps(self, step: int) -> int:
        """How many steps from this one are quiet, provided that no start fails in them."""
        if self._memory.is_unsettled(step * self._step_s):
            return 0
        ahead = slice(step, step + _LOOK_STEPS)
        eventful = self.outages.changes[ahead] | self.service.is_dark(self.outages.touched[:, ahead])
        return int(np.append(eventful, True).argmax())

    def run(self, step: int, state: State, orders: Dispatch, real: Seconds, *, fresh: bool = True) -> Done:
        """Run any step. Orders that are not `fresh` come from a plan that was made before the step began."""
        fails = self.outages.failing_starts[:, step] & orders.unit_on & ~state.unit_on
        if fresh and self.quiet_steps(step) and not fails.any():
            out = self.known_out(step)
            now = Situation(self.service.equipment(out), orders, self.service.seconds(real, out))
            return Done(orders, *self._plant.run_part(state, now))
        log = self._log
        if step and self._memory.is_unsettled(step * self._step_s):  # The outage that began this may be over.
            log.by_chance[step] |= log.by_chance[step - 1]
        ridden = self._ride.through(step * self._step_s, state, orders, real)
        log.eventful[step], log.dark_s[step] = True, ridden.dark_s
        log.trips[step], log.failed_starts[step] = ridden.trips, ridden.failed_starts
        return Done(ridden.orders, ridden.delivery, ridden.extras, ridden.after)
