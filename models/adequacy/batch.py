"""A case of `detail: adequacy`: one batch of sequential Monte Carlo over its days."""

from collections.abc import Sequence
from dataclasses import MISSING, fields

import numpy as np

from models.adequacy.capacity import Capacity
from models.adequacy.histories import Keys, in_a_row, without_failures
from models.assets.parts import Supplier
from models.case import Case
from models.result import Score
from models.signals.noise import stream

TALLIES = ("events", "hours", "kwh", "days")
"""The entries of a batch's `by_day`, in the order of a tally's rows."""
PASSES = "passes"
"""The entry of a batch's `by_unit` that says how many times it went through its days."""
_WORK, _MOST_PASSES = 3e7, 5000
"""A batch is about so many steps of one supplier, which take a few tenths of a second."""


def standard_capacity(case: Case) -> Capacity:
    """A case as standard adequacy sees it. Wind and solar count on their own, unless a generator must always run."""
    return Capacity.of(case, case.duration_days, sources_hold=not case.site.min_generators_on)


def keys_of(suppliers: Sequence[Supplier], day: str, seed: int, purpose: str) -> Keys:
    """A seed for each supplier's random numbers, which follows from its name."""
    streams = (stream(day, seed, f"{part.key}/{purpose}") for part in suppliers)
    return np.array([random.integers(2**64, dtype=np.uint64) for random in streams], np.uint64)


def run_batch(case: Case) -> Score:
    """Find the mean loss on each of a case's days. Nothing is dispatched, so every other result is zero."""
    site = standard_capacity(case)
    usual_kwh, calm = without_failures(site)
    busy = min(1.01 - site.whole_share + float((calm == 0).mean()), 1)
    passes = int(np.clip(_WORK / (busy * site.kw.size), 1, _MOST_PASSES if site.whole_share < 1 else 1))
    tally = in_a_row(site, usual_kwh, calm, passes, keys_of(case.site.parts.suppliers, case.day, case.seed, "adequacy"))
    zeros = {one.name: 0 for one in fields(Score) if one.default is MISSING}
    found = {"by_unit": {PASSES: passes}, "by_day": dict(zip(TALLIES, tally.tolist(), strict=True))}
    return Score(**zeros | found)  # type: ignore[arg-type]
