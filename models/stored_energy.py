"""What a case is charged for leaving its stores emptier than it found them."""

import numpy as np

from models.case import Case
from models.log import Log
from models.records import State
from models.signals.heat import split_demand


def cost_of_stored_energy(case: Case, first: State, last: State, next_day: int, sums: dict[str, float]) -> float:
    """`sums` has the `tcl_kwh` and the `price_evidence` of the days between the two states."""
    return _energy_value_per_kwh(case, sums) * _run_down_kwh(case, first, last, next_day, sums["tcl_kwh"])


def _run_down_kwh(case: Case, first: State, last: State, next_day: int, unheated_kwh: float) -> float:
    """Electricity that the stores could have supplied or saved at the start, less the same at the end.

    A gain in heat counts only as far as the next day can use it, or heaters filled with spare wind in summer would earn
    money. What controlled homes save by running cold is owed to them, as is load that was put off. With a grid, a
    battery's loss counts as what it would take to put back.
    """
    losses_kwh = first.battery_kwh.sum(axis=1) - last.battery_kwh.sum(axis=1)
    battery_kwh = sum(
        lost_kwh / one.charge_efficiency if case.site.grid and lost_kwh > 0 else lost_kwh * one.discharge_efficiency
        for one, lost_kwh in zip(case.site.bank.values(), losses_kwh, strict=True)
    )
    after = case.profiles.part(next_day * case.steps_a_day, case.steps_a_day)
    needed_kwh = 24 * split_demand(case.site, after.load_kw, after.temperature_degc)[1].mean()
    useful_heat_kwh = min(last.ets_kwh, max(first.ets_kwh, needed_kwh))
    return float(
        battery_kwh
        + max(unheated_kwh, first.tcl_kwh - last.tcl_kwh)
        + (last.shift_owed_kwh - first.shift_owed_kwh)
        + (last.smart_owed_kwh - first.smart_owed_kwh)
        + (first.ets_kwh - useful_heat_kwh) / case.site.ets.efficiency
    )


def price_evidence(case: Case, first_step: int, log: Log) -> dict[str, float]:
    """The steps in which a generator ran, the sum of the dearest one's marginal cost, and the grid's lowest price."""
    quadratic, linear, _ = np.reshape([unit.fuel for unit in case.site.fleet.values()], (-1, 3)).T
    marginal = np.where(log.generator_on, linear + 2 * quadratic * log.generator_kw, 0).max(axis=1, initial=0)
    found = {"fuelled_steps": float(log.generator_on.any(axis=1).sum()), "marginal_costs": float(marginal.sum())}
    if tie := case.site.grid:
        prices = case.profiles.import_price if tie.import_kw else case.profiles.export_price
        found["lowest_price"] = max(float(prices[first_step:][: len(marginal)].min()), 0.0)
    return found


def _energy_value_per_kwh(case: Case, sums: dict[str, float]) -> float:
    """The marginal fuel cost of the dearest running unit, averaged over the steps in which any runs.

    If none ever runs, the cheapest unit's. With a tie it is the lowest price, if that is less.
    """
    if case.site.stored_energy_value_per_kwh is not None:
        return case.site.stored_energy_value_per_kwh
    cheapest = min((unit.fuel_cost_per_kwh for unit in case.site.fleet.values()), default=np.inf)
    fuel = sums["marginal_costs"] / sums["fuelled_steps"] if sums["fuelled_steps"] else cheapest
    value = min(fuel, sums.get("lowest_price", np.inf))
    return value if np.isfinite(value) else 0.0
