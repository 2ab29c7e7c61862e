"""The fast solver for a plan of which several steps are applied, as in screening."""

from models.solve.fast import FastSolver
from models.solve.highs import Solution
from models.solve.problem import Step, Structure
from models.solve.proposal import MOST_UNITS
from models.solve.search import Search

_PLANNED_MIN = 360
"""Proposals and the carried plan reach this far past the applied steps."""
_PRICE_FACTORS = (1.1, 0.9)
"""Each plan takes a proposal that values stored energy at each of these shares of the mean price."""


class BlockSolver(FastSolver):
    """A fast solver that takes proposals for every plan, since no later plan can correct the applied steps.

    The commitment is integer in those steps only. In the long ones after them, a committed unit would have to run for
    hours, and the plan would avoid that by filling the stores early.
    """

    def __init__(self, structure: Structure, gap: float) -> None:
        applied_min = structure.timeline.applied * structure.timeline.step_min
        super().__init__(structure, gap, applied_min, applied_min + _PLANNED_MIN, applied_min)

    def solve(self, step: Step) -> Solution:
        search = self._carry_on(step, dive=len(self._on) > MOST_UNITS)
        if self._proposer:
            for factor in _PRICE_FACTORS:
                self._propose(self._proposer, search, factor=factor)
        if self._on.size and self._in_distress(search):
            self._look_for_relief(search)
        self._carried.keep(search.plan)
        return search.solution

    def _sheds_needlessly(self, search: Search, relaxed: Solution) -> bool:
        """Shedding never calls for a MILP here, since one MILP can take as long as a month of screening."""
        return False
