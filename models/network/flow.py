"""The unbalanced power flow of an operating point, by power-grid-model."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from models.arrays import Floats
from models.network.layout import LOAD, PHASORS, Layout
from models.records import Dispatch, Terms

_MOST_PASSES = 8
_SETTLED_PU = 2e-5
_HERTZ = 50
"""The library takes capacitances, and turns them back into susceptances at this frequency."""


class FlowError(RuntimeError):
    """The network cannot carry an operating point."""


@dataclass(frozen=True)
class Flow:
    voltage_pu: Floats
    """The voltage, by bus and phase."""
    loading: Floats
    """Each line's current, as a share of its rating."""
    extra_kw: float
    """The losses, and how much more the load draws than at nominal voltage."""
    losses_kw: float
    slack_kva: complex
    """What the source bus had to add to the point."""
    demand_kva: complex

    @property
    def active_error(self) -> float:
        return self.slack_kva.real / max(self.demand_kva.real, 1e-3)

    @property
    def reactive_error(self) -> float:
        return self.slack_kva.imag / max(self.demand_kva.imag, 0.1 * self.demand_kva.real, 1e-3)


class PowerFlow:
    """Solves a network's unbalanced power flow.

    Each bus has a load of constant power, which also carries all that is injected there, and one each of constant
    current and impedance. The three match the load's exponents to the second order.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout, network = layout, layout.network
        active, reactive = (
            np.array([(n - 1) * (n - 2) / 2, n * (2 - n), n * (n - 1) / 2])[:, None, None]
            for n in (network.active_exponent, network.reactive_exponent)
        )
        self._load = active * layout.load.real + 1j * reactive * layout.load.imag
        self._model = lru_cache(maxsize=64)(self._build)

    def _build(self, source_ohm: tuple[float, float]) -> tuple[Any, Any, Any]:
        """The model, and the arrays that update its loads and its source."""
        from power_grid_model import LoadGenType, PowerGridModel, initialize_array

        network, buses = self._layout.network, self._layout.buses
        lines, count, volts = network.lines.values(), len(buses), 1000 * network.voltage_kv
        first_id = 0

        def array(kind: str, length: int, dataset: str = "input", **columns: Any) -> Any:
            nonlocal first_id
            made = initialize_array(dataset, kind, length)
            made["id"], first_id = first_id + np.arange(length), first_id + length
            for name, values in columns.items():
                made[name] = values
            return made

        def each(name: str) -> Floats:
            return np.array([getattr(line, name) for line in lines], dtype=float)

        kinds = np.repeat([LoadGenType.const_power, LoadGenType.const_current, LoadGenType.const_impedance], count)
        farads = 1e-6 / (2 * np.pi * _HERTZ)
        data = {
            "node": array("node", count, u_rated=volts),
            "line": array(
                "line",
                len(lines),
                from_node=[buses.index(line.from_bus) for line in lines],
                to_node=[buses.index(line.to_bus) for line in lines],
                from_status=1,
                to_status=1,
                tan1=0,
                tan0=0,
                r1=each("r_ohm"),
                x1=each("x_ohm"),
                c1=farads * each("b_microsiemens"),
                r0=each("r0_ohm"),
                x0=each("x0_ohm"),
                c0=farads * each("b0_microsiemens"),
                i_n=[line.rating_a or network.rating_a for line in lines],
            ),
            "asym_load": array(
                "asym_load",
                3 * count,
                node=np.tile(range(count), 3),
                status=1,
                type=kinds,
                p_specified=0,
                q_specified=0,
            ),
            "source": array(
                "source",
                1,
                node=0,
                status=1,
                u_ref=1,
                sk=volts**2 / source_ohm[0],
                rx_ratio=0,
                z01_ratio=source_ohm[1] / source_ohm[0],
            ),
        }
        loads, source = (
            array(kind, len(data[kind]), "update", id=data[kind]["id"]) for kind in ("asym_load", "source")
        )
        return PowerGridModel(data, _HERTZ), loads, source

    def carry(self, orders: Dispatch, load_kw: float, terms: Terms | None) -> Flow:
        """Find the flow of one step's mean powers. `load_kw` is before the orders have changed it."""
        assert orders.setpoints is not None
        point = self._layout.point(orders, orders.served_kw(load_kw))
        source_ohm = self._layout.source_ohm(orders.unit_on, connected=bool(terms and terms.connected[0]))
        return self.solve(point, orders.setpoints.voltage_pu, source_ohm)

    def solve(self, point: Floats, voltage_pu: float, source_ohm: tuple[float, float]) -> Flow:
        """Find the flow of an operating point.

        The units at the source bus are the library's source. Its own voltage is raised, as their regulators would
        raise it, until the bus's positive sequence is at `voltage_pu`.
        """
        from power_grid_model.errors import PowerGridError

        layout, (model, loads, source) = self._layout, self._model(source_ohm)
        machines, others = slice(layout.active.start, None), slice(layout.sources.start, layout.buffers.stop)
        units_kva = np.tensordot(point[machines], layout.injections[machines], 1)
        planned_kva, units_kva[0] = complex(units_kva[0].sum()), 0
        kva = point[LOAD] * self._load
        kva[0] -= units_kva + np.tensordot(point[others], layout.injections[others], 1)
        loads["p_specified"], loads["q_specified"] = 1000 * kva.real.reshape(-1, 3), 1000 * kva.imag.reshape(-1, 3)
        per_kva = source_ohm[0] / (1000 * layout.network.voltage_kv**2)
        source["u_ref"] = abs(voltage_pu + 1j * per_kva * planned_kva.conjugate() / voltage_pu)
        for _ in range(_MOST_PASSES):
            model.update(update_data={"asym_load": loads, "source": source})
            try:
                found = model.calculate_power_flow(symmetric=False, output_component_types=["node", "line", "source"])
            except PowerGridError:
                raise FlowError(
                    f"the power flow has no solution for a load of {point[LOAD]:,.0f} kW. "
                    "Check site.network's voltage_kv and impedances."
                ) from None
            bus = found["node"][0]
            low_pu = voltage_pu - abs(np.mean(bus["u_pu"] * np.exp(1j * bus["u_angle"]) / PHASORS))
            if abs(low_pu) < _SETTLED_PU:
                break
            source["u_ref"] += low_pu
        slack_kva = complex(found["source"]["p"].sum(), found["source"]["q"].sum()) / 1000 - planned_kva
        injected_kw = point[layout.sources.start : layout.active.stop].sum()
        return Flow(
            voltage_pu=found["node"]["u_pu"].ravel(),
            loading=found["line"]["loading"] if "line" in found else np.zeros(0),
            extra_kw=float(injected_kw + slack_kva.real - point[LOAD]),
            losses_kw=float(found["node"]["p"].sum()) / 1000,
            slack_kva=slack_kva,
            demand_kva=complex(point[LOAD] - point[layout.buffers].sum(), point[LOAD] * self._layout.load.imag.sum()),
        )
