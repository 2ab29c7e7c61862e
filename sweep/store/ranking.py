"""The order of a sweep's designs, and the limits that keep one from being ranked."""

import math
from typing import Any

from sweep.study.unserved import SHED_FRACTION

Summary = dict[Any, Any]
"""One design's mean results, as in a row of `Results.summary`."""


def sheds_too_much(design: Summary, limit: float | None) -> bool:
    """Whether a design leaves more than this share of the demand unserved.

    One that met its security level has passed the limit that goes with that level.
    """
    return limit is not None and design[SHED_FRACTION] > limit + 1e-12 and design.get("security_met") is not True


def breaks_of(design: Summary) -> list[str]:
    """The limits that a design breaks, of `security`, `stability` and `shedding`."""
    broken = {
        "security": design.get("security_met") is False,
        "stability": (design["unstable_s"] or 0) > 0,
        "shedding": design["sheds_too_much"],
    }
    return [limit for limit in broken if broken[limit]]


def rank_key(design: Summary) -> tuple[int, bool, float]:
    """The key that sorts designs: those with the most results first, then those within the limits, then by cost."""
    return -design["ok"], bool(breaks_of(design)), design["cost_total"] if design["ok"] else math.inf
