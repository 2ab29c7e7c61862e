"""Ranking and selection: which screened designs are run in full detail, on how many weeks, and when to stop.

Each round follows from the results so far and from nothing else, so the number of workers changes nothing, and a
killed sizing takes the same course again.
"""

from dataclasses import dataclass

from sweep.analyses.sizing.candidate import Candidate
from sweep.analyses.sizing.correcting import Corrections
from sweep.analyses.sizing.limits import LATER, NEAR_THE_LIMIT
from sweep.analyses.sizing.problem import SizingProblem
from sweep.analyses.year.sample import FEWEST_WEEKS, FIRST_WEEKS, next_count
from sweep.engine.session import Session
from sweep.study.unserved import demand_kwh

FIRST_CONTENDERS, MOST_FINALISTS = 6, 3
_CAUTION = 2
"""The first contenders are within so many times screening's error of the best."""
_WEEKS_A_DESIGN = 10
"""More contenders join in only while `size.max_weeks` has so many weeks for each, or none would get enough."""
_SIMULATED_LIMITS = {"security", "shedding", "outages", LATER}
"""The limits on which full detail may overturn what screening found."""
_TOO_SMALL = 0.002
"""A difference of less than this share of the best design's net present cost is not worth more weeks."""
_SAVING_WITHIN = 0.25
"""The best design's saving is the headline, and gets weeks until more of them could not move it by this share."""
_STANDING = 0


@dataclass(frozen=True)
class Outcome:
    """The designs after their runs in full detail, and whether those settled which is best."""

    candidates: list[Candidate]
    """The designs, in the order in which they were given."""
    settled: bool | None = None
    """Whether no design could still beat the best by enough to matter. None if none was run in full detail."""
    weeks: tuple[str, ...] = ()
    """The first day of each week that was sampled."""
    security_is_known: bool = True
    """Whether the best design's security is known closely enough. False if the weeks ran out first."""


def select_best(problem: SizingProblem, session: Session, screened: list[Candidate]) -> Outcome:
    """Run weeks in full detail until the best design is known, or `size.max_weeks` is used up.

    `screened` has the plant as it stands first.
    """
    if not problem.year.stretches or problem.options.full_detail == "none":
        return Outcome(screened)
    corrections = Corrections(problem, session, screened)
    while True:
        while corrections.retune():
            pass
        last = _Round(problem, corrections)
        if wanted := last.wanted():
            corrections.run_weeks(wanted)
        elif not corrections.retune(closely=last.leader):
            break
    sampled = corrections.sample.order[: max(one.weeks for one in corrections.own)]
    while problem.options.full_detail == "year" and (finalists := last.finalists()):
        corrections.run_years(finalists)
        while corrections.retune():
            pass
        last = _Round(problem, corrections)
    corrections.record_retuned()
    weeks = tuple(corrections.sample.spans[k].names[0] for k in sampled)
    if last.leader is None:
        return Outcome(last.candidates, None, weeks)
    return Outcome(last.candidates, not last.open_questions(), weeks, corrections.security_is_known(last.leader))


class _Round:
    """One round's choice of weeks to run. A request gives the weeks that some designs should have, by index."""

    def __init__(self, problem: SizingProblem, corrections: Corrections) -> None:
        self._options, self._own, self._year = problem.options, corrections.own, len(corrections.sample)
        self._most_shed, self._security_is_known = problem.max_shed_fraction, corrections.security_is_known
        self._left = problem.options.max_weeks - corrections.weeks_run
        self.candidates = corrections.comparable()
        by_cost = sorted(
            (k for k, one in enumerate(self.candidates) if one.appraisal), key=lambda k: self.candidates[k].cost
        )
        self._checked = [k for k in by_cost if self.candidates[k].weeks]
        self._waiting = [
            k for k in by_cost if not self.candidates[k].weeks and _may_be_within_limits(self.candidates[k])
        ]
        self.leader = next((k for k in self._checked if not self.candidates[k].breaks), None)

    def wanted(self) -> dict[int, int]:
        """The most pressing requests that `size.max_weeks` has room for."""
        if self.leader is None:
            return self._opening() or self._last_chances()
        wanted: dict[int, int] = {}
        places = max(self._options.max_weeks // _WEEKS_A_DESIGN, FIRST_CONTENDERS + 1) - len(self._checked)
        requests = [] if self._security_is_known(self.leader) else [self._more(self.leader)]
        requests += [*self.open_questions(), *self._headline(self.leader), *self._second_looks(self.leader)]
        for request in requests:
            both = wanted | {k: max(weeks, wanted.get(k, 0)) for k, weeks in request.items()}
            cost = sum(weeks - self.candidates[k].weeks for k, weeks in both.items())
            if cost <= self._left and sum(not self.candidates[k].weeks for k in both) <= max(places, 0):
                wanted = both
        return wanted

    def _opening(self) -> dict[int, int]:
        """The first weeks for the contenders.

        Until a design has passed in full detail, the next best is run whatever is left of `size.max_weeks`.
        """
        within = [k for k in self._waiting if not self.candidates[k].breaks]
        room = min(FIRST_CONTENDERS, self._left // FIRST_WEEKS - 1)
        close = self._waiting
        if within:
            close = [k for k in close if _is_a_contender(self.candidates[k], self.candidates[within[0]])]
        chosen = [*within[:1], *close[: max(room, 0)]]
        standing = self.candidates[_STANDING]
        if chosen and standing.appraisal and not standing.weeks:
            chosen.append(_STANDING)
        return dict.fromkeys(chosen, min(FIRST_WEEKS, self._year))

    def _last_chances(self) -> dict[int, int]:
        """A request for the cheapest design that may yet be within the limits, when none is so far."""
        unsure = [k for k in self._checked if self._is_unsure_of_a_limit(k)]
        wanted = self._more(unsure[0]) if unsure else {}
        return wanted if sum(weeks - self.candidates[k].weeks for k, weeks in wanted.items()) <= self._left else {}

    def open_questions(self) -> list[dict[int, int]]:
        """A request for each open question about which design is best, the gravest first."""
        assert self.leader is not None
        leader, best = self.leader, self.candidates[self.leader]
        limits = [
            self._more(k)
            for k in self._checked
            if self.candidates[k].cost <= best.cost and self._is_unsure_of_a_limit(k)
        ]
        rivals = [k for k in self._checked if k != leader and not self.candidates[k].breaks]
        least = {k: _least_above(self.candidates[k], best) for k in (*rivals, *self._waiting)}
        rankings = [
            self._more(k, leader)
            for k in sorted(least, key=least.__getitem__)
            if least[k] < -_TOO_SMALL * abs(best.cost) or self.candidates[k].cost < best.cost
        ]
        return list(filter(None, limits + rankings))

    def _headline(self, leader: int) -> list[dict[int, int]]:
        if leader == _STANDING or _STANDING not in self._checked:
            return []
        today, best = self.candidates[_STANDING], self.candidates[leader]
        enough = max(_SAVING_WITHIN * abs(today.cost - best.cost), _TOO_SMALL * abs(best.cost))
        is_rough = today.reducible_against(best) > enough or min(today.weeks, best.weeks) < FEWEST_WEEKS
        return [self._more(_STANDING, leader)] if is_rough else []

    def _second_looks(self, leader: int) -> list[dict[int, int]]:
        """Requests for designs that lose only by a borrowed correction, which may be the leader's own bad luck."""
        most = self.candidates[leader].cost - _TOO_SMALL * abs(self.candidates[leader].cost)
        others = [k for k in (*self._checked, *self._waiting) if k != leader and not self.candidates[k].breaks]
        return [self._more(k, leader) for k in others if self._own[k].cost < most]

    def _more(self, *designs: int) -> dict[int, int]:
        """A request that gives more weeks to those of some designs that have the fewest.

        Empty if the year is used up.
        """
        fewest = min(self.candidates[k].weeks for k in designs)
        weeks = min(next_count(fewest), self._year)
        return {k: weeks for k in designs if self.candidates[k].weeks < weeks}

    def _is_unsure_of_a_limit(self, design: int) -> bool:
        """Whether more weeks could put a design on the other side of the limit on shedding, or within its level."""
        candidate, year = self.candidates[design], self.candidates[design].corrected
        if year is None or set(candidate.breaks) - _SIMULATED_LIMITS:
            return False
        if candidate.breaks == ["security"] and not self._security_is_known(design):
            return True
        if self._most_shed is None:
            return False
        room_kwh = abs(self._most_shed * float(demand_kwh(year.totals)) - year.totals["shed_kwh"])
        return room_kwh + 1e-6 < (year.margins("shed_kwh") or {}).get("weeks", 0)

    def finalists(self) -> list[int]:
        """Those of the best, its nearest rivals and the plant as it stands whose whole year is still to be run."""
        if self.leader is None:
            return []
        best, within = self.candidates[self.leader], [k for k in self._checked if not self.candidates[k].breaks]
        close = [k for k in within[2:] if _least_above(self.candidates[k], best) <= 0]
        chosen = [*within[:2], *close][:MOST_FINALISTS] + [_STANDING] * (_STANDING in self._checked)
        if any(one.basis == "full" for one in self.candidates):
            chosen = [self.leader]
        return [k for k in dict.fromkeys(chosen) if self.candidates[k].basis != "full"]


def _may_be_within_limits(candidate: Candidate) -> bool:
    return all(over <= NEAR_THE_LIMIT * (limit in _SIMULATED_LIMITS) for limit, over in candidate.excess.items())


def _least_above(candidate: Candidate, best: Candidate) -> float:
    """The least that more weeks could show a design to cost above the best."""
    return candidate.cost - best.cost - candidate.reducible_against(best)


def _is_a_contender(candidate: Candidate, best: Candidate) -> bool:
    return candidate.cost - best.cost <= _CAUTION * candidate.screening_error(best)
