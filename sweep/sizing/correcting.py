"""Running screened designs in full detail, and putting every design's cost on the same footing."""

from dataclasses import replace

import numpy as np

from sweep.intervals import Ends
from sweep.session import Session
from sweep.sizing.appraisal import Appraisal
from sweep.sizing.brief import Brief
from sweep.sizing.entrant import Doubt, Entrant
from sweep.store.columns import WEIGHT
from sweep.study.study import PlannedCase
from sweep.year.rerunning import all_ok, remade, run_groups
from sweep.year.sample import Sample
from sweep.year.spans import in_full, rates_by_span, spans_of, year_totals
from sweep.year.totals import Rates, joined, may_be_negative, picked, rates_of


class Corrections:
    """Designs are known by their places in `screened`, which has the plant as it stands first."""

    def __init__(self, brief: Brief, session: Session, screened: list[Entrant]) -> None:
        self._brief, self._session, self._screened = brief, session, screened
        self.sample = Sample(brief.year, spans_of(brief.year, screened[0].rows, brief.days_a_case))
        self.own = list(screened)
        """Each design, corrected by its own weeks alone."""
        self._full: dict[int, Rates] = {}
        """Of the weeks that a design has run in full detail, in the sample's order."""
        self.weeks_run = 0

    def run_weeks(self, wanted: dict[int, int]) -> None:
        """Take each of some designs to the first so many weeks of the sample."""
        groups = [
            self._weeks(design, self.sample.order[self.own[design].weeks : upto]) for design, upto in wanted.items()
        ]
        self.weeks_run += sum(map(len, groups))
        for design, cases, rows in zip(wanted, groups, run_groups(self._session, groups), strict=True):
            if not all_ok(rows):
                self.own[design] = replace(self.own[design], appraisal=None)
                continue
            more = rates_of(rows, [planned.job.case.duration_days for planned in cases])
            self._full[design] = joined([self._full[design], more]) if design in self._full else more
            self._settle(design, self._on_weeks(design, wanted[design]))

    def _weeks(self, design: int, places: list[int]) -> list[PlannedCase]:
        cases, rows = self._screened[design].cases(), self._screened[design].rows
        spans = [self.sample.spans[place] for place in places]
        weeks = [in_full(cases[one.case].job.case, rows[one.case], one.week or 0, one.days) for one in spans]
        return [remade(cases[one.case], week, "week", one.weight) for one, week in zip(spans, weeks, strict=True)]

    def run_years(self, designs: list[int]) -> None:
        """Run every day of some designs in a row, in full detail."""
        year, days = self._brief.year, self._brief.days_a_case
        groups = [
            [remade(one, replace(one.job.case, detail="full"), "year", one.point[WEIGHT]) for one in cases]
            for cases in (self._screened[design].cases() for design in designs)
        ]
        for design, rows in zip(designs, run_groups(self._session, groups), strict=True):
            if not all_ok(rows):
                self.own[design] = replace(self.own[design], appraisal=None)
                continue
            self._full[design] = picked(rates_by_span(year, rows, days, as_scored=True), self.sample.order)
            self._settle(design, self._base(design).of(year_totals(year, rows, days)))
            self.own[design] = replace(self.own[design], basis="full", rows_in_full=rows)

    def _base(self, design: int) -> Appraisal:
        screened = self._screened[design].screened
        assert screened is not None
        return screened

    def _before(self, design: int, weeks: int) -> Rates:
        rates = rates_by_span(self._brief.year, self._screened[design].rows, self._brief.days_a_case, as_scored=True)
        return picked(rates, self.sample.order[:weeks])

    def _on_weeks(self, design: int, weeks: int) -> Appraisal:
        """The design as the first so many weeks of the sample correct it."""
        base, after = self._base(design), picked(self._full[design], range(weeks))
        return base.of(self.sample.corrected(base.totals, self._before(design, weeks), after))

    def _settle(self, design: int, appraisal: Appraisal) -> None:
        after = self._full[design]
        before = self._before(design, weeks := len(after["lhp"]))

        def interval(column: str) -> Ends:
            found = self.sample.ends(appraisal.a_year(column), after[column] - before[column])
            return found and (found[0] if may_be_negative(column) else max(found[0], 0), found[1])

        self.own[design] = replace(
            self._screened[design].appraised(self._brief, appraisal),
            basis="corrected",
            weeks=weeks,
            doubt=Doubt(appraisal.pull(after) - appraisal.pull(before), self.sample.ends),
            intervals={column: interval(column) for column in appraisal.totals},
        )

    def comparable(self) -> list[Entrant]:
        """Every design, with a net present cost that can be set beside any other's.

        The reference is the best of the designs with the most weeks. One with fewer borrows what the further weeks did
        to the reference's cost, so the difference between the two is that on the weeks which they share. One that was
        only screened borrows the whole correction of the reference, or of the plant as it stands, or something between
        the two, according to how near its running cost is to theirs.
        """
        checked = [k for k, one in enumerate(self.own) if one.weeks and one.appraisal]
        if not checked:
            return list(self.own)

        def depth(k: int) -> tuple[int, bool]:
            return self.own[k].weeks, self.own[k].basis == "full"

        reference = max(checked, key=lambda k: (depth(k), not self.own[k].breaks, -self.own[k].cost))
        borrowed = {
            k: self.own[reference].cost - self._on_weeks(reference, self.own[k].weeks).net_present_cost
            for k in checked
            if depth(k) < depth(reference)
        }
        lenders = sorted(
            (self._base(k).simulated_cost, self.own[k].cost + borrowed.get(k, 0) - self._base(k).net_present_cost)
            for k in {0, reference}.intersection(checked)
        )
        for k, one in enumerate(self.own):
            if one.appraisal and not one.weeks:
                borrowed[k] = float(np.interp(one.appraisal.simulated_cost, *np.array(lenders).T))
        return [
            replace(one, appraisal=one.appraisal.borrowing(borrowed[k])) if one.appraisal and k in borrowed else one
            for k, one in enumerate(self.own)
        ]
