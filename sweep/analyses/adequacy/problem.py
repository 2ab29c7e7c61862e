"""An adequacy study's question, checked before anything is run: its year, its cases and its method."""

from dataclasses import replace

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.specs.suitability import why_nothing_breaks
from sweep.analyses.adequacy.answers import Method
from sweep.analyses.plan import Plan
from sweep.analyses.year.continuous import on_every_day
from sweep.analyses.year.data import anniversary
from sweep.analyses.year.days import every_day
from sweep.inputs.days import Day
from sweep.store.columns import CaseColumns
from sweep.study.space import Point
from sweep.study.study import Study

_MOST_UNITS_OPERATED = 14
"""A year of a larger fleet is slow to screen, and is simulated only on request."""


class AdequacyProblem:
    """The base design of a study, over every day of its data."""

    def __init__(self, study: Study) -> None:
        self.options, settings = study.analyses.adequacy, study.settings
        self.site, self.year = settings.site, every_day(study, [settings])
        self.study = study.varying([], {})
        self.cases = [self._bare_case(one.first, one.days) for one in self.year.stretches]
        """A case with no EMS for each unbroken run of the year's days."""
        self.days = [Day.parse(name) for stretch in self.year.stretches for name in stretch.names]
        self.method: Method = "monte_carlo" if self.site.bank or self.options.monte_carlo else "convolution"
        self.why_not_operated = self._why_not_operated()
        self.operation: Plan | None = None
        """The screened year that shows the states in which trips and outages find the plant."""
        if self._operation_matters and not self.why_not_operated:
            traced: Point = {"simulation.traces": bool(self.site.grid and self.site.bank)}
            self.operation = Plan(on_every_day(study.varying([], traced), self.year), lambda: [{}])
        self.columns = self.operation.columns if self.operation else CaseColumns({})

    def _bare_case(self, first: str, days: int) -> Case:
        step = {"steps": 1, "minutes": self.study.settings.ems.step_min}
        when = {"days": [first], "duration_days": days, "seeds": [self.study.settings.simulation.seeds[0]]}
        bare = self.study.varying([], {"ems": {"horizon": [step]}, "simulation": when | {"start": "stated"}})
        return replace(next(bare.cases_at({})).job.case, detail="adequacy", replays={})

    @property
    def _operation_matters(self) -> bool:
        """Whether how the plant is run changes what failures cost, or how long it survives without the grid."""
        site = self.site
        slow = any(unit.start_delay_min or unit.start_failure_rate for unit in site.fleet.values())
        if site.can_fail and (slow or site.restart_min or site.bank):
            return True
        return bool(site.grid and site.bank)

    def _why_not_operated(self) -> str | None:
        """Why the year's operation is left out although it matters, as a clause."""
        settings, wanted = self.study.settings, self.options.operation
        if not self._operation_matters:
            return None
        if reason := settings.why_not_screened() or why_nothing_breaks(settings.ems):
            if wanted:
                raise self.study.places.fault("adequacy.operation", f"the year cannot be screened: {reason}.")
            return reason
        if wanted is None and len(self.site.fleet) > _MOST_UNITS_OPERATED:
            return f"that is slow with {len(self.site.fleet)} generators unless adequacy.operation asks for it"
        return "adequacy.operation is false" if wanted is False else None

    @property
    def weights(self) -> Floats:
        """The share of a year's figures that each of `days` gives. Whole years count as they are, leap days and all."""
        first, years = self.days[0], max(round(len(self.days) / 365), 1)
        if (
            first.dated
            and not self.year.left_out
            and (anniversary(first.date, years) - first.date).days == len(self.days)
        ):
            return np.full(len(self.days), 1 / years)
        return np.array([self.year.weights[str(day)] for day in self.days])
