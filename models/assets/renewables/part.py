"""One wind, solar or run-of-river plant as the plant and the score see it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from models.arrays import Floats
from models.assets.parts import Measures, Source
from models.assets.renewables.spec import Renewable

if TYPE_CHECKING:
    from models.case import Case, Profiles
    from models.log import SimulatedDay


def profile_name(key: str) -> str:
    """The name in `Profiles` of the power that is available to the plant with this key."""
    return f"{key}_kw" if key in ("wind", "solar") else f"{key}.kw"


class RenewablePart(Source):
    """A plant of one `kind`. Without a spec it has no capacity."""

    def __init__(self, kind: str, key: str, spec: Renewable | None) -> None:
        self.kind, self.key, self.name = kind, key, key.partition(".")[2] or key
        self.profile, self.capacity_kw = profile_name(key), 0.0
        if spec is not None:
            self.buses, self.capacity_kw = spec.buses, spec.most_kw
            self.failing = spec if self.capacity_kw else self.failing

    def surprise_kw(self, profiles: Profiles) -> Floats:
        return profiles.wind_error_kw if self.key == "wind" else super().surprise_kw(profiles)

    def totals(self, case: Case, day: SimulatedDay) -> Measures:
        used_kwh = case.ems.step_min / 60 * float(day.log.source_kw[:, self.row].sum())
        own = {} if self.key == self.kind else {f"{self.key}.kwh": used_kwh}
        return {f"{self.kind}_kwh": used_kwh, "renewable_kwh": used_kwh} | own

    def trace(self, case: Case, day: SimulatedDay) -> dict[str, Any]:
        return {f"{self.key}_kw" if self.key == self.kind else f"{self.key}.kw": day.log.source_kw[:, self.row]}
