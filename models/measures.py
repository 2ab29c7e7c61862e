"""What each simulated day adds to a case's result."""

from collections.abc import Callable, Sequence

import numpy as np

from models.case import Case
from models.log import SERIES, SimulatedDay, StepRecord
from models.plant.homes import Tracker
from models.plant.switching import switching
from models.plant.tie import bill
from models.records import State
from models.result import CAUSE_COLUMNS, MEAN_COLUMNS, PEAK_COLUMNS
from models.spells import longest_spell
from models.stored_energy import price_evidence

Measures = dict[str, float]
"""By the name of a result column, an entry of `by_unit`, or an input of `cost_of_stored_energy`."""

_ENERGIES = ("load", "wind", "solar", "curtailed", "emergency_curtailed", "shed", "emergency_shed", "tcl", "ets_heat")
_TOTALS = {f"{name}_kwh": f"{name}_kw" for name in (*_ENERGIES, "import", "export", "reserve_shortfall")}
_TOTALS |= {"dumped_kwh": "dump_kw", "ets_charge_kwh": "ets_kw", "cost_fuel": "fuel_cost_per_h"}
_TOTALS |= {"shed_hours": "unserved"}
"""The columns that are the integral of a series."""
_HIGHEST = (*PEAK_COLUMNS, "frequency_max_hz", "rocof_max_hz_per_s", "voltage_max_pu", "line_loading_max")
_HIGHEST_ERRORS = ("active_error_max", "reactive_error_max", "tcl_tracking_error_kw", "tcl_outside_deadband_degc")
_FOLDS: dict[str, Callable[[float, float], float]] = dict.fromkeys((*_HIGHEST, *_HIGHEST_ERRORS), max)
_FOLDS |= dict.fromkeys(("frequency_min_hz", "voltage_min_pu", "lowest_price"), min)
MEANS = (*MEAN_COLUMNS, "frequency_estimate_error_hz")
"""These are summed over the steps, and divided by `steps` at the end."""


def fold(so_far: Measures, more: Measures) -> None:
    """Add more measures in. Of those that are extremes, the further is kept."""
    for name, value in more.items():
        before = so_far.get(name)
        so_far[name] = value if before is None else _FOLDS[name](before, value) if name in _FOLDS else before + value


class Meter:
    """Measures a case's days, which must come in order."""

    def __init__(self, case: Case, start: State) -> None:
        self._case, self._hours, self._step = case, case.ems.step_min / 60, 0
        self._off_min = np.where(start.generator_on, 0, np.inf)
        self._spell = 0.0
        """The steps for which load has been unserved without a break, at the end of the last day."""
        self._tracker = Tracker(case) if case.site.tcl.homes and case.site.tcl.track_homes else None

    def measure(self, day: SimulatedDay) -> Measures:
        case, log, hours = self._case, day.log, self._hours
        sums = dict(zip(SERIES, log.site.sum(axis=0).tolist(), strict=True))
        first, within, last = (log.series(f"unserved_{spell}") for spell in ("first", "longest", "last"))
        longest, self._spell = longest_spell(first, within, last, self._spell)
        found = {column: hours * sums[name] for column, name in _TOTALS.items()} | {
            "steps": len(log.site),
            "lhp": sums["limit_hit"],
            **{column: sums[column.replace("lhp_", "hit_")] for column in CAUSE_COLUMNS},
            "longest_shed_hours": hours * longest,
            "reserve_kw": sums["reserve_kw"],
            "reserve_max_kw": float(log.series("reserve_kw").max()),
            "fallbacks": day.fallbacks,
            "emissions_t": hours * sums["emissions_kg_per_h"] / 1000,
            "peak_kw": float(log.series("load_kw").max()),
            "generator_kwh": hours * float(log.generator_kw.sum()),
            "battery_charge_kwh": hours * float(log.charge_kw.sum()),
            "battery_discharge_kwh": hours * float(log.discharge_kw.sum()),
            "shifted_kwh": hours * float(np.maximum(-log.series("shift_kw"), 0).sum()),
            "deferred_kwh": hours * float(np.maximum(-log.series("smart_kw"), 0).sum()),
            **dict.fromkeys(("generator_hours", "starts", "cost_start_stop", "cost_grid"), 0.0),
        }
        for k, (name, unit) in enumerate(case.site.fleet.items()):
            starts, cost, kg, self._off_min[k] = switching(
                unit, log.generator_on[:, k], case.ems.step_min, float(self._off_min[k])
            )
            running_h = found[f"generators.{name}.hours"] = hours * int(log.generator_on[:, k].sum())
            fold(found, {"generator_hours": running_h, "starts": starts, "cost_start_stop": cost})
            found["emissions_t"] += kg / 1000
        if case.site.grid:
            found["cost_grid"] = bill(case, self._step, log.series("import_kw"), log.series("export_kw"))
            found["emissions_t"] += case.site.grid.emissions_kg_per_kwh * found["import_kwh"] / 1000
        fold(found, price_evidence(case, self._step, log) | self._firmness(day.steps))
        for step in day.steps:
            fold(found, self._extras(step))
        self._step += len(log.site)
        return found

    def _firmness(self, steps: Sequence[StepRecord]) -> Measures:
        """The shortfall is against each step's target. Delivering more at another time does not cancel it."""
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
        if self._tracker and extras.tcl_seconds_kw is not None:
            worst = self._tracker.track(extras.tcl_seconds_kw)
            found |= {"tcl_tracking_error_kw": worst.error_kw, "tcl_outside_deadband_degc": worst.outside_degc}
        return {name: float(value) for name, value in found.items()}
