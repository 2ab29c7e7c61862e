"""The loss of load on each day of the year: exactly, or from batches of Monte Carlo until it is known well enough."""

import json
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import t as student

from models.adequacy.batch import PASSES, TALLIES, standard_capacity
from models.adequacy.convolution import losses
from models.adequacy.histories import HOURS, KWH
from models.arrays import Floats
from sweep.analyses.adequacy.problem import AdequacyProblem
from sweep.analyses.intervals import Ends
from sweep.engine.session import Session
from sweep.errors import InputError
from sweep.study.rows import Row
from workers.identity import case_id
from workers.job import Job

_FIRST_BATCHES, _MOST_GROWTH = 10, 4
_FEWEST_LOSSES = 30
"""With fewer losses of load than this in all, their spread is too rough to stop on."""


@dataclass(frozen=True)
class Shortages:
    """The loss of load that each day adds to a year."""

    by_batch: Floats
    """By batch, row of a tally and day. The convolution is one batch."""
    years: float | None = None
    """How many years of Monte Carlo it rests on."""

    @property
    def by_day(self) -> Floats:
        return np.asarray(self.by_batch.mean(axis=0))

    @property
    def totals(self) -> Floats:
        return np.asarray(self.by_day.sum(axis=1))

    @property
    def margins(self) -> Floats:
        """Half the width of each total's 95 % interval."""
        count = len(self.by_batch)
        return np.asarray(student.ppf(0.975, count - 1) * self.by_batch.sum(axis=2).std(axis=0, ddof=1) / count**0.5)

    def interval(self, row: int) -> Ends:
        if self.years is None or not self.totals.any():
            return None
        total, margin = float(self.totals[row]), float(self.margins[row])
        return max(total - margin, 0), total + margin

    def roughness(self, precision: float) -> float:
        """How many times too wide the wider of the intervals of the hours and the energy is."""
        if self.years is None:
            return 0
        if self.totals[0] * self.years < _FEWEST_LOSSES:
            return math.inf
        return float((self.margins / np.maximum(self.totals, 1e-300))[[HOURS, KWH]].max()) / precision


def convolved(problem: AdequacyProblem) -> Shortages:
    by_stretch = []
    for site in map(standard_capacity, problem.cases):
        by_step = np.reshape(losses(site), (3, -1, site.steps_a_day))
        by_stretch.append(np.vstack((by_step.sum(axis=2), by_step[HOURS].max(axis=1) / site.step_h)))
    return Shortages((np.hstack(by_stretch) * problem.weights)[None])


def sampled(problem: AdequacyProblem, session: Session) -> Shortages:
    """Add rounds of batches until the precision or the most years are reached. No round depends on the workers."""
    options, batches, wanted = problem.options, list[list[Row]](), _FIRST_BATCHES
    is_random = any(part.failing.unavailability for part in problem.site.parts.suppliers)
    while True:
        batches += _run(problem, session, range(len(batches), wanted if is_random else 1))
        tallies = [[json.loads(row["by_day"]) for row in rows] for rows in batches]
        by_batch = np.array([[np.concatenate([one[name] for one in same]) for name in TALLIES] for same in tallies])
        passes = min(json.loads(row["by_unit"])[PASSES] for row in batches[0])
        years_each = passes * len(problem.days) / problem.weights.sum()
        found = Shortages(by_batch * problem.weights, years_each * len(batches) if is_random else None)
        most, roughness = int(options.max_years / years_each), found.roughness(options.precision)
        if roughness <= 1 or len(batches) >= most:
            return found
        wanted = min(math.ceil(len(batches) * min(1.1 * roughness**2, _MOST_GROWTH)), most)


def _run(problem: AdequacyProblem, session: Session, batches: range) -> list[list[Row]]:
    """Each batch's row for each stretch of the year. They are cached, but are no rows of the table."""
    seeded = (replace(case, seed=(case.seed * 1_000_003 + k) % 2**63) for k in batches for case in problem.cases)
    rows, width = session.evaluator.rows([Job(case_id(case), case) for case in seeded]), len(problem.cases)
    if failed := [row["error"] for row in rows if row["status"] != "ok"]:
        raise InputError(f"A batch of the Monte Carlo failed: {failed[0]} Run again with --retry-failed.")
    return [rows[first : first + width] for first in range(0, len(rows), width)]
