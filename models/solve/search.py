"""The best commitment found so far for one step, and the LP that prices each alternative."""

import numpy as np

from models.arrays import Flags, Floats, Ints
from models.solve.highs import Lp, Solution, SolverError
from models.solve.problem import Fleet, Step
from models.solve.schedule import legal

_LEAST_GAIN = 1e-4
"""Another commitment must save this share of the plan's cost to replace it.

Smaller gains only make the plan waver. At 3e-4, whole days begin to cost more.
"""
_ROUND_UP_FROM = 0.2
"""In diving, a unit whose relaxed commitment is above this is taken to run."""


class Search:
    """The search for one EMS step's commitment, which keeps the cheapest of those that it is offered.

    `on` has the commitment's columns for the steps that a plan covers. The LP has the first `whole` steps fixed.
    """

    def __init__(self, lp: Lp, on: Ints, whole: int, fleet: Fleet, minutes: Ints, step: Step) -> None:
        self._lp, self._on, self._whole, self._fleet, self._minutes = lp, on, whole, fleet, minutes
        self.step = step
        self._priced: set[bytes] = set()
        self.best: Solution | None = None
        self.plan: Flags = np.zeros(on.shape, dtype=bool)

    @property
    def solution(self) -> Solution:
        if self.best is None:
            raise SolverError("no feasible commitment was found")
        return self.best

    def offer(self, wish: Flags) -> None:
        """Take the offered plan if it is cheaper, or if it differs only in the steps that the LP relaxes."""
        if self.best is not None and wish.tobytes() == self.plan.tobytes():
            return
        plan = legal(wish, self.step, self._minutes, self._fleet)
        fixed = plan[:, : self._whole]
        if self.best is None or np.array_equal(fixed, self.plan[:, : self._whole]):
            self.plan = plan
        if fixed.tobytes() in self._priced:
            return
        self._priced.add(fixed.tobytes())
        if self._ruled_out(fixed):
            return
        bounds = self.step.bounds.copy()
        bounds.pin(self._on[:, : self._whole], fixed)
        if solution := self._lp.solve(bounds, self._cost_to_beat()):
            self.best, self.plan = solution, plan

    def dive(self, relaxed: Solution) -> None:
        """Find a commitment by LP diving: round the earliest fractional step and solve again, until none is left."""
        bounds = self.step.bounds.copy()
        solution: Solution | None = relaxed
        while solution is not None:
            on = solution.values[self._on]
            rounded = self._rounded(on)
            fractional = np.flatnonzero((np.abs(on - rounded) > 1e-5)[:, : self._whole].any(axis=0))
            if not len(fractional):
                self.offer(rounded)
                return
            bounds.pin(self._on[:, : fractional[0] + 1], rounded[:, : fractional[0] + 1])
            solution = self._lp.solve(bounds, self._cost_to_beat())

    def _ruled_out(self, fixed: Flags) -> bool:
        """Whether the best plan's reduced costs show that this commitment cannot beat it.

        An LP's cost is convex in what is pinned, so they give a lower bound on the cost of any other commitment.
        """
        if self.best is None:
            return False
        change = fixed.astype(float) - self.plan[:, : self._whole]
        least = self.best.cost + float((self.best.reduced_costs[self._on[:, : self._whole]] * change).sum())
        return least >= self._cost_to_beat()

    def _cost_to_beat(self) -> float:
        return np.inf if self.best is None else self.best.cost - _LEAST_GAIN * abs(self.best.cost)

    def _rounded(self, on: Floats) -> Flags:
        """A relaxed commitment rounded towards more units, since one too many costs far less than one too few."""
        rank = np.argsort(np.argsort(-on, axis=0, kind="stable"), axis=0, kind="stable")
        return legal((on > _ROUND_UP_FROM) & (rank < self._fleet.most_on), self.step, self._minutes, self._fleet)
