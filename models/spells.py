"""The longest unbroken spell of something, over steps that each know only their own seconds."""

import numpy as np

from models.arrays import Floats


def longest_spell(first: Floats, within: Floats, last: Floats, before: float = 0) -> tuple[float, float]:
    """The longest spell, and the one that is going on at the end, in steps.

    For each step, `first` is the share of it taken by the spell that it begins with, `within` by its longest, and
    `last` by the one that it ends with. `before` is how long a spell had lasted when the first step began.
    """
    longest, going_on, previous = 0.0, before, -1
    for step in np.flatnonzero(within).tolist():
        going_on = going_on + first[step] if first[step] and step == previous + 1 else first[step]
        longest, previous = max(longest, going_on, within[step]), step
        going_on = going_on if first[step] == 1 else last[step]
    return float(longest), float(going_on) if previous == len(within) - 1 else 0.0
