"""Two-stage programs: one program whose bounds differ by scenario, with some columns decided before any is known."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from models.arrays import Floats, Ints
from models.solve.highs import Lp, Milp, Solution
from models.solve.program import Bounds, Matrix

_MOST_ROUNDS = 40
_NO_START = np.zeros(0, dtype=bool)


@dataclass(frozen=True)
class TwoStage:
    """A two-stage stochastic program, whose scenarios differ only in their bounds."""

    program: Matrix
    first: Ints
    """The columns that all scenarios share. Whatever they are, each scenario must be feasible."""
    whole: Ints
    """The first-stage columns that are declared integer. The others count switches, and so come out as integers."""
    scenarios: Sequence[Bounds]
    probabilities: Floats

    @property
    def second(self) -> Ints:
        """The columns that each scenario decides for itself."""
        return np.setdiff1d(np.arange(len(self.program.cost)), self.first)

    @property
    def second_rows(self) -> Ints:
        """The rows in which a second-stage column appears."""
        return np.flatnonzero(np.diff(self.program.matrix[:, self.second].indptr))


def _cleaned(first_stage: Floats) -> Floats:
    """The first stage's values without the MILP's rounding noise, which the LP's tighter tolerance would refuse."""
    return np.asarray(np.floor(first_stage + 1e-3))


def recourse(lp: Lp, first: Ints, decided: Floats, scenarios: Sequence[Bounds]) -> list[Solution]:
    """Each scenario's optimum, once the first stage is decided."""
    solutions = []
    for scenario in scenarios:
        bounds = scenario.copy()
        bounds.pin(first, decided)
        solutions.append(lp.optimum(bounds, "a scenario has no feasible dispatch"))
    return solutions


def extensive_form(problem: TwoStage, gap: float, *, tuned: bool = True) -> Floats:
    """Solve for the first stage with one MILP, which has a copy of the second stage for every scenario."""
    program, first, second, rows = problem.program, problem.first, problem.second, problem.second_rows
    own_rows, count = np.setdiff1d(np.arange(len(program.row_lower)), rows), len(problem.scenarios)
    linked, copied = program.matrix[rows][:, first], program.matrix[rows][:, second]
    blocks = [
        [program.matrix[own_rows][:, first], None],
        [sparse.vstack([linked] * count), sparse.block_diag([copied] * count)],
    ]

    def by_column(side: str) -> Floats:
        sides = [getattr(scenario, side) for scenario in problem.scenarios]
        return np.concatenate([sides[0][first], *(one[second] for one in sides)])

    whole = Matrix(
        Bounds(by_column("lower"), by_column("upper")),
        sparse.csr_array(sparse.block_array(blocks)),
        np.append(program.row_lower[own_rows], np.tile(program.row_lower[rows], count)),
        np.append(program.row_upper[own_rows], np.tile(program.row_upper[rows], count)),
        np.append(program.cost[first], np.outer(problem.probabilities, program.cost[second])),
        program.offset,
    )
    integers = np.flatnonzero(np.isin(first, problem.whole))
    return _cleaned(Milp(whole, gap, integers, tuned=tuned).solve(whole.bounds, _NO_START).values[: len(first)])


def decomposed(problem: TwoStage, gap: float, fewest_parts: int) -> Floats | None:
    """Solve for the first stage by Benders decomposition.

    Returns None if the second stage has fewer than `fewest_parts` independent parts, or if the method stalls.

    The master has the mean scenario, which by Jensen's inequality costs no more than the scenarios do on average. Each
    round adds a cut for each independent part of the second stage.
    """
    program, first, second, rows = problem.program, problem.first, problem.second, problem.second_rows
    touches = abs(program.matrix[rows][:, second])
    touches.eliminate_zeros()
    links: list[list[Any]] = [[None, touches], [touches.T, None]]
    _, labels = connected_components(sparse.block_array(links), directed=False)
    if len(set(labels[: len(rows)])) < fewest_parts:
        return None
    parts, columns = int(labels.max()) + 1, len(program.cost)
    of_row = sparse.csr_array((np.ones(len(rows)), (labels[: len(rows)], rows)), (parts, len(program.row_lower)))
    part_cost = sparse.csr_array((program.cost[second], (labels[len(rows) :], second)), (parts, columns))
    of_first = sparse.diags_array(np.isin(np.arange(columns), first).astype(float))

    def expected(values: Sequence[Floats]) -> Floats:
        return np.asarray(problem.probabilities @ np.array(values))

    free, first_cost = np.full(parts, np.inf), of_first @ program.cost
    bounds = Bounds(
        np.append(expected([one.lower for one in problem.scenarios]), -free),
        np.append(expected([one.upper for one in problem.scenarios]), free),
    )
    # Rounding in the means must not loosen, or cross, the bounds that all scenarios share.
    bounds.lower[first], bounds.upper[first] = problem.scenarios[0].lower[first], problem.scenarios[0].upper[first]
    blocks: list[list[Any]] = [[program.matrix, None], [-part_cost, sparse.eye_array(parts)]]
    lower = [program.row_lower, np.zeros(parts)]
    lp, best, best_cost, start = Lp(program), None, np.inf, _NO_START
    for _ in range(_MOST_ROUNDS):
        upper = np.concatenate([program.row_upper, *[free] * (len(lower) - 1)])
        matrix, cost = sparse.csr_array(sparse.block_array(blocks)), np.append(first_cost, np.ones(parts))
        master = Milp(
            Matrix(bounds, matrix, np.concatenate(lower), upper, cost, program.offset), gap / 2, problem.whole
        )
        decided = master.solve(bounds, start).values[:columns]
        decided[first] = _cleaned(decided[first])
        solutions = recourse(lp, first, decided[first], problem.scenarios)
        if (total := float(problem.probabilities @ [one.cost for one in solutions])) < best_cost:
            best, best_cost, start = decided[first], total, decided[problem.whole] > 0.5
        if best_cost - master.lower_bound <= max(gap, 1e-9) * abs(best_cost) + 1e-6:
            return best
        slopes = (
            -of_row @ sparse.diags_array(expected([one.row_duals for one in solutions])) @ program.matrix @ of_first
        )
        blocks.append([-slopes, sparse.eye_array(parts)])
        lower.append(part_cost @ expected([one.values for one in solutions]) - slopes @ decided)
    return None
