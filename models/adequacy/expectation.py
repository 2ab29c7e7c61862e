"""What to expect of failures on each simulated day, as the site was run on it. No luck of the case's own is in it.

Shortages of capacity come from the convolution or, if there are stores, from failures tried against their simulated
charge. Interruptions after trips are added.
"""

import numpy as np

from models.adequacy.batch import keys_of
from models.adequacy.capacity import Capacity
from models.adequacy.convolution import losses_while_something_is_out
from models.adequacy.histories import after_a_failure
from models.adequacy.trips import Spares, Steps, tried
from models.arrays import Floats
from models.assets.parts import Measures
from models.case import Case, day_after
from models.log import SimulatedDay

_STEPS_A_DAY, _FEWEST_TRIES, _MOST_TRIES = 40_000, 8, 2000
"""Each day, failures are followed for about so many steps in all. Each supplier's is tried within these counts."""
_LONGEST_EPISODE_H = 8760


class Expectation:
    """Works out the `expected_` columns for a case's days, which must come in order."""

    def __init__(self, case: Case) -> None:
        self._case, self._day, units = case, 0, case.site.fleet.values()
        self._suppliers = case.site.parts.suppliers
        self._by_step = Capacity.of(case, case.duration_days, case.ems.step_min)
        self._spares = Spares(
            np.array([unit.start_delay_min / 60 for unit in units], float),
            np.array([unit.start_failure_rate for unit in units], float),
            case.site.restart_min / 60,
        )
        site = self._site = Capacity.of(case, case.duration_days + 1)  # An outage runs on past the last midnight.
        self._exact: Floats | None = None
        if not len(site.by_duration) or site.whole_share == 1:
            by_step = losses_while_something_is_out(site) if site.whole_share < 1 else np.zeros((3, len(site.load_kw)))
            self._exact = np.reshape(by_step, (3, -1, site.steps_a_day)).sum(axis=2)
            return
        self._episodes_a_day = 24 * site.failures_per_h * site.whole_share
        """How often each supplier is the first to fail."""
        mean_h = 24 * (1 - site.whole_share) / self._episodes_a_day.sum()
        if mean_h > _LONGEST_EPISODE_H:
            raise ValueError(
                "the plant would hardly ever be all in service at once. Check mttf_h and mttr_h, which are in hours"
            )
        tries = _STEPS_A_DAY / (1 + mean_h / site.step_h) / np.count_nonzero(site.failures_per_h)
        self._tries = int(np.clip(tries, _FEWEST_TRIES, _MOST_TRIES))

    def measure(self, day: SimulatedDay) -> Measures:
        stored_kwh = np.vstack((day.before.store_kwh.sum(axis=1), day.log.store_path_kwh[:-1, :, -1]))
        trips, shortages = self._after_trips(day, stored_kwh), self._shortages(stored_kwh)
        events, hours, kwh = (trips + shortages).tolist()
        self._day += 1
        return {
            "expected_interruptions": events,
            "expected_outage_hours": hours,
            "expected_outage_kwh": kwh,
            "expected_outage_cost": self._case.site.shed_cost_per_kwh * kwh,
            "expected_trip_interruptions": float(trips[0]),
            "expected_trip_minutes": 60 * float(trips[1]),
            "expected_trip_kwh": float(trips[2]),
        }

    def _after_trips(self, day: SimulatedDay, stored_kwh: Floats) -> Floats:
        log, steps = day.log, len(day.log.site)
        spare_kw = np.minimum(log.buffer_kw, log.buffer_kwh / self._by_step.step_h).sum(axis=1)
        out = day.outages.out.copy() if day.outages else np.zeros((steps, len(self._site.holds)), bool)
        was_on = np.vstack((day.before.unit_on, log.unit_on[:-1]))
        states = Steps(log.series("load_kw") - spare_kw, was_on, log.unit_on, stored_kwh, out, log.discharge_kw)
        return tried(self._by_step, self._spares, states, self._day * steps)

    def _shortages(self, stored_kwh: Floats) -> Floats:
        if self._exact is not None:
            return self._exact[:, self._day]
        case, suppliers, found = self._case, self._suppliers, np.zeros(3)
        for row in np.flatnonzero(self._episodes_a_day).tolist():
            keys = keys_of(suppliers, day_after(case.day, self._day), case.seed, f"after {suppliers[row].key}")
            found += self._episodes_a_day[row] * after_a_failure(
                self._site, self._day, stored_kwh, row, self._tries, keys
            )
        return found
