"""A case's result, from what the plant delivered and never from the optimiser's objective.

Days are added up as they come and not kept, so a year needs no more memory than a day.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from models.assets.parts import Measures, Parts
from models.case import Case
from models.daily import daily_figures
from models.log import SimulatedDay
from models.measures import MEANS, Meter, fold
from models.plant.ageing import Wear
from models.records import State
from models.result import ASSET_COLUMNS, DAYS_A_WEEK, SCORE_COLUMNS, Score
from models.stored_energy import cost_of_stored_energy


def score(case: Case, days: Iterable[SimulatedDay]) -> Score:
    weekly, weeks, daily = case.detail == "screening" or case.duration_days > DAYS_A_WEEK, [], []
    parts = case.site.parts
    for k, day in enumerate(days):
        if not k:
            meter, whole = Meter(case, parts, day.before), Period(case, parts, 0, day.before)
        measures = meter.measure(day)
        whole.add(day, measures)
        if weekly:
            daily.append(daily_figures(parts, day.log, measures))
            if not k % DAYS_A_WEEK:
                week = Period(case, parts, k, day.before)
            week.add(day, measures)
            if week.days == DAYS_A_WEEK or k + 1 == case.duration_days:
                weeks.append(week.entry())
    by_day = {name: [one[name] for one in daily] for name in daily[0]} if daily else None
    return replace(whole.score(), by_week=weeks or None, by_day=by_day)


class Period:
    """Adds up some of a case's days in a row, from the one of number `first`."""

    def __init__(self, case: Case, parts: Parts, first: int, start: State) -> None:
        self._case, self._first, self._start, self._end, self.days = case, first, start, start, 0
        self._parts = parts
        self._wear = list(map(Wear, (store.spec for store in parts.stores), start.store_kwh.sum(axis=1)))
        self._sums: Measures = {}

    def add(self, day: SimulatedDay, measures: Measures) -> None:
        fold(self._sums, measures)
        for k, wear in enumerate(self._wear):
            wear.add(day.log.store_path_kwh[:, k].ravel())
        self._end, self.days = day.after, self.days + 1

    def score(self) -> Score:
        site, sums = self._case.site, self._sums
        worn = {store: wear.life_used for store, wear in zip(self._parts.stores, self._wear, strict=True)}
        found: dict[str, Any] = {name: sums[name] for name in SCORE_COLUMNS if name in sums}
        found |= {name: sums[name] / sums["steps"] for name in MEANS if name in sums}
        found |= {
            "cost_degradation": float(sum(store.spec.replacement_cost * used for store, used in worn.items())),
            "cost_shed": site.shed_cost_per_kwh * sums["shed_kwh"],
            "cost_curtailment": site.curtailment_cost_per_kwh * sums["curtailed_kwh"],
            "cost_stored_energy": cost_of_stored_energy(
                self._case, self._parts, self._start, self._end, self._first + self.days, sums
            ),
        }
        found |= {column.name: round(sums[column.name]) for column in ASSET_COLUMNS if column.kind == "count"}
        by_unit = {name: amount for name, amount in sums.items() if "." in name}
        by_unit |= {f"{store.key}.life_used": used for store, used in worn.items()}
        total = sum(cost for name, cost in found.items() if name.startswith("cost_"))
        return Score(cost_total=total, by_unit=by_unit, **found)

    def entry(self) -> dict[str, Any]:
        """Describe the period as an entry of `Score.by_week`."""
        found = {name: value for name, value in vars(self.score()).items() if value is not None}
        return {"days": self.days, "start": self._start.to_json()} | found
