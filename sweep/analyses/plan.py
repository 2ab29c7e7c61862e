"""A set of designs on their days and seeds. Cases are made as they are needed, and not kept."""

from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice

import pyarrow as pa

from sweep.analyses.tuning.levels import Levels, Tuned
from sweep.engine.session import Session
from sweep.store.columns import CaseColumns
from sweep.study import keys
from sweep.study.cases import PlannedCase
from sweep.study.rows import Row
from sweep.study.space import Point
from sweep.study.study import Study
from sweep.study.targets import Target


class Plan:
    """A set of designs, with the cases that each needs and the rows that they get.

    Making one validates every design. `points` is called once for each pass over them.

    A design with an `ems.security_level` is tuned to it before it is scored, starting from the answers of the plan
    that this one comes `after`. `select` picks which of a design's cases get a row.
    """

    def __init__(
        self,
        study: Study,
        points: Callable[[], Iterable[Point]],
        *,
        select: Callable[[list[PlannedCase]], list[PlannedCase]] = list,
        after: "Plan | None" = None,
    ) -> None:
        self._study, self._points, self._select = study, points, select
        self._ends = array("q", [0])
        self._tuned: dict[int, Tuned] = {}
        self._numbers = range(0)
        levelled: dict[int, tuple[Point, Target]] = {}

        def survey() -> Iterator[Point]:
            for k, point in enumerate(points()):
                cases = select(list(study.cases_at(point)))
                self._ends.append(self._ends[-1] + len(cases))
                if cases[0].level:
                    levelled[k] = (point, cases[0].level)
                yield cases[0].point

        swept = CaseColumns.for_points(study.swept_keys, survey()).swept
        self._levels: Levels = Levels(study, levelled, after._levels if after else None)
        tuned = {key: pa.int64() if keys.is_whole(key) else pa.float64() for key in self._levels.parameters}
        if tuned:
            tuned |= {"security_met": pa.bool_(), "tuning_trials": pa.int64()}
        self.columns = CaseColumns(
            {key: tuned.get(key, kind) for key, kind in swept.items()},
            {key: kind for key, kind in tuned.items() if key not in swept},
            weighted=bool(study.weights),
        )
        self.designs, self.cases = len(self._ends) - 1, self._ends[-1]
        self.cases_to_tune = sum(self._ends[k + 1] - self._ends[k] for k in levelled)

    def run(self, session: Session) -> None:
        """Give every case its row in the session's table."""
        self._numbers = session.table.reserve(self.cases)
        as_given = ((k, point) for k, point in enumerate(self._points()) if k not in self._levels.designs)
        session.table.fill(self._numbered(as_given))
        for ended in self._levels.tune(session):
            self._tuned |= ended
            session.table.fill(self._numbered((k, self._levels.designs[k][0]) for k in ended))

    def rows(self, session: Session, design: int) -> list[Row]:
        """One design's rows, once the plan has been run."""
        return session.table.rows(self._numbers_of(design))

    def tuned(self, design: int) -> Tuned:
        """The settings that a design was tuned to. It has no values if the design has no security level."""
        return self._tuned.get(design, Tuned({}, None, 0))

    def cases_of(self, design: int) -> list[PlannedCase]:
        """One design's cases, with its tuned values once the plan has been run."""
        return self._cases(design, next(islice(self._points(), design, None)))

    def _numbers_of(self, design: int) -> range:
        return self._numbers[self._ends[design] : self._ends[design + 1]]

    def _numbered(self, designs: Iterable[tuple[int, Point]]) -> Iterator[tuple[int, PlannedCase]]:
        for k, point in designs:
            yield from zip(self._numbers_of(k), self._cases(k, point), strict=True)

    def _cases(self, design: int, point: Point) -> list[PlannedCase]:
        tuned = self.tuned(design)
        cases = self._select(list(self._study.cases_at(point | tuned.values)))
        if not self._levels.parameters:
            return cases
        untuned = self._study.values_at(point, self._levels.parameters)
        shown = {key: value if isinstance(value, int | float) else None for key, value in untuned.items()}
        shown |= tuned.values | {"security_met": tuned.met, "tuning_trials": tuned.trials}
        return [replace(planned, point=planned.point | shown) for planned in cases]
