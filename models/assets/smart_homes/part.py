"""The smart homes that take the EMS's cap, as the plant and the score see them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from models.arrays import Floats
from models.assets.parts import Deferrable, Measures

if TYPE_CHECKING:
    from models.case import Case, Profiles
    from models.ems.blocks import FlexibleBlock
    from models.ems.bus import Bus
    from models.log import SimulatedDay, StepRecord
    from models.records import Forecast


class SmartHomesPart(Deferrable):
    key = "smart_homes"

    def __init__(self, count: int) -> None:
        self._count = count

    def own_series(self, profiles: Profiles) -> Floats:
        """Give one home's estimated load under each cap."""
        return profiles.smart_kw

    def more_kw(self, forecast: Forecast) -> Floats:
        """Work out how much more the homes would draw than with no cap, by cap and step of the horizon."""
        by_cap_kw = forecast.own[self.key]
        return np.asarray(self._count * (by_cap_kw - by_cap_kw[-1]))

    def error_kw(self, profiles: Profiles) -> float:
        return self._count * float(profiles.smart_error_kw.sum())

    def block(self, bus: Bus) -> FlexibleBlock:
        from models.assets.smart_homes.block import SmartHomesBlock

        return SmartHomesBlock(bus, self.row, self.more_kw)

    def totals(self, case: Case, day: SimulatedDay) -> Measures:
        return {"deferred_kwh": case.ems.step_min / 60 * float(np.maximum(-day.log.moved_kw[:, self.row], 0).sum())}

    def trace(self, case: Case, day: SimulatedDay) -> dict[str, Any]:
        series: dict[str, Any] = {"smart_kw": day.log.moved_kw[:, self.row]}
        if day.steps:  # Screening plans the homes' load, and reads off no cap.
            series["cap_kw"] = [self.cap_kw(case.profiles.smart_caps_kw, step) for step in day.steps]
        return series

    def cap_kw(self, caps_kw: Floats, step: StepRecord) -> float:
        """Find the highest cap on a home that gives the load which was ordered for a step."""
        by_cap_kw = self.more_kw(step.forecast)[:, 0]
        off_kw = by_cap_kw - np.clip(step.orders.moved_kw[self.row], by_cap_kw.min(), by_cap_kw.max())
        k = np.flatnonzero(off_kw[:-1] * off_kw[1:] <= 0)[-1]
        share = off_kw[k] / (off_kw[k] - off_kw[k + 1]) if off_kw[k + 1] else 1
        return float(caps_kw[k] + share * (caps_kw[k + 1] - caps_kw[k]) or caps_kw[-1])
