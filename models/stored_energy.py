"""What a case is charged for leaving its stores emptier than it found them."""

import numpy as np

from models.assets.parts import Measures, Parts
from models.case import Case
from models.log import Log
from models.plant.initial import daily_need_kwh
from models.records import State


def cost_of_stored_energy(case: Case, parts: Parts, first: State, last: State, next_day: int, sums: Measures) -> float:
    """Price the energy that was used up between two states. `sums` has the `evidence` of the days between them."""
    return _energy_value_per_kwh(case, parts, sums) * _run_down_kwh(case, parts, first, last, next_day, sums)


def evidence(case: Case, parts: Parts, first_step: int, log: Log) -> Measures:
    """Measure what a day shows of the worth of stored energy, and what each virtual store gave in it.

    That is the steps in which a unit ran, the sum of the dearest one's marginal cost, and the grid's lowest price.
    """
    quadratic, linear, _ = np.reshape([unit.spec.fuel for unit in parts.units], (-1, 3)).T
    marginal = np.where(log.unit_on, linear + 2 * quadratic * log.unit_kw, 0).max(axis=1, initial=0)
    found = {"fuelled_steps": float(log.unit_on.any(axis=1).sum()), "marginal_costs": float(marginal.sum())}
    if parts.exchange:
        prices = case.profiles.import_price if parts.exchange.spec.import_kw else case.profiles.export_price
        found["lowest_price"] = max(float(prices[first_step:][: len(marginal)].min()), 0.0)
    hours = case.ems.step_min / 60
    return found | {f"given_kwh/{row}": hours * float(kw.sum()) for row, kw in enumerate(log.virtual_kw.T)}


def _run_down_kwh(case: Case, parts: Parts, first: State, last: State, next_day: int, sums: Measures) -> float:
    """The electricity that the stores could have supplied or saved at the start, less the same at the end.

    With a grid, a store's loss counts as what it would take to put back, unless it is a long store, which waits for
    a surplus. What a virtual store saves by running behind its need is owed to it, as is load that was put off. A
    buffer's gain counts only as far as the next day can use it, or one that is filled with spare wind when nothing is
    needed would earn money.
    """
    total_kwh = float((last.owed_kwh - first.owed_kwh).sum())
    for store, lost_kwh in zip(parts.stores, first.store_kwh.sum(axis=1) - last.store_kwh.sum(axis=1), strict=True):
        bought_back = parts.exchange and lost_kwh > 0 and not store.spec.is_long
        total_kwh += (
            lost_kwh / store.spec.charge_efficiency if bought_back else lost_kwh * store.spec.discharge_efficiency
        )
    for row, lost_kwh in enumerate(first.virtual_kwh - last.virtual_kwh):
        total_kwh += max(sums[f"given_kwh/{row}"], lost_kwh)
    for buffer, first_kwh, last_kwh in zip(parts.buffers, first.buffer_kwh, last.buffer_kwh, strict=True):
        useful_kwh = min(last_kwh, max(first_kwh, daily_need_kwh(case, buffer, next_day)))
        total_kwh += (first_kwh - useful_kwh) / buffer.efficiency
    return float(total_kwh)


def _energy_value_per_kwh(case: Case, parts: Parts, sums: Measures) -> float:
    """The marginal fuel cost of the dearest running unit, averaged over the steps in which any runs.

    If none ever runs, it is the cheapest unit's. With a grid it is the lowest price, if that is less.
    """
    if case.site.stored_energy_value_per_kwh is not None:
        return case.site.stored_energy_value_per_kwh
    cheapest = min((unit.spec.fuel_cost_per_kwh for unit in parts.units), default=np.inf)
    fuel = sums["marginal_costs"] / sums["fuelled_steps"] if sums["fuelled_steps"] else cheapest
    value = min(fuel, sums.get("lowest_price", np.inf))
    return value if np.isfinite(value) else 0.0
