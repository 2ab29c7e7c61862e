"""The exact solver: the whole MILP at every step, started from the last step's commitment."""

from models.solve.highs import Milp, Solution
from models.solve.problem import Step, Structure
from models.solve.schedule import CarriedPlan


class ExactSolver:
    """A solver that hands each step's MILP to HiGHS, and so never needs a fallback."""

    fallbacks = 0

    def __init__(self, structure: Structure, gap: float) -> None:
        self._on = structure.on
        self._milp = Milp(structure.program, gap, structure.on)
        self._carried = CarriedPlan(structure, len(structure.timeline))

    def solve(self, step: Step) -> Solution:
        solution = self._milp.solve(step.bounds, self._carried.advance(step))
        self._carried.keep(solution.values[self._on] > 0.5)
        return solution
