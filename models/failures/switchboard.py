"""Which units run through one step in which something may trip: planned switches, trips and the call for spares."""

from collections.abc import Callable, Sequence

import numpy as np

from models.arrays import Flags
from models.assets.generators.spec import Generator
from models.records import State


class Switchboard:
    """The units through one step. Times are seconds from its beginning.

    `fails_to_start` is given a unit and a second, and `most_on` is how many may run at once.
    """

    def __init__(
        self, units: Sequence[Generator], most_on: int, state: State, fails_to_start: Callable[[int, int], bool]
    ) -> None:
        self._units, self._most_on, self._fails_to_start = units, most_on, fails_to_start
        self.on, self.ran = state.unit_on.copy(), np.zeros(len(units), bool)
        self.free_s = np.ceil(60 * state.unit_locked_min - 1e-6).astype(np.int64)
        """The time from which each unit may switch."""
        self.failed_starts = 0
        self._was_on = state.unit_on

    def follow(self, wanted: Flags, out: Flags, now_s: int) -> None:
        """Carry out the planned switches that are allowed now. Units are stopped only when the step begins."""
        if not now_s:
            for g in np.flatnonzero(self.on & ~wanted & (self.free_s <= 0)).tolist():
                self.on[g], self.free_s[g] = False, round(60 * self._units[g].min_down_min)
        for g in np.flatnonzero(wanted & self._idle(out, now_s)).tolist():
            self._start(g, out, now_s)

    def trip(self, out: Flags, now_s: int) -> int:
        """Take the running units that are out off the bus, and count them. Each may start again once it is repaired."""
        tripped = self.on & out
        self.on[tripped], self.free_s[out] = False, now_s
        return int(tripped.sum())

    def call(self, out: Flags, called_s: Sequence[int], now_s: int) -> list[int]:
        """Call every idle unit, whatever its least time off, and give the time at which each unit was called to arrive.

        `called_s` has those times from earlier calls, which stand.
        """
        return [
            earlier_s if earlier_s > now_s or self.on[g] or out[g] else self._arrival_s(g, now_s)
            for g, earlier_s in enumerate(called_s)
        ]

    def _arrival_s(self, unit: int, now_s: int) -> int:
        self.free_s[unit] = now_s + round(60 * self._units[unit].start_delay_min)
        return int(self.free_s[unit])

    def add_spares(self, needed_kw: float, needs_one: bool, out: Flags, now_s: int) -> None:
        """Start idle units until those that run can give `needed_kw`, and until one runs if the site `needs_one`.

        The smallest that closes the gap is taken, or else the largest.
        """
        rated_kw = np.array([unit.max_kw for unit in self._units])
        while self.lacks(needed_kw, needs_one) and self.on.sum() < self._most_on:
            if not (idle := np.flatnonzero(self._idle(out, now_s))).size:
                return
            enough = idle[rated_kw[idle] >= needed_kw - rated_kw @ self.on]
            self._start(enough[rated_kw[enough].argmin()] if enough.size else idle[rated_kw[idle].argmax()], out, now_s)

    def lacks(self, needed_kw: float, needs_one: bool) -> bool:
        running_kw = sum(unit.max_kw for unit, on in zip(self._units, self.on, strict=True) if on)
        return running_kw < needed_kw - 1e-3 or (needs_one and not self.on.any())

    def next_free_s(self, now_s: int, limit_s: int) -> int:
        """The next time at which a unit that is off may start, or `limit_s` if that is sooner."""
        return int(self.free_s[~self.on & (self.free_s > now_s)].min(initial=limit_s))

    def _idle(self, out: Flags, now_s: int) -> Flags:
        """The units that could run now. As the step begins, that includes those that were only about to stop."""
        return ~self.on & ~out & ((self.free_s <= now_s) | (self._was_on & (not now_s)))

    def _start(self, unit: int, out: Flags, now_s: int) -> None:
        """Start a unit, or mark it in `out` if it fails to."""
        if self.on.sum() >= self._most_on:
            return
        if not now_s and self._was_on[unit]:
            self.on[unit], self.free_s[unit] = True, 0
        elif self._fails_to_start(unit, now_s):
            out[unit], self.failed_starts = True, self.failed_starts + 1
        else:
            self.on[unit], self.free_s[unit] = True, now_s + round(60 * self._units[unit].min_up_min)
