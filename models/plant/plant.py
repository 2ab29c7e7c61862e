"""One step of the plant: orders and real power in; what was delivered, and the next state, out."""

from dataclasses import dataclass
from typing import NamedTuple

from models.arrays import compiled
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
    """What only some plants find in a step: the network's power flow, and the frequency's excursions."""

    flow: Flow | None
    excursions: Excursions | None


class Situation(NamedTuple):
    """The equipment that is in service for a step or a piece of one, with its orders and its seconds."""

    plant: Equipment
    orders: Dispatch
    real: Seconds


class Plant:
    """A case's plant in full detail."""

    def __init__(self, case: Case) -> None:
        self._equipment = Equipment.of(case)
        self._feeders = PowerFlow(Layout(case.site)) if case.ems.network != "none" else None
        self._transient = None if case.transient_step_s is None else TransientPlant(case)

    def run(self, state: State, orders: Dispatch, real: Seconds, terms: Terms | None) -> tuple[Delivery, Extras, State]:
        """Run one step, with a power flow before it and the transient response within it if the case has them."""
        if orders.firm:
            real = real._replace(means=real.means._replace(export_kw=min(real.means.export_kw, orders.firm.most_kw)))
        flow = self._feeders.carry(orders, real.means.load_kw, terms) if self._feeders else None
        return self.run_part(state, Situation(self._equipment, orders.plain(), real), flow=flow)

    def run_part(
        self, state: State, now: Situation, before: Situation | None = None, *, flow: Flow | None = None
    ) -> tuple[Delivery, Extras, State]:
        """Run a step or a piece of one. If something trips as it begins, `before` is the same piece without that."""
        plant, plain, real = now
        network_kw, losses_kw = (float(flow.extra_kw), float(flow.losses_kw)) if flow else (0.0, 0.0)
        if self._transient is None:
            delivery, after = steady_step(plant, state, plain, real, network_kw, losses_kw)
            return delivery, Extras(flow, None), after
        demand = demand_under(plain, real, plant.exchange_follows, network_kw)
        machines = self._transient.machines(state, plain, real.means, plant)
        if before is None:
            start = machines.at_rest(demand.load_kw[0], demand.renewable_kw[0])
        else:
            whole = self._transient.machines(state, before.orders, before.real.means, before.plant)
            was = demand_under(before.orders, before.real, plant.exchange_follows, network_kw)
            start = whole.at_a_trip(was.load_kw[0], was.renewable_kw[0], plain.unit_on[before.orders.unit_on], machines)
        response, excursions = self._transient.respond(machines, start, plain, demand)
        delivery = deliver(plant, state, plain, real, demand, response, losses_kw)
        return delivery, Extras(flow, excursions), state_after(plant, state, plain, delivery, response.virtual_kwh)

    def run_dark(self, state: State, now: Situation) -> tuple[Delivery, Extras, State]:
        """Run a piece of a step in which nothing holds the grid. `now` must have every supplier out."""
        plant, orders, real = now
        real = real._replace(means=real.means._replace(virtual_limits=0 * real.means.virtual_limits))
        delivery, after = steady_step(plant, state, orders._replace(virtual_kw=0 * orders.virtual_kw), real, 0.0, 0.0)
        excursions = self._transient.in_the_dark(len(real.load_kw)) if self._transient else None
        return delivery, Extras(None, excursions), after


@compiled
def steady_step(
    plant: Equipment, state: State, orders: Dispatch, real: Seconds, network_kw: float, losses_kw: float
) -> tuple[Delivery, State]:
    """Run one step of the quasi-steady plant. A network adds `network_kw` to the load, of which `losses_kw` is lost."""
    demand = demand_under(orders, real, plant.exchange_follows, network_kw)
    response = respond(plant, state, orders, demand, real.means)
    delivery = deliver(plant, state, orders, real, demand, response, losses_kw)
    return delivery, state_after(plant, state, orders, delivery, response.virtual_kwh)
