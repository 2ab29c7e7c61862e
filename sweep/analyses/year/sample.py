"""Correcting a year by a few of its weeks or days that were run again more carefully.

Each is run both ways, so most of its weather and luck cancel in the difference (a control variate).
"""

from itertools import count

import numpy as np

from models.arrays import Floats
from models.result import SCORE_COLUMNS
from sweep.analyses.intervals import Margins, student
from sweep.analyses.year.data import USUAL_SOLAR, USUAL_WIND
from sweep.analyses.year.days import Year
from sweep.analyses.year.spans import Span
from sweep.analyses.year.totals import Rates, Totals, may_be_negative

FIRST_WEEKS, _MOST_MORE_WEEKS = 4, 8
FEWEST_WEEKS = 8
"""The fewest weeks in full detail behind a figure in an answer's headline."""
COSTS = [name for name in SCORE_COLUMNS if name.startswith("cost_") and name not in ("cost_total", "cost_realised")]
IN_BURSTS = ("shed_kwh", "emergency_shed_kwh", "cost_shed", "shed_hours")
_OUTLIER = 3
"""A burst that is more than so many times the next largest is taken not to recur at that size."""
_USUAL_SPREAD = 0.03
"""The spread that is assumed besides the sample's own, as a share of a figure's size.

Screening and full detail often differ in a few weeks only, which a small sample can miss altogether. All of it is added
for the first weeks, and less as weeks are added.
"""
_OFFSET = 1 / 6
"""The shift that keeps the sample a third of the way in from each stratum's edge, however often they are halved."""


def next_count(weeks: int) -> int:
    """How many weeks in full detail a design has after its next round: 4, 8, 16, 24 and so on."""
    return max(FIRST_WEEKS, weeks + min(weeks, _MOST_MORE_WEEKS))


class Sample:
    """An order in which to run a year's spans, such that the first so many are always a stratified sample.

    The spans are lined up by the load that wind and sun leave. The first four come from the four quarters of that line,
    the next four from between them, and so on. Each then stands for the spans that are nearest to it in the line.
    `most_days` is how much of a span is run again, if not all of it.
    """

    def __init__(self, year: Year, spans: list[Span], most_days: int | None = None) -> None:
        self.spans = spans
        self._shares = np.array([span.weight for span in spans]) / sum(span.weight for span in spans)
        days = np.array([span.days for span in spans])
        self._run = self._shares * np.minimum(most_days or days, days) / days
        line = np.argsort([_residual_load(year, span) for span in spans], kind="stable")
        self._places = np.empty(len(spans))
        self._places[line] = self._shares[line].cumsum() - self._shares[line] / 2
        self.order: list[int] = []
        # Short weeks come last, since each day of them would count for more.
        left = days.astype(float)
        for k in range(len(spans)):
            wanted = (_halving(k) + _OFFSET) % 1
            self.order.append(int(np.where(left == left.max(), np.abs(self._places - wanted), np.inf).argmin()))
            left[self.order[-1]] = 0

    def __len__(self) -> int:
        return len(self.spans)

    def _weights(self, size: int) -> tuple[Floats, Floats]:
        """For each of the first `size` spans, the share of the year that it is, and that it stands for besides."""
        taken = self.order[:size]
        nearest = np.abs(self._places[:, None] - self._places[taken]).argmin(axis=1)
        return self._run[taken], np.maximum(np.bincount(nearest, self._shares, size) - self._run[taken], 0)

    def corrected(self, totals: Totals, before: Rates, after: Rates) -> Totals:
        """A year's totals, corrected by the sampled spans.

        `before` and `after` are the sampled spans as they are in `totals`, and as they were run again.

        What was run again counts as it came out, and only the rest of the year is estimated.
        """
        own, besides = self._weights(len(after["lhp"]))
        found = {}
        for name, total in totals.items():
            rest, more = total - float(own @ before[name]), after[name] - before[name]
            estimate = rest + float(besides @ (_without_outlier(more) if name in IN_BURSTS else more))
            if name in IN_BURSTS and (seen := float(besides @ before[name])) > 0:
                # Bursts that shrank in the sample shrink the others in proportion, and do not cancel them.
                estimate = max(estimate, rest * min(float(besides @ after[name]) / seen, 1))
            found[name] = float(own @ after[name] + (estimate if may_be_negative(name) else max(estimate, 0)))
        total = totals["cost_total"] + sum(found[name] - totals[name] for name in COSTS)
        return found | {"cost_total": total, "lhp": min(found["lhp"], 1)}

    def margins(self, differences: Floats, size: float) -> Margins | None:
        """Student's 95 % margins for a corrected figure of this `size`, from its differences in the sampled spans.

        That of the spans which were not sampled narrows to nothing as the year is used up. That of the seeds does not:
        it takes all of the spread in the differences to be luck. Neither takes credit for the strata.
        """
        if len(differences) < 2:
            return None
        own, besides = self._weights(len(differences))
        unseen = (_USUAL_SPREAD * size) ** 2 * FIRST_WEEKS / len(differences) * float(besides.sum())
        spread, freedom = float(differences.var(ddof=1)) + unseen, len(differences) - 1
        return {
            "weeks": student(spread * float((own + besides) @ besides), freedom),
            "seeds": student(spread * float(self._shares @ self._shares), freedom),
        }


def _residual_load(year: Year, span: Span) -> float:
    load, wind, sun = np.mean([year.conditions.get(name, (0, 0, 0)) for name in span.names], axis=0)
    return round(float(load - USUAL_WIND * wind - USUAL_SOLAR * sun), 6)


def _halving(k: int) -> float:
    """Van der Corput's sequence: 0, 1/2, 1/4, 3/4, 1/8 and so on."""
    return sum(int(digit) / 2**place for place, digit in zip(count(1), reversed(f"{k:b}")))


def _without_outlier(differences: Floats) -> Floats:
    if len(differences) < 2:
        return differences
    most = _OUTLIER * np.sort(np.abs(differences))[-2]
    return np.asarray(np.clip(differences, -most, most))
