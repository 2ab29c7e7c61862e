"""A case's result, from what the plant delivered and never from the optimiser's objective.

Days are added up as they come and not kept, so a year needs no more memory than a day.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from models.case import Case
from models.daily import daily_figures
from models.log import SimulatedDay
from models.measures import MEANS, Measures, Meter, fold
from models.plant.ageing import Wear
from models.records import State
from models.result import DAYS_A_WEEK, SCORE_COLUMNS, Score
from models.stored_energy import cost_of_stored_energy


def score(case: Case, days: Iterable[SimulatedDay]) -> Score:
    weekly, weeks, daily = case.detail == "screening" or case.duration_days > DAYS_A_WEEK, [], []
    for k, day in enumerate(days):
        if not k:
            meter, whole = Meter(case, day.before), _Period(case, 0, day.before)
        measures = meter.measure(day)
        whole.add(day, measures)
        if weekly:
            daily.append(daily_figures(case.site, day.log, measures))
            if not k % DAYS_A_WEEK:
                week = _Period(case, k, day.before)
            week.add(day, measures)
            if week.days == DAYS_A_WEEK or k + 1 == case.duration_days:
                weeks.append(week.entry())
    by_day = {name: [one[name] for one in daily] for name in daily[0]} if daily else None
    return replace(whole.score(), by_week=weeks or None, by_day=by_day)


class _Period:
    """Some of a case's days in a row, from the one of number `first`."""

    def __init__(self, case: Case, first: int, start: State) -> None:
        self._case, self._first, self._start, self._end, self.days = case, first, start, start, 0
        self._wear = list(map(Wear, case.site.bank.values(), start.battery_kwh.sum(axis=1)))
        self._sums: Measures = {}

    def add(self, day: SimulatedDay, measures: Measures) -> None:
        fold(self._sums, measures)
        for k, wear in enumerate(self._wear):
            wear.add(day.log.battery_path_kwh[:, k].ravel())
        self._end, self.days = day.after, self.days + 1

    def score(self) -> Score:
        site, sums = self._case.site, self._sums
        worn = dict(zip(site.bank, (wear.life_used for wear in self._wear), strict=True))
        found: dict[str, Any] = {name: sums[name] for name in SCORE_COLUMNS if name in sums}
        found |= {name: sums[name] / sums["steps"] for name in MEANS if name in sums}
        found |= {
            "cost_degradation": float(sum(site.bank[name].replacement_cost * used for name, used in worn.items())),
            "cost_shed": site.shed_cost_per_kwh * sums["shed_kwh"],
            "cost_curtailment": site.curtailment_cost_per_kwh * sums["curtailed_kwh"],
            "cost_stored_energy": cost_of_stored_energy(
                self._case, self._start, self._end, self._first + self.days, sums
            ),
            "renewable_kwh": sums["wind_kwh"] + sums["solar_kwh"],
            "starts": round(sums["starts"]),
        }
        by_unit = {name: hours for name, hours in sums.items() if name.startswith("generators.")}
        by_unit |= {f"batteries.{name}.life_used": used for name, used in worn.items()}
        total = sum(cost for name, cost in found.items() if name.startswith("cost_"))
        return Score(cost_total=total, by_unit=by_unit, **found)

    def entry(self) -> dict[str, Any]:
        """For `Score.by_week`."""
        found = {name: value for name, value in vars(self.score()).items() if value is not None}
        return {"days": self.days, "start": self._start.to_json()} | found
