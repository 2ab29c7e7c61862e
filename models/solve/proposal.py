"""Commitments proposed by the dynamic programme in `paths`, for the LP to price and to accept or reject."""

from itertools import combinations

import numpy as np

from models.arrays import Flags
from models.solve.paths import ALL_BANDS, Combinations, Stores, search
from models.solve.problem import Outlook, Step, Store, Structure

MOST_UNITS = 14
"""Proposals are made for fleets up to this size, since their tables have a row for every combination of units."""


class Proposer:
    """The dynamic programme, set up for one fleet and the first `depth` steps of one horizon."""

    def __init__(self, structure: Structure, depth: int) -> None:
        fleet = self._fleet = structure.fleet
        self._begin_min, self._hours = structure.timeline.begin_min[:depth], structure.timeline.hours[:depth]
        units = len(fleet.max_kw)
        self._bits = 1 << np.arange(units)
        self._table, self._none_out = Combinations.of(fleet), np.zeros(depth, np.int64)
        self._slots = np.full((1 << units, ALL_BANDS), -1, dtype=np.int64)
        at_once = range(1 + (3 if units <= 6 else 2))
        self._flips = np.array([sum(bits) for k in at_once for bits in combinations(self._bits, k)], dtype=np.int64)

    def propose(self, step: Step, outlook: Outlook, stores: list[Store], price: float, plan: Flags) -> Flags:
        """Propose a commitment by unit and step, or return `plan` if no path gets through.

        `price` is the worth of a stored kWh. Paths may always take `plan`'s units, however many switches
        that needs.
        """
        plans = np.array([store[:2] for store in stores], float).reshape(len(stores), 2, len(outlook.load_kw))
        limits = np.array([store[2:] for store in stores], float).reshape(len(stores), len(Store._fields) - 2)
        columns = (*plans.swapaxes(0, 1).copy(), *limits.T.copy())
        masks = search(
            int(self._bits @ step.on),
            step.locked_min,
            self._bits @ plan,
            self._bits @ step.available.unit_out if step.available else self._none_out,
            self._flips,
            self._table,
            self._fleet,
            outlook,
            Stores._make(columns),
            price,
            self._begin_min,
            self._hours,
            self._slots,
        )
        proposal: Flags = (masks & self._bits[:, None]) > 0
        return proposal
