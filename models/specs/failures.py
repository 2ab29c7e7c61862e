"""How often a piece of equipment fails, and for how long."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from models.specs.base import Number, Spec

USUAL_REPAIR_H = 24.0
_AGREE_WITHIN = 0.02

Hours = Annotated[Number, Field(ge=0.01, le=1e12)]
Chance = Annotated[Number, Field(ge=0, lt=1)]


class Failing(Spec):
    """Equipment that may fail at random, whole and at any time. Any two of its three keys give the third."""

    mttf_h: Hours | None = None
    """Mean time to failure, on the clock and not in running hours. By default it never fails."""
    mttr_h: Hours | None = None
    """Mean time to repair. If the other two keys do not give it, 24."""
    forced_outage_rate: Chance | None = None
    """The share of the time that it is out through failures: `mttr_h / (mttf_h + mttr_h)`."""

    @model_validator(mode="after")
    def _failure_keys_agree(self) -> Self:
        if self.mttf_h and self.mttr_h and self.forced_outage_rate is not None:
            implied = self.mttr_h / (self.mttf_h + self.mttr_h)
            if abs(implied - self.forced_outage_rate) > _AGREE_WITHIN * implied:
                raise ValueError(
                    f"mttf_h and mttr_h give a forced_outage_rate of {implied:.3g}, not {self.forced_outage_rate:g}; "
                    "give two of the three"
                )
        return self

    @property
    def unavailability(self) -> float:
        """The share of the time that it is out through failures."""
        if self.forced_outage_rate is not None:
            return self.forced_outage_rate
        return self.repair_h / (self.mttf_h + self.repair_h) if self.mttf_h else 0.0

    @property
    def states_repair(self) -> bool:
        """Whether its keys give the mean time to repair."""
        return bool(self.mttr_h or (self.mttf_h and self.forced_outage_rate))

    @property
    def repair_h(self) -> float:
        if self.mttr_h is None and self.mttf_h and (share := self.forced_outage_rate):
            return self.mttf_h * share / (1 - share)
        return self.mttr_h or USUAL_REPAIR_H

    @property
    def failures_per_h(self) -> float:
        """The rate at which it fails while it is in service."""
        return self.unavailability / (1 - self.unavailability) / self.repair_h

    @property
    def can_fail(self) -> bool:
        return self.unavailability > 0
