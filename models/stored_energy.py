"""What a case is charged for leaving its stores emptier than it found them."""

from collections.abc import Sequence

import numpy as np

from models.case import Case
from models.mpc import StepRecord
from models.signals.world import World


def cost_of_stored_energy(case: Case, steps: Sequence[StepRecord]) -> float:
    return _energy_value_per_kwh(case, steps) * _run_down_kwh(case, steps)


def _run_down_kwh(case: Case, steps: Sequence[StepRecord]) -> float:
    """Electricity that the stores could have supplied or saved at the start, less the same at the end.

    A gain in heat counts only as far as the next day can use it, or heaters filled with spare wind in summer would earn
    money. What controlled homes save by running cold is owed to them, as is load that was put off. With a grid, a
    battery's loss counts as what it would take to put back.
    """
    first, last = steps[0].before, steps[-1].after
    battery_kwh = sum(
        lost_kwh / one.charge_efficiency if case.site.grid and lost_kwh > 0 else lost_kwh * one.discharge_efficiency
        for one, lost_kwh in zip(
            case.site.bank.values(), (first.battery_kwh - last.battery_kwh).sum(axis=1), strict=True
        )
    )
    useful_heat_kwh = min(last.ets_kwh, max(first.ets_kwh, World(case).daily_heat_kwh(case.duration_days)))
    unheated_kwh = case.ems.step_min / 60 * sum(step.delivery.tcl_kw for step in steps)
    return float(
        battery_kwh
        + max(unheated_kwh, first.tcl_kwh - last.tcl_kwh)
        + last.shift_owed_kwh
        + last.smart_owed_kwh
        + (first.ets_kwh - useful_heat_kwh) / case.site.ets.efficiency
    )


def _energy_value_per_kwh(case: Case, steps: Sequence[StepRecord]) -> float:
    """The marginal fuel cost of the dearest running unit, averaged over the steps in which any runs.

    If none ever runs, the cheapest unit's. With a tie it is the case's lowest price, if that is less.
    """
    if case.site.stored_energy_value_per_kwh is not None:
        return case.site.stored_energy_value_per_kwh
    linear = np.array([unit.fuel_cost_per_kwh for unit in case.site.fleet.values()])
    quadratic = np.array([unit.fuel_cost_quadratic_per_kw2h for unit in case.site.fleet.values()])
    marginal = [
        (linear + 2 * quadratic * step.delivery.generator_kw)[step.after.generator_on].max()
        for step in steps
        if step.after.generator_on.any()
    ]
    fuel = float(np.mean(marginal)) if marginal else float(min(linear, default=np.inf))
    tie, profiles = case.site.grid, case.profiles
    prices = (profiles.import_price if tie.import_kw else profiles.export_price)[: case.steps] if tie else ()
    value = min([fuel, *np.maximum(prices, 0).tolist()])
    return value if np.isfinite(value) else 0.0
