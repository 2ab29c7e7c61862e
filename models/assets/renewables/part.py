"""A site's wind, or its solar, as the plant and the score see it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from models.arrays import Floats
from models.assets.parts import Measures, Source
from models.assets.renewables.spec import Renewable

if TYPE_CHECKING:
    from models.case import Case, Profiles
    from models.log import SimulatedDay


class RenewablePart(Source):
    """Wind or solar, by `key`. A site that lacks it has one of no capacity."""

    def __init__(self, key: str, spec: Renewable | None) -> None:
        self.key = self.name = self.kind = key
        self.profile, self.capacity_kw = f"{key}_kw", 0.0
        if spec is not None:
            self.buses, self.capacity_kw = spec.buses, np.inf if spec.capacity_kw is None else float(spec.capacity_kw)
            self.failing = spec if self.capacity_kw else self.failing

    def surprise_kw(self, profiles: Profiles) -> Floats:
        return profiles.wind_error_kw if self.key == "wind" else super().surprise_kw(profiles)

    def totals(self, case: Case, day: SimulatedDay) -> Measures:
        used_kwh = case.ems.step_min / 60 * float(day.log.source_kw[:, self.row].sum())
        return {f"{self.key}_kwh": used_kwh, "renewable_kwh": used_kwh}

    def trace(self, case: Case, day: SimulatedDay) -> dict[str, Any]:
        return {f"{self.key}_kw": day.log.source_kw[:, self.row]}
