"""One step of the plant: orders and real power in; what was delivered, and the next state, out."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, compiled
from models.case import Case
from models.network.flow import Flow, PowerFlow
from models.network.layout import Layout
from models.plant.delivery import Delivery, deliver, state_after
from models.plant.demand import demand_under
from models.plant.equipment import Equipment
from models.plant.response import Excursions
from models.plant.steady import respond
from models.plant.transient import TransientPlant
from models.records import Dispatch, Seconds, State, Terms


@dataclass(frozen=True)
class Extras:
    """What only some plants find in a step."""

    flow: Flow | None
    excursions: Excursions | None
    tcl_seconds_kw: Floats | None
    """Kept only if the homes are to be tracked."""


class Plant:
    def __init__(self, case: Case) -> None:
        self._case, self.equipment = case, Equipment.of(case)
        self._feeders = PowerFlow(Layout(case.site)) if case.ems.network != "none" else None
        self._transient = None if case.transient_step_s is None else TransientPlant(case)

    def initial_state(self, daily_heat_kwh: float) -> State:
        """The case's `start`, or what its site states.

        `daily_heat_kwh` is what the ETS homes need on the first day: nobody stores heat they cannot use.
        """
        site, segments = self._case.site, self._case.ems.ageing_segments
        return self._case.start or State(
            generator_on=np.array([unit.initially_on for unit in site.fleet.values()], dtype=bool),
            generator_locked_min=np.zeros(len(site.fleet)),
            generator_setpoint_kw=np.full(len(site.fleet), np.nan),
            battery_kwh=np.outer([b.initial_kwh for b in site.bank.values()], np.full(segments, 1 / segments)),
            ets_kwh=float(site.ets.soc_initial * min(site.ets.capacity_kwh, daily_heat_kwh)),
            tcl_kwh=0.0,
        )

    def run(self, state: State, orders: Dispatch, real: Seconds, tie: Terms | None) -> tuple[Delivery, Extras, State]:
        """`steady_step`, with a power flow before it or the transient response within it if the case has them."""
        plant, plain, excursions = self.equipment, orders.plain(), None
        if orders.firm:
            real = real._replace(means=real.means._replace(export_kw=min(real.means.export_kw, orders.firm.most_kw)))
        flow = self._feeders.carry(orders, real.means.load_kw, tie) if self._feeders else None
        demand = demand_under(plain, real, plant.tie_follows, float(flow.extra_kw) if flow else 0.0)
        if self._transient:
            response, excursions = self._transient.respond(state, plain, demand, real.means)
        else:
            response = respond(plant, state, plain, demand, real.means)
        delivery = deliver(plant, state, plain, real, demand, response, float(flow.losses_kw) if flow else 0.0)
        extras = Extras(flow, excursions, response.tcl_kw.copy() if self._case.site.tcl.track_homes else None)
        return delivery, extras, state_after(plant, state, plain, delivery, response.tcl_kwh)


@compiled
def steady_step(plant: Equipment, state: State, orders: Dispatch, real: Seconds) -> tuple[Delivery, State]:
    demand = demand_under(orders, real, plant.tie_follows, 0.0)
    response = respond(plant, state, orders, demand, real.means)
    delivery = deliver(plant, state, orders, real, demand, response, 0.0)
    return delivery, state_after(plant, state, orders, delivery, response.tcl_kwh)
