"""Running searches in rounds, with all of a round's trials and days side by side."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from sweep.analyses.tuning.search import Search
from sweep.analyses.tuning.trials import Trial
from sweep.study.cases import PlannedCase
from sweep.study.rows import WEIGHT, Row
from sweep.study.space import Point

Evaluate = Callable[[list[PlannedCase]], list[Row]]

_LEAST_TO_JUDGE = 2


@dataclass
class _Running:
    """A trial that is under way, with the results that it has so far."""

    search: Search
    values: Point
    cases: list[PlannedCase]
    rows: list[Row] = field(default_factory=list)

    @property
    def trial(self) -> Trial:
        return Trial(self.values, self.rows, len(self.cases), sum(one.point.get(WEIGHT, 1) for one in self.cases))

    def next_cases(self, quarters: int) -> list[PlannedCase]:
        """The cases that take the trial to so many quarters of the whole.

        A first trial cannot be judged, and runs whole.
        """
        if self.rows and self.search.is_hopeless(self.trial):
            return []
        upto = len(self.cases) * quarters // 4 if self.search.trials else len(self.cases)
        return self.cases[len(self.rows) : upto] if upto >= _LEAST_TO_JUDGE or quarters == 4 else []


def run_rounds(searches: list[Search], evaluate: Evaluate) -> Iterator[list[Search]]:
    """Run the searches to their ends, and yield after each round those that have just ended.

    Hopeless trials stop at a quarter or a half.
    """
    while searches:
        asked = [(search, search.ask()) for search in searches]
        running = [
            _Running(search, values, _spread(search.problem.cases(values)))
            for search, wanted in asked
            for values in wanted
        ]
        for quarters in (1, 2, 4):
            batches = [one.next_cases(quarters) for one in running]
            rows = iter(evaluate([planned for batch in batches for planned in batch]))
            for one, batch in zip(running, batches, strict=True):
                one.rows += [next(rows) | planned.point for planned in batch]
        for one in running:
            one.search.tell(one.trial)
        searches = [search for search, wanted in asked if wanted]
        yield [search for search, wanted in asked if not wanted]


def _spread(cases: list[PlannedCase]) -> list[PlannedCase]:
    """The cases in an order whose first quarter and half each span all of the days."""
    return [planned for first in (0, 2, 1, 3) for planned in cases[first::4]]
