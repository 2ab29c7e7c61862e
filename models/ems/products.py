"""The kinds of reserve that each EMS model holds."""

import math
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.signals.fluctuations import fluctuation_std
from models.signals.forecasts import error_std
from models.timeline import Timeline

REGULATION = "regulation"


@dataclass(frozen=True)
class Product:
    """One reserve, held in equal amounts upward and downward."""

    name: str
    margins: Floats
    """Epsilon times the relative standard deviation, by source and step. Zero where none is held."""
    shrinks_with_curtailment: bool
    expected_use: float
    """Mean share of the reserve that is called on in each direction."""
    lasts: float
    """Share of a step for which a battery must be able to deliver it (4.3)."""
    droop_steps: int = 0
    """Number of leading steps in which droop, and not the EMS, decides who delivers it."""

    @property
    def steps(self) -> list[int]:
        return [int(t) for t in np.flatnonzero(self.margins.any(axis=0))]

    def need_kw(self, power_kw: Floats) -> Floats:
        """The requirement (3.26), for power whose last two axes are source and step."""
        return np.asarray(np.sqrt(np.square(self.margins * power_kw).sum(axis=-2)))


def expected_use(epsilon: float) -> float:
    """Mean use of a reserve of `epsilon` standard deviations by a normal imbalance, as a share of it (4.9)."""
    if epsilon == 0:
        return 1.0
    within = math.sqrt(2 / math.pi) * -math.expm1(-(epsilon**2) / 2) / epsilon
    return within + math.erfc(epsilon / math.sqrt(2))


def products(case: Case, timeline: Timeline) -> list[Product]:
    ems, profiles = case.ems, case.profiles
    present = [True, bool(profiles.wind_kw.any()), bool(profiles.solar_kw.any())]
    held = np.outer(present, np.arange(len(timeline)) < timeline.reserve_steps)
    errors = held * np.array([error_std(source, timeline.begin_min) for source in case.uncertainty.sources])
    swings = held * np.array([fluctuation_std(source, timeline.minutes) for source in case.uncertainty.sources])
    if ems.model == "basic":
        kinds = [
            Product("total", ems.epsilon_forecast * errors, shrinks_with_curtailment=False, expected_use=0, lasts=1)
        ]
    else:
        kinds = [
            Product(
                "forecast",
                ems.epsilon_forecast * errors,
                shrinks_with_curtailment=True,
                expected_use=expected_use(ems.epsilon_forecast) / 2,
                lasts=1,
            ),
            Product(
                REGULATION,
                ems.epsilon_regulation * swings,
                shrinks_with_curtailment=True,
                expected_use=expected_use(ems.epsilon_regulation) / 2,
                lasts=0.5,
                droop_steps=timeline.short_steps if ems.control == "droop" else 0,
            ),
        ]
    return [product for product in kinds if product.steps]
