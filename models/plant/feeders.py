"""The real network, once a step: its mean powers decide the losses, and what the load draws at its voltages."""

from models.network.flow import Flow, PowerFlow
from models.network.layout import Layout
from models.records import Dispatch, Seconds
from models.specs.site import Site


class Feeders:
    def __init__(self, site: Site) -> None:
        self._layout = Layout(site)
        self._flow = PowerFlow(self._layout)

    def carry(self, orders: Dispatch, real: Seconds) -> Flow:
        assert orders.setpoints is not None
        point = self._layout.point(orders, orders.served_kw(float(real.load_kw.mean())))
        source_ohm = self._layout.source_ohm(orders.generator_on, connected=bool(real.tie and real.tie.connected[0]))
        return self._flow.solve(point, orders.setpoints.voltage_pu, source_ohm)
