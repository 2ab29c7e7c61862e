"""The network, linear in an operating point about flat, balanced voltages (Solanki 4.5, 4.6).

Solving the node equations once, for each entry of the point, leaves the EMS no variable for any node. Losses are
those of the linear model's currents, and so are quadratic in the point.
"""

import numpy as np

from models.arrays import Floats
from models.network.layout import LOAD, PHASORS, Complexes, Layout

_POSITIVE = np.outer(PHASORS, PHASORS.conj()) / 3
_ZERO = np.full((3, 3), 1 / 3)
"""`_POSITIVE` and `_ZERO` each pick one sequence out of three phases."""
_ABOVE_THE_LIMIT_PU = 0.02
"""The EMS keeps voltages low, since that lowers the load. The mean is expected to be so far above their limit."""


class LinearNetwork:
    """Voltages, line flows and losses from an operating point. Without `feeders` all is at one bus (4.1.2)."""

    def __init__(self, layout: Layout, *, feeders: bool) -> None:
        network = layout.network
        self.usual_pu = min(network.voltage_min_pu + _ABOVE_THE_LIMIT_PU, network.voltage_max_pu)
        self._phase_kv = network.voltage_kv / np.sqrt(3)
        kva = layout.injections.copy()
        kva[LOAD] = kva[LOAD].real * self.usual_pu**network.active_exponent + 1j * kva[LOAD].imag * (
            self.usual_pu**network.reactive_exponent
        )
        kva = kva if feeders else kva.sum(axis=1, keepdims=True)
        amps = (kva / (self.usual_pu * self._phase_kv * PHASORS)).conj()
        self._into_source_a: Complexes = amps.sum(axis=1)
        lines = list(network.lines.values()) if feeders else []
        ends = np.zeros((len(lines), kva.shape[1]))
        for k, line in enumerate(lines):
            ends[k, [layout.buses.index(line.from_bus), layout.buses.index(line.to_bus)]] = 1, -1
        ohm = [
            complex(one.r0_ohm, one.x0_ohm) * _ZERO + complex(one.r_ohm, one.x_ohm) * (np.eye(3) - _ZERO)
            for one in lines
        ]
        siemens = np.linalg.inv(np.reshape(ohm, (-1, 3, 3)))
        nodal = np.einsum("li,lpq,lj->ipjq", ends, siemens, ends).reshape(amps[0].size, -1)
        volts = np.zeros_like(amps)
        volts[:, 1:] = np.linalg.solve(nodal[3:, 3:], amps[:, 1:].reshape(len(amps), -1).T).T.reshape(amps[:, 1:].shape)
        across_v = np.einsum("li,kip->klp", ends, volts)
        self._line_a: Complexes = np.einsum("lpq,klq->klp", siemens, across_v)
        self._rating_a = np.array([line.rating_a or network.rating_a for line in lines])

        self.load_weights: Floats = (kva[LOAD].real / kva[LOAD].real.sum()).ravel()
        self.rise_pu: Floats = self._in_pu(volts).reshape(len(amps), -1)
        """The voltage above the source bus's, by entry of the point and by bus and phase."""
        self.line_kw: Floats = self.usual_pu * self._phase_kv * (self._line_a / PHASORS).real.sum(axis=2)
        """The active flow, by entry of the point and line."""
        self.line_rating_kva: Floats = 3 * self.usual_pu * self._phase_kv * self._rating_a
        losses = np.einsum("jlp,klp->jk", across_v, self._line_a.conj()) / 1000
        self._losses: Complexes = (losses + losses.T) / 2
        self.curvature: Floats = self._losses.real.diagonal()
        """The curvature of the active losses in each entry."""

    def _in_pu(self, volts: Complexes) -> Floats:
        return np.asarray((volts / PHASORS).real / (1000 * self._phase_kv))

    def unbalance_pu(self, points: Floats, source_ohm: tuple[float, float]) -> Floats:
        """What the machines' own reactances add to each voltage (4.20, 4.21), by point and by bus and phase."""
        ohm = 1j * (source_ohm[0] * (np.eye(3) - _POSITIVE - _ZERO) + source_ohm[1] * _ZERO)
        return np.tile(self._in_pu(points @ self._into_source_a @ ohm.T), len(self.load_weights) // 3)

    def losses_kva(self, points: Floats) -> Complexes:
        return np.asarray(((points @ self._losses) * points).sum(axis=1))

    def marginal_losses(self, points: Floats) -> Floats:
        """The slope of the active losses, by point and entry."""
        return np.asarray(2 * points @ self._losses.real)

    def loading(self, points: Floats) -> Floats:
        """The worst phase's current as a share of the rating, by point and line."""
        return np.asarray(np.abs(np.tensordot(points, self._line_a, 1)).max(axis=2, initial=0) / self._rating_a)
