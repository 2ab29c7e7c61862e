"""Shiftable load as the plant and the score see it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from models.assets.parts import Deferrable, Measures
from models.assets.shiftable.spec import Shiftable

if TYPE_CHECKING:
    from models.case import Case
    from models.ems.blocks import FlexibleBlock
    from models.ems.bus import Bus
    from models.log import SimulatedDay


class ShiftablePart(Deferrable):
    key = "shiftable"

    def __init__(self, spec: Shiftable) -> None:
        self._spec = spec

    def block(self, bus: Bus) -> FlexibleBlock:
        from models.assets.shiftable.block import ShiftingBlock

        return ShiftingBlock(bus, self.row, self._spec)

    def totals(self, case: Case, day: SimulatedDay) -> Measures:
        return {"shifted_kwh": case.ems.step_min / 60 * float(np.maximum(-day.log.moved_kw[:, self.row], 0).sum())}

    def trace(self, case: Case, day: SimulatedDay) -> dict[str, Any]:
        return {"shift_kw": day.log.moved_kw[:, self.row]}
