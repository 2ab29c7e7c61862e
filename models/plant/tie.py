"""The grid tie, second by second, and its bill."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.records import Dispatch, Terms


@dataclass(frozen=True)
class Tie:
    """In one step. Power is positive for import."""

    limits_kw: tuple[float, float]
    setpoint_kw: float
    follows: bool

    @classmethod
    def of(cls, case: Case, orders: Dispatch, terms: Terms) -> Self:
        export_kw = min(terms.export_kw[0], orders.firm.most_kw if orders.firm else np.inf)
        follows = bool(case.site.grid and case.site.grid.holds_reserve and not orders.firm)
        return cls((-export_kw, terms.import_kw[0]), orders.tie_kw, follows)

    def before_the_units(self, wanted_kw: Floats) -> Floats:
        """`wanted_kw` would leave every unit at its set-point."""
        return np.clip(wanted_kw if self.follows else np.full_like(wanted_kw, self.setpoint_kw), *self.limits_kw)

    def after_the_units(self, flow_kw: Floats, unmet_kw: Floats) -> Floats:
        """How much more it brings in, of a shortage or (negative) a surplus that they could not take."""
        return np.asarray(np.clip(flow_kw + unmet_kw, *self.limits_kw) - flow_kw)


def bill(case: Case, import_kw: Floats, export_kw: Floats) -> float:
    """For each of the case's steps' mean flows."""
    profiles, steps = case.profiles, len(import_kw)
    per_h = profiles.import_price[:steps] @ import_kw - profiles.export_price[:steps] @ export_kw
    return float(per_h) * case.ems.step_min / 60
