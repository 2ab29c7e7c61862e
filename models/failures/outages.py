"""When each of a case's suppliers is out of service. Times are seconds from the case's first midnight.

Arrays have a row for each of `Parts.suppliers`: the units, the stores, the sources and the exchange.
"""

import math

import numpy as np

from models.arrays import Flags, Ints
from models.case import Case, profile_steps
from models.failures.luck import failing_minutes, random_outages_s, repair_s
from models.signals.forecasts import over_horizon
from models.timeline import Timeline

_ROW, _BEGIN, _END = range(3)


class Outages:
    """A case's maintenance, listed trips and random failures. A failed start adds to them as the case runs."""

    def __init__(self, case: Case) -> None:
        parts = case.site.parts
        self._case, self._suppliers, self._step_s = case, parts.suppliers, 60 * case.ems.step_min
        steps = profile_steps(case.ems, case.duration_days)
        given = case.profiles.maintenance
        self._planned: Flags = given[:, :steps] > 0 if given.size else np.zeros((len(self._suppliers), steps), bool)
        self._forced = np.zeros((0, 3), np.int64)
        """The row, the beginning and the end of each outage that was not planned."""
        self.touched = self._planned[:, : case.steps].copy()
        """Whether each supplier is out in any part of each step."""
        self.by_chance = np.zeros(case.steps, bool)
        """Whether a random failure keeps anything out in any part of each step."""
        self.changes = np.append(False, np.diff(self.touched, axis=1).any(axis=0))
        """Whether anything leaves or enters service in each step."""
        rows = {part.key: row for row, part in enumerate(self._suppliers)}
        for trip in case.trips:
            self._add(rows[trip.key], trip.begin_s, trip.end_s, by_chance=False)
        days = math.ceil(steps / case.steps_a_day)
        for row, part in enumerate(self._suppliers):
            if case.random_failures and part.failing.unavailability:
                for begin_s, end_s in random_outages_s(part.failing, part.key, case.day, days, case.seed):
                    self._add(row, begin_s, end_s, by_chance=True)
        chances = [(unit.spec.start_failure_rate * case.random_failures, unit.key) for unit in parts.units]
        minutes = [failing_minutes(*one, case.day, case.duration_days, case.seed) for one in chances]
        self._failing_minutes = np.array(minutes, bool).reshape(len(minutes), case.steps * case.ems.step_min)
        self.failing_starts: Flags = self._failing_minutes[:, :: case.ems.step_min]
        """Whether each unit would fail to start at the beginning of each step."""

    def _add(self, row: int, begin_s: int, end_s: int, *, by_chance: bool) -> None:
        if end_s <= 0:
            return
        self._forced = np.vstack((self._forced, (row, begin_s, end_s)))
        steps = slice(max(begin_s, 0) // self._step_s, -(-end_s // self._step_s))
        self.touched[row, steps] = True
        self.by_chance[steps] |= by_chance
        for second in (begin_s, end_s):
            if 0 <= second // self._step_s < len(self.changes):
                self.changes[second // self._step_s] = True

    def fails_to_start(self, unit: int, second: int) -> bool:
        """Try to start a unit. If that fails, it is out until it has been repaired."""
        if not self._failing_minutes[unit, second // 60]:
            return False
        part, case = self._suppliers[unit], self._case
        self._add(unit, second, second + repair_s(part.failing, part.key, case.day, second, case.seed), by_chance=True)
        return True

    def back_s(self, second: int, *, just_before: bool = False) -> Ints:
        """When each supplier's unplanned outage ends, or `second` itself if it has none then.

        `just_before` leaves out the outages that begin at that very second, which nobody knows of yet.
        """
        forced = self._forced
        now = forced[(forced[:, _BEGIN] <= second - just_before) & (second < forced[:, _END])]
        found = np.full(len(self._suppliers), second)
        np.maximum.at(found, now[:, _ROW], now[:, _END])
        return found

    def out_at(self, second: int, *, just_before: bool = False) -> Flags:
        return (self.back_s(second, just_before=just_before) > second) | self._planned[:, second // self._step_s]

    def known_back_s(self, step: int) -> Ints:
        """When each supplier is next in service, as far as that is known when a step begins."""
        found = self.back_s(step * self._step_s, just_before=True)
        for row in np.flatnonzero(self._planned[:, step]):
            steps = np.append(self._planned[row, step:], False).argmin()
            found[row] = max(found[row], (step + steps) * self._step_s)
        return found

    def next_change_s(self, second: int, limit_s: int) -> int:
        """The next second at which an unplanned outage begins or ends, or `limit_s` if that is sooner."""
        times = self._forced[:, _BEGIN:]
        return int(times[times > second].min(initial=limit_s))

    def foreseen(self, step: int, timeline: Timeline) -> Flags:
        """Whether each supplier will be out in any part of each step of a plan that is made when `step` begins.

        The EMS knows of maintenance, and of when each repair that is under way will end.
        """
        now_s = step * self._step_s
        out: Flags = now_s + 60 * timeline.begin_min < self.back_s(now_s, just_before=True)[:, None]
        ahead = self._planned[:, step : step + int(timeline.minutes.sum()) // timeline.ems_step_min]
        for row in np.flatnonzero(ahead.any(axis=1)):
            out[row] |= over_horizon(ahead[row].astype(float), timeline, 1)[0] > 0
        return out
