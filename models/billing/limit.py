"""A month's demand limit: the import up to which shaving would be in vain, as the month will reach it anyway.

It is the peak of a rough plan for the whole month, with no reserves, commitment or forecast errors. That
plan is easier than the real one, so the limit errs low.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from models.arrays import Flags, Floats
from models.assets.generators.spec import Generator
from models.assets.grid.spec import GridTie
from models.case import Case
from models.plant.equipment import Equipment
from models.signals.world import World
from models.timeline import longest_dividing_a_day

_TIE_BREAK = 1e-6
"""This much of a month's price is added, so that of equal plans the one of lowest peak wins."""
_MARGIN = 0.05
"""The share of each store that the plan leaves spare if forecasts err. An EMS that cannot see the peak's end holds the
limit until the stores are empty, and if that is a step too soon, the month's whole saving is lost."""
_RUN_H = 2
"""For how long a unit is taken to run when it shaves a peak."""


class MonthPlanner:
    """Finds the demand limits of stretches of a case's days. The case must be as its controller sees it."""

    def __init__(self, case: Case, tie: GridTie, world: World, charged: Flags) -> None:
        self._case, self._tie, self._charged, self._plant = case, tie, charged, Equipment.of(case)
        self._available_kw, parts = world.mean_kw[1:].sum(axis=0), case.site.parts
        self._net_kw = world.mean_kw[0] - self._available_kw
        self._load_moves = bool(parts.virtual_stores or parts.deferrables)
        step_min = case.ems.step_min
        self._interval = longest_dividing_a_day(step_min, tie.demand_interval_min) // step_min
        hour = longest_dividing_a_day(step_min, 60) // step_min
        is_hourly = np.ptp(self._net_kw[: case.steps].reshape(-1, hour), axis=1).max() < 1e-3
        self._width = max(hour, self._interval) if is_hourly else self._interval
        """The number of the EMS's steps in each of the plan's."""
        is_certain = not any(any(one.forecast_error_std.values()) for one in case.uncertainties)
        self._usable_kwh = self._plant.usable_kwh * (1 if is_certain else 1 - _MARGIN)

    def limits_kw(self, first: int, days: int, share: float) -> Floats:
        """Find each charge's limit for some days of the profiles, which bear this share of a month's charges."""
        a_day, plant = self._case.steps_a_day, self._plant
        steps = slice(first * a_day, (first + days) * a_day)
        net_kw, charged = self._net_kw[steps], self._charged[:, steps] & (self._case.profiles.connected[steps] > 0)
        if self._load_moves:  # At best, load that can be moved takes off all that is above its day's mean.
            net_kw = np.minimum(net_kw, _means(net_kw, a_day).repeat(a_day))
        beyond_kw = _means(np.minimum(net_kw - plant.max_kw.sum(), self._tie.import_kw), self._interval)
        least_kw = ((_means(charged, self._interval) == 1) * beyond_kw).max(axis=1, initial=0)
        if not (plant.max_kw.size and self._tie.demand_limit_share):
            return np.asarray(self._tie.demand_limit_share * least_kw)
        return self._tie.demand_limit_share * self._planned_kw(steps, net_kw, charged, least_kw, share)

    def _planned_kw(self, steps: slice, net_kw: Floats, charged: Flags, least_kw: Floats, share: float) -> Floats:
        """Solve the linear plan. Its columns are each flow by step, each store's energy by step, and the peaks."""
        site, plant, width = self._case.site, self._plant, self._width
        hours, count = width * plant.step_min / 60, len(net_kw) // width
        prices = np.array(list(self._tie.demand_prices.values()))
        flows = self._flows(steps, float(prices.sum()) / hours)
        for b, store in enumerate(site.bank.values()):
            depth = store.soc_max - store.soc_min
            wear, row = store.cycle_cost(depth) / store.usable_kwh, len(site.fleet) + b
            flows += [(-1, -plant.min_kw[row], 0.0), (1, plant.max_kw[row], wear)]
        stores, one = len(plant.usable_kwh), sparse.eye_array(count)
        # A row for the balance, and one for each store, by flow. Each store ends as it began.
        by_flow = np.zeros((1 + stores, len(flows)))
        by_flow[0] = [sign for sign, _, _ in flows]
        for b in range(stores):
            at = len(flows) - 2 * (stores - b)
            by_flow[1 + b, at : at + 2] = -hours * plant.charge_efficiency[b], hours / plant.discharge_efficiency[b]
        gain = one - sparse.eye_array(count, k=-1) - sparse.eye_array(count, k=count - 1)
        no_peaks = sparse.csr_array(((1 + stores) * count, len(prices)))
        energies = [sparse.kron(np.eye(1 + stores)[:, 1:], gain)] if stores else []
        equal = sparse.hstack([sparse.kron(by_flow, one), *energies, no_peaks])
        charge, hour = np.nonzero(_means(charged, width) == 1)
        rows, peaks = np.arange(len(hour)), equal.shape[1] - len(prices)
        entries = np.repeat([1.0, -1.0], len(rows)), (np.tile(rows, 2), np.append(hour, peaks + charge))
        costs = [np.broadcast_to(hours * cost, count) for _, _, cost in flows]
        most = [np.broadcast_to(most_kw, count) for _, most_kw, _ in flows]
        found = linprog(  # type: ignore[call-overload]  # The stubs know of no sparse matrices.
            np.concatenate([*costs, np.zeros(stores * count), (share + _TIE_BREAK) * prices]),
            A_ub=sparse.csr_array(entries, shape=(len(rows), equal.shape[1])),
            b_ub=np.zeros(len(rows)),
            A_eq=equal,
            b_eq=np.append(_means(net_kw, width), np.zeros(stores * count)),
            bounds=np.column_stack(
                (
                    np.append(np.zeros(peaks), least_kw),
                    np.concatenate([*most, self._usable_kwh.repeat(count), np.full(len(prices), np.inf)]),
                )
            ),
        )
        return np.asarray(found.x[peaks:].round(6)) if found.success else least_kw

    def _flows(self, steps: slice, peak_per_kwh: float) -> list[tuple[int, Floats | float, Floats | float]]:
        """List the sign, the limit and the price of the import, the export, curtailment, shedding and each unit.

        Shedding costs more than any peak, so that it is only for what cannot be supplied.
        """
        site, profiles, tie = self._case.site, self._case.profiles, self._tie
        connected, bought, sold = (
            _means(one[steps], self._width)
            for one in (profiles.connected, profiles.import_price, profiles.export_price)
        )
        units = [(1, g.max_kw, _shaving_per_kwh(g)) for g in site.fleet.values()]
        return [
            (1, tie.import_kw * connected, bought),
            (-1, tie.export_kw * connected, -np.minimum(sold, bought)),
            (-1, _means(self._available_kw[steps], self._width), 0.0),
            (1, np.inf, site.shed_cost_per_kwh + peak_per_kwh),
            *(units if site.most_generators_on else []),
        ]


def _shaving_per_kwh(unit: Generator) -> float:
    """What a unit's energy costs when it follows a peak: at the middle of its range, with a start for each run."""
    mean_kw = (unit.min_kw + unit.max_kw) / 2
    return (unit.fuel.mean_per_h(mean_kw, mean_kw**2) + (unit.start_cost + unit.stop_cost) / _RUN_H) / mean_kw


def _means(by_step: Floats | Flags, width: int) -> Floats:
    return np.asarray(by_step.reshape(*by_step.shape[:-1], -1, width).mean(axis=-1))
