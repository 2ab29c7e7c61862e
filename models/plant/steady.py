"""The quasi-steady plant: each second's imbalance is shared at once, within the steady limits."""

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.plant.response import Demand, Response
from models.plant.sharing import Cells, Units, share_power
from models.records import Dispatch, State
from models.signals.flexibility import virtual_leak_per_h


class SteadyPlant:
    def __init__(self, case: Case) -> None:
        self._tcl, self._control = case.site.tcl, case.ems.control
        self.leak_per_h = virtual_leak_per_h(self._tcl) if self._tcl.homes else 0.0
        generators, batteries = list(case.site.fleet.values()), list(case.site.bank.values())
        self._min_kw = np.array([g.min_kw for g in generators] + [-b.power_kw for b in batteries], float)
        self._max_kw = np.array([g.max_kw for g in generators] + [b.power_kw for b in batteries], float)
        self._gain_kw = self._max_kw / ([g.droop for g in generators] + [b.droop for b in batteries])
        self._cells = np.array([[b.usable_kwh, b.charge_efficiency, b.discharge_efficiency] for b in batteries], float)
        self._cells = self._cells.reshape(-1, 3).T

    def units(self, orders: Dispatch, demand: Demand) -> Units:
        """The generators, the batteries and, if there are any, the homes."""
        online = np.concatenate((orders.generator_on, np.ones(len(orders.battery_kw), dtype=bool)))
        setpoint_kw = np.concatenate((orders.generator_kw, orders.battery_kw))
        min_kw, max_kw, gain_kw = online * self._min_kw, online * self._max_kw, online * self._gain_kw
        if demand.tcl:
            charge_kw, discharge_kw = demand.tcl.charge_kw[0], demand.tcl.discharge_kw[0]
            online, setpoint_kw = np.append(online, True), np.append(setpoint_kw, orders.tcl_kw)
            min_kw, max_kw = np.append(min_kw, -charge_kw), np.append(max_kw, discharge_kw)
            gain_kw = np.append(gain_kw, self._tcl.droop_gain_kw(discharge_kw, charge_kw))
        if self._control == "droop":
            up = down = _shares(gain_kw)
        else:  # (3.12), or by the room that each unit has when no regulation reserve was allocated
            up = _shares(online * orders.regulation_up_kw, max_kw - setpoint_kw, gain_kw)
            down = _shares(online * orders.regulation_down_kw, setpoint_kw - min_kw, gain_kw)
        return Units(setpoint_kw, min_kw, max_kw, up, down)

    def respond(self, state: State, orders: Dispatch, demand: Demand) -> Response:
        units, generators, batteries = self.units(orders, demand), len(orders.generator_kw), len(orders.battery_kw)
        cells = np.vstack((state.battery_kwh.sum(axis=1), self._cells))
        kept = np.exp(-self.leak_per_h / 3600 * np.arange(len(demand.load_kw), -1, -1)) if demand.tcl else np.ones(2)
        if demand.tcl:  # As a battery that is half full at the homes' set-points, with the step's leak allowed for.
            left_kwh, part = kept[0] * state.tcl_kwh, kept[1:].mean()
            half_kwh = max(demand.tcl.energy_kwh[0], abs(left_kwh))
            cells = np.column_stack((cells, [half_kwh + left_kwh, 2 * half_kwh, part, 1 / part]))
        imbalance_kw = demand.load_kw - demand.renewable_kw - units.setpoint_kw.sum()
        power_kw, energy_kwh, unmet_kw, hit = share_power(imbalance_kw, units, Cells(*np.ascontiguousarray(cells)))
        tcl_kw, tcl_kwh = np.zeros(len(hit)), 0.0
        if demand.tcl:
            tcl_kw = power_kw[-1]
            tcl_kwh = float(kept[0] * state.tcl_kwh - kept[1:] @ tcl_kw / 3600)
        return Response(
            generator_kw=power_kw[:generators],
            battery_kw=power_kw[generators : generators + batteries],
            battery_kwh=energy_kwh[:batteries],
            tcl_kw=tcl_kw,
            tcl_kwh=tcl_kwh,
            short_kw=np.maximum(unmet_kw, 0),
            surplus_kw=np.maximum(-unmet_kw, 0),
            hit=hit,
        )


def _shares(*weights: Floats) -> Floats:
    """Shares in proportion to the first of the weights that is not all zero."""
    for weight in weights:
        positive = np.maximum(weight, 0)
        if (total := positive.sum()) > 1e-3:
            return positive / float(total)
    return np.zeros_like(weights[0])
