"""What each simulated day adds to a case's result."""

from collections.abc import Callable, Sequence

import numpy as np

from models.adequacy.expectation import Expectation
from models.assets.parts import Measures, Parts
from models.case import Case
from models.log import SERIES, SimulatedDay, StepRecord
from models.plant.delivery import UNSERVED_KW
from models.records import State
from models.result import ASSET_COLUMNS, MEAN_COLUMNS, PEAK_COLUMNS
from models.spells import longest_spell
from models.stored_energy import evidence

_ENERGIES = ("load", "curtailed", "emergency_curtailed", "shed", "emergency_shed", "reserve_shortfall")
_TOTALS = {f"{name}_kwh": f"{name}_kw" for name in _ENERGIES}
_TOTALS |= {"dumped_kwh": "dump_kw", "cost_fuel": "fuel_cost_per_h", "shed_hours": "unserved"}
"""The columns that are the integral of a series of the log, with that series."""
_SUMS = {"lhp": "limit_hit", "lhp_max_power": "hit_max_power", "lhp_min_power": "hit_min_power"}
_SUMS |= {"lhp_battery_empty": "hit_store_empty", "lhp_battery_full": "hit_store_full", "reserve_kw": "reserve_kw"}
"""The columns that are the mean of a series of the log, with that series."""
_OF_THE_PARTS = {column.name: 0.0 for column in ASSET_COLUMNS if column.kind != "worst"}
_HIGHEST = (*PEAK_COLUMNS, "frequency_max_hz", "rocof_max_hz_per_s", "voltage_max_pu", "line_loading_max")
_HIGHEST_ERRORS = (
    "active_error_max",
    "reactive_error_max",
    *(one.name for one in ASSET_COLUMNS if one.kind == "worst"),
)
_FOLDS: dict[str, Callable[[float, float], float]] = dict.fromkeys((*_HIGHEST, *_HIGHEST_ERRORS), max)
_FOLDS |= dict.fromkeys(("frequency_min_hz", "voltage_min_pu", "lowest_price"), min)
MEANS = (*MEAN_COLUMNS, "frequency_estimate_error_hz")
"""The measures that are summed over the steps, and divided by `steps` at the end."""


def fold(so_far: Measures, more: Measures) -> None:
    """Add more measures in. Of those that are extremes, the further is kept."""
    for name, value in more.items():
        before = so_far.get(name)
        so_far[name] = value if before is None else _FOLDS[name](before, value) if name in _FOLDS else before + value


class Meter:
    """Measures a case's days, which must come in order."""

    def __init__(self, case: Case, parts: Parts, start: State) -> None:
        self._case, self._parts, self._hours, self._step = case, parts, case.ems.step_min / 60, 0
        self._meters = [part.meter(case, start) for part in parts]
        self._expectation = Expectation(case) if case.site.can_fail and case.ems.model != "day_ahead" else None
        self._spell = 0.0
        """The steps for which load has been unserved without a break, at the end of the last day."""

    def measure(self, day: SimulatedDay) -> Measures:
        """Measure the next day: the site's columns, each part's, and the inputs of `cost_of_stored_energy`."""
        log, hours = day.log, self._hours
        sums = dict(zip(SERIES, log.site.sum(axis=0).tolist(), strict=True))
        first, within, last = (log.series(f"unserved_{spell}") for spell in ("first", "longest", "last"))
        longest, self._spell = longest_spell(first, within, last, self._spell)
        found: Measures = {
            **_OF_THE_PARTS,
            **{column: hours * sums[name] for column, name in _TOTALS.items()},
            **{column: sums[name] for column, name in _SUMS.items()},
            "steps": len(log.site),
            "longest_shed_hours": hours * longest,
            "reserve_max_kw": float(log.series("reserve_kw").max()),
            "fallbacks": day.fallbacks,
            "emissions_t": hours * sums["emissions_kg_per_h"] / 1000,
            "peak_kw": float(log.series("load_kw").max()),
        }
        for meter in self._meters:
            fold(found, meter(day))
        fold(found, evidence(self._case, self._parts, self._step, log) | self._firmness(day.steps))
        found |= self._failures(day)
        for step in day.steps:
            fold(found, self._extras(step))
        self._step += len(log.site)
        return found

    def _failures(self, day: SimulatedDay) -> Measures:
        """Measure the day's outages, what was shed through its random failures, and what to expect of such a day."""
        found, log, failed = Measures(), day.log, np.zeros(len(day.log.site), bool)
        if outages := day.outages:
            found = {"trips": float(outages.trips.sum()), "failed_starts": float(outages.failed_starts.sum())}
            found["dark_hours"] = float(outages.dark_s.sum()) / 3600
            # What fluctuations shed while a failure does no other harm is not laid to it.
            is_short = log.series("shed_kw") - log.series("emergency_shed_kw") > UNSERVED_KW
            failed = outages.by_chance & (outages.eventful | is_short)
        if self._expectation:
            found["failure_shed_kwh"] = self._hours * float(log.series("shed_kw") @ failed)
            found["failure_shed_hours"] = self._hours * float(log.series("unserved") @ failed)
            found |= self._expectation.measure(day)
        return found

    def _firmness(self, steps: Sequence[StepRecord]) -> Measures:
        """Measure a firm commitment. Delivering more at another time does not cancel a step's shortfall."""
        owed = [(firm.level_kw, firm.target_kw, one.delivery.export_kw) for one in steps if (firm := one.orders.firm)]
        if not owed:
            return {}
        level_kw, target_kw, export_kw = np.array(owed).T
        shortfall_kwh = self._hours * float(np.maximum(target_kw - export_kw, 0).round(4).sum())
        return {
            "committed_kwh": self._hours * float(level_kw.sum()),
            "commitment_shortfall_kwh": shortfall_kwh,
            "level_changes": float((np.abs(np.diff(level_kw)) > 1e-3).sum()),
            "cost_grid": self._case.ems.firming.penalty_per_kwh * shortfall_kwh,
        }

    def _extras(self, step: StepRecord) -> Measures:
        """Measure a step's frequency and power flow, if it has them."""
        extras, setpoints = step.extras, step.orders.setpoints
        found: Measures = vars(extras.excursions).copy() if extras.excursions else {}
        if flow := extras.flow:
            found |= {
                "losses_kwh": self._hours * flow.losses_kw,
                "voltage_min_pu": flow.voltage_pu.min(),
                "voltage_max_pu": flow.voltage_pu.max(),
                "line_loading_max": flow.loading.max(initial=0),
                "active_error_max": abs(flow.active_error),
                "reactive_error_max": abs(flow.reactive_error),
                "reactive_shortfall_kvarh": self._hours * setpoints.shortfall_kvar if setpoints else 0,
                "forced_commitments": setpoints.forced if setpoints else 0,
            }
        return {name: float(value) for name, value in found.items()}
