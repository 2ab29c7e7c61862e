"""One step's delivery and excursions, put together from those of its pieces."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from models.arrays import Floats
from models.plant.delivery import Delivery
from models.plant.response import Excursions

_PATHS = ("store_path_kwh", "virtual_path_kw")


def joined_delivery(pieces: Sequence[Delivery], samples: int) -> Delivery:
    """Join the deliveries of a step's pieces, each of which has a value a second, into one with so many samples."""
    seconds = np.array([piece.store_path_kwh.shape[1] for piece in pieces])
    shares, every = seconds / seconds.sum(), seconds.sum() // samples
    found: dict[str, Any] = {}
    for name, values in zip(Delivery._fields, zip(*pieces, strict=True), strict=True):
        found[name] = np.hstack(values)[:, every - 1 :: every].copy() if name in _PATHS else shares @ np.array(values)
    found |= _spells(pieces, shares)
    return Delivery(**found)


def _spells(pieces: Sequence[Delivery], shares: Floats) -> dict[str, float]:
    """The step's first, longest and last spell of unserved load, each of which may run through several pieces."""
    first = longest = going_on = 0.0
    unbroken = True
    for piece, share in zip(pieces, shares.tolist(), strict=True):
        going_on += share * piece.unserved_first
        first, longest = going_on if unbroken else first, max(longest, going_on, share * piece.unserved_longest)
        if piece.unserved_first < 1:
            going_on, unbroken = share * piece.unserved_last, False
    found = {"unserved_first": first, "unserved_longest": longest, "unserved_last": going_on}
    return dict.fromkeys(found, 1.0) if unbroken else found


def joined_excursions(pieces: Sequence[Excursions], seconds: Sequence[int]) -> Excursions:
    each = {one.name: [getattr(piece, one.name) for piece in pieces] for one in fields(Excursions)}
    found = {name: sum(values) for name, values in each.items()}
    found |= {name: max(each[name]) for name in ("frequency_max_hz", "rocof_max_hz_per_s")}
    found["frequency_min_hz"] = min(each["frequency_min_hz"])
    found["frequency_estimate_error_hz"] = np.average(each["frequency_estimate_error_hz"], weights=seconds)
    return Excursions(**{name: float(value) for name, value in found.items()})
