"""The fast solver: carry the last commitment forward, and let a warm LP judge a few rivals.

The commitment is whole for the first five hours and relaxed beyond them.
"""

import numpy as np

from models.arrays import Flags
from models.solve.highs import Lp, Milp, Solution, SolverError
from models.solve.problem import Step, Structure
from models.solve.proposal import MOST_UNITS, Proposer
from models.solve.schedule import CarriedPlan, boundary_moves

_WHOLE_MIN = 300
_PROPOSAL_MIN = 660
_PRICE_EVERY_MIN = 15
"""How often a proposal is priced if it leaves the step about to be applied as it is."""
_LEAST_GAIN = 1e-6
"""Of the plan's cost. A rival must save more than the LP's rounding noise."""
_WORTH_A_FALLBACK = 0.01
"""Of the plan's cost: the shedding and shortfall that the relaxation must be able to avoid."""
_FIRST_REST_MIN, _LONGEST_REST_MIN = 30, 120
"""A fallback that did not help is not tried again for a while, which doubles each time."""


class FastSolver:
    def __init__(self, structure: Structure, gap: float) -> None:
        self._structure, self._gap = structure, gap
        timeline = structure.timeline
        self._whole = int(np.sum(timeline.begin_min < _WHOLE_MIN))
        self._depth = int(np.sum(timeline.begin_min < _PROPOSAL_MIN))
        self._on = structure.on[:, : self._whole]
        self._lp = Lp(structure.program)
        self._carried = CarriedPlan(structure, self._depth)
        self._proposer = Proposer(structure, self._depth) if len(self._on) <= MOST_UNITS else None
        self._now_min = 0
        self._rest_until_min, self._rest_min = 0, _FIRST_REST_MIN
        self.fallbacks = 0

    def solve(self, step: Step) -> Solution:
        search = _Search(self._lp, self._on, step, self._carried)
        search.offer(self._carried.advance(step))
        if search.best is not None and self._on.size:
            for _ in range(1 if self._now_min else 3):  # The first plan has no good schedule to start from.
                self._try_proposal(search)
            for rival in boundary_moves(search.plan, step.on):
                search.offer(rival)
        if search.best is None or self._might_avoid_distress(search):
            self._fall_back(search)
        self._carried.keep(search.plan)
        self._now_min += self._structure.timeline.step_min
        return search.solution

    def _try_proposal(self, search: "_Search") -> None:
        step, structure = search.step, self._structure
        if self._proposer is None:
            if self._now_min % 60 < structure.timeline.step_min:
                self._fall_back(search)
            return
        hours = structure.timeline.hours
        dearest = float(structure.fleet.cost_per_kwh.max())
        prices = np.clip(search.solution.reduced_costs[structure.load] / hours, 0, dearest)
        price = float(np.average(prices, weights=hours))
        rival = self._proposer.propose(step, step.outlook(), step.stores(search.solution), price, search.plan)
        due = self._now_min % _PRICE_EVERY_MIN < structure.timeline.step_min
        if due or (rival[:, 0] != search.plan[:, 0]).any():
            search.offer(rival)

    def _distress(self, solution: Solution) -> float:
        columns = self._structure.distress
        return float(self._structure.program.cost[columns] @ solution.values[columns])

    def _might_avoid_distress(self, search: "_Search") -> bool:
        worth = _WORTH_A_FALLBACK * abs(search.solution.cost) + 1e-6
        if self._now_min < self._rest_until_min or self._distress(search.solution) < worth:
            return False
        self._rest_until_min = self._now_min + self._rest_min
        relaxed = self._lp.solve(search.step.bounds)
        return relaxed is not None and self._distress(search.solution) - self._distress(relaxed) > worth

    def _fall_back(self, search: "_Search") -> None:
        """Dive. Solve the MILP only if there is still no plan, or load is about to be shed that need not be."""
        self.fallbacks += 1
        before, step, structure = search.best, search.step, self._structure
        relaxed = self._lp.solve(step.bounds)
        if relaxed is not None:
            self._dive(search, relaxed)
        shed = structure.shed[0]
        if relaxed is None or search.best is None or search.best.values[shed] > relaxed.values[shed] + 1e-3:
            milp = Milp(structure.program, self._gap, self._on)
            solution = milp.solve(step.bounds, search.plan[:, : self._whole])
            search.offer(solution.values[structure.on[:, : self._depth]] > 0.5)
        helped = search.best is not before
        self._rest_min = _FIRST_REST_MIN if helped else min(2 * self._rest_min, _LONGEST_REST_MIN)

    def _dive(self, search: "_Search", relaxed: Solution) -> None:
        """Make the earliest fractional step whole, rounding towards more units, and solve again."""
        bounds, columns = search.step.bounds.copy(), self._structure.on[:, : self._depth]
        solution: Solution | None = relaxed
        while solution is not None:
            on = solution.values[columns]
            rounded = self._carried.legal(self._rounded(on), search.step)
            fractional = np.flatnonzero((np.abs(on - rounded) > 1e-5)[:, : self._whole].any(axis=0))
            if not len(fractional):
                search.offer(rounded)
                return
            bounds.pin(columns[:, : fractional[0] + 1], rounded[:, : fractional[0] + 1])
            solution = self._lp.solve(bounds, np.inf if search.best is None else search.best.cost)

    def _rounded(self, on: np.ndarray) -> Flags:
        rank = np.argsort(np.argsort(-on, axis=0, kind="stable"), axis=0, kind="stable")
        rounded: Flags = (on > 0.2) & (rank < self._structure.fleet.most_on)
        return rounded


class _Search:
    """The best commitment found so far for one step."""

    def __init__(self, lp: Lp, on: np.ndarray, step: Step, carried: CarriedPlan) -> None:
        self._lp, self._on, self.step, self._carried = lp, on, step, carried
        self._priced: set[bytes] = set()
        self.best: Solution | None = None
        self.plan: Flags

    @property
    def solution(self) -> Solution:
        if self.best is None:
            raise SolverError("no feasible commitment was found")
        return self.best

    def offer(self, wish: Flags) -> None:
        plan = self._carried.legal(wish, self.step)
        whole = plan[:, : self._on.shape[1]]
        if self.best is None or np.array_equal(whole, self.plan[:, : whole.shape[1]]):
            self.plan = plan
        if whole.tobytes() in self._priced:
            return
        self._priced.add(whole.tobytes())
        bounds = self.step.bounds.copy()
        bounds.pin(self._on, whole)
        below = np.inf if self.best is None else self.best.cost - _LEAST_GAIN * abs(self.best.cost)
        if solution := self._lp.solve(bounds, below):
            self.best, self.plan = solution, plan
