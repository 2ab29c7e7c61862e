"""The closed loop's watch on the month's peaks: it tells each plan what import is free, and holds the plant to that."""

from dataclasses import replace

import numpy as np

from models.arrays import Floats
from models.assets.grid.part import TiePart
from models.assets.grid.spec import GridTie
from models.billing.holding import held_to
from models.billing.meter import LIMIT_KW, NEXT_LIMIT_KW, DemandMeter, begins_a_month, days_in_month
from models.case import Case, day_after
from models.failures.recovery import Recovery
from models.plant.equipment import Equipment
from models.records import Dispatch, Forecast, Seconds, State
from models.signals.forecasts import error_std
from models.signals.world import World
from models.specs.ems import RULES
from models.timeline import Timeline

_DEVIATIONS = 3
"""The doubt about a step's net load is so many standard deviations of its forecast."""


class PeakWatch:
    """Follows one case's steps in order. The case must be as its controller sees it."""

    def __init__(self, case: Case, tie: GridTie, world: World, start: State) -> None:
        self._case, self._plant, self._meter = case, Equipment.of(case), DemandMeter(case, tie, start)
        self._plans = case.ems.model not in (*RULES, "firming")
        days = [day_after(case.day, k) for k in range(-(-len(case.profiles.load_kw) // case.steps_a_day))]
        begins = np.array([not k or begins_a_month(day) for k, day in enumerate(days)])
        # What follows a case is billed apart from it, unless it carries on the months of a longer one.
        begins[case.duration_days] |= not start.billing.size
        self._month = (begins.cumsum() - 1).repeat(case.steps_a_day)
        """The number of each step's month within the case."""
        self._limits_kw = np.zeros((begins.sum() + 1, len(tie.demand_prices)))
        known = 2 if start.billing.size else 0
        if known:
            self._limits_kw[:known] = start.billing[[LIMIT_KW, NEXT_LIMIT_KW]]
        if self._plans:
            from models.billing.limit import MonthPlanner

            planner, firsts = MonthPlanner(case, tie, world, self._meter.charged), np.flatnonzero(begins).tolist()
            ends = [*firsts[1:], len(case.profiles.load_kw) // case.steps_a_day]
            for month, (first, end) in enumerate(zip(firsts, ends, strict=True)):
                if month >= known and end > first:
                    share = (end - first) / days_in_month(days[first])
                    self._limits_kw[month] = planner.limits_kw(first, end - first, share)
        self._charged_so_far = np.pad(self._meter.charged.cumsum(axis=1), ((0, 0), (1, 0)))
        self._ordered_kw: float | None = None
        self._stds: Floats | None = None
        """The forecast's relative error by row of power and step. All of a case's plans have one timeline."""

    @classmethod
    def of(cls, case: Case, world: World, start: State) -> "PeakWatch | None":
        """Make the watch, if the site pays a demand charge."""
        tie = case.site.exchange
        return cls(case, tie, world, start) if tie and tie.demand_prices else None

    def noted(self, state: State) -> State:
        """The state with the month so far in it."""
        meter, month = self._meter, self._month[self._meter.step]
        days = np.full(len(meter.peak_kw), float(meter.days))
        return state._replace(billing=np.array([meter.peak_kw, days, *self._limits_kw[month : month + 2]]))

    def record(self, import_kw: Floats, state: State) -> State:
        """Meter the next steps, which lie in one day and leave this state."""
        self._meter.record(import_kw)
        return self.noted(state)

    def _free_kw(self) -> Floats:
        """The import that adds nothing to each charge, in this month and in the next."""
        month = self._month[self._meter.step]
        return np.array([np.maximum(self._limits_kw[month], self._meter.peak_kw), self._limits_kw[month + 1]])

    def informed(self, forecast: Forecast, timeline: Timeline) -> Forecast:
        """The forecast for a plan that begins now, with its `free_import_kw` and, as the tie's own, its doubt.

        A charge counts in an applied step that it touches, and in a later one of which it covers half.
        """
        if not self._plans:
            return forecast
        now, widths = self._meter.step, timeline.minutes // timeline.ems_step_min
        begins = now + timeline.begin_min // timeline.ems_step_min
        covered = (self._charged_so_far[:, begins + widths] - self._charged_so_far[:, begins]) / widths
        counts = covered >= np.where(np.arange(len(widths)) < timeline.applied, 1e-9, 0.5)
        later = self._month[begins + widths // 2] > self._month[now]
        free_kw = np.where([counts & ~later, counts & later], self._free_kw()[:, :, None], np.inf)
        if self._stds is None:
            self._stds = np.array([error_std(one, timeline.lead_min) for one in self._case.uncertainties])
        doubt_kw = _DEVIATIONS * np.sqrt(np.square(self._stds * forecast.power_kw).sum(axis=0))
        return replace(forecast, free_import_kw=free_kw, own={**forecast.own, TiePart.key: doubt_kw[None]})

    def free_today_kw(self) -> Floats:
        """The import that adds nothing to any charge, in each step of this day."""
        first = self._meter.step - self._meter.step % self._case.steps_a_day
        charged = self._meter.charged[:, first : first + self._case.steps_a_day]
        return np.asarray(np.where(charged, self._free_kw()[0][:, None], np.inf).min(axis=0))

    def held(self, state: State, orders: Dispatch, real: Seconds, recovery: Recovery | None) -> Dispatch:
        """A fresh plan's orders, changed so that the import stays within what is free or was planned."""
        if not self._plans:
            return orders
        free_kw = self._free_kw()[0][self._meter.charged[:, self._meter.step]].min(initial=np.inf)
        plant, lost_kw = self._plant, 0.0
        if recovery:
            out = recovery.known_out(self._meter.step)
            plant, real = recovery.service.equipment(out), recovery.service.seconds(real, out)
        if orders.setpoints and self._ordered_kw is not None:  # The plan's error in the losses changes slowly.
            lost_kw = max(state.exchange_kw - self._ordered_kw, 0.0)
        plain = orders.plain()._replace(store_kw=orders.store_kw.copy(), buffer_kw=orders.buffer_kw.copy())
        held = held_to(max(float(free_kw), orders.exchange_kw), plant, state, plain, real, lost_kw)
        self._ordered_kw = held.exchange_kw
        return held._replace(setpoints=orders.setpoints)
