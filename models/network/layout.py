"""Where a site's power enters and leaves its network.

An operating point is one vector: the load at nominal voltage; the power into the network from each source and each
buffer; and each machine's active power, then each one's reactive power. The machines are the committed units, the
stores and the exchange with a grid. A site with no buffer has one entry for them all the same, which is zero.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from models.arrays import Flags, Floats
from models.assets.generators.spec import Generator
from models.records import Dispatch
from models.specs.base import reactive_kvar
from models.specs.site import Site

Complexes = NDArray[np.complex128]
LOAD = 0
PHASORS = np.exp(-2j * np.pi / 3 * np.arange(3))
_TIE_POWER_FACTOR = 0.8


class Layout:
    """The buses and phases at which each entry of an operating point acts, and the slices that pick entries out."""

    def __init__(self, site: Site) -> None:
        assert site.network is not None
        network = self.network = site.network
        self.buses, self._generators = network.buses, list(site.fleet.values())
        residential, commercial = np.zeros((2, len(self.buses), 3), dtype=complex)
        for bus, one in network.loads.items():
            k = self.buses.index(bus)
            residential[k] = np.multiply(one.residential_kva, np.exp(1j * np.arccos(one.residential_power_factor)))
            commercial[k] = np.multiply(one.commercial_kva, np.exp(1j * np.arccos(one.commercial_power_factor)))
        self.load: Complexes = (residential + commercial) / (residential + commercial).real.sum()
        """The load's kVA for each of its kW, by bus and phase."""
        homes = residential.real if residential.any() else commercial.real
        parts, like_homes = site.parts, homes / homes.sum()
        plants = [self._shares(source.buses) for source in parts.sources]
        buffers = [self._shares(one.buses) if one.buses else like_homes for one in parts.buffers] or [like_homes]
        units = [*(self._shares(one.buses) for one in (*parts.units, *parts.stores)), self._shares({})]
        self.injections: Complexes = np.array([-self.load, *plants, *buffers, *units, *(1j * one for one in units)])
        """The kVA for each unit of an entry of an operating point, by entry, bus and phase."""
        self.sources = slice(LOAD + 1, LOAD + 1 + len(plants))
        self.buffers = slice(self.sources.stop, self.sources.stop + len(buffers))
        self.active = slice(self.buffers.stop, self.buffers.stop + len(units))
        self.reactive = slice(self.active.stop, None)
        tie = site.exchange
        self.tie_kvar = reactive_kvar(max(tie.import_kw, tie.export_kw), _TIE_POWER_FACTOR) if tie else 0
        stores_kvar = [one.max_kvar for one in site.bank.values()]
        self.max_kvar = np.array([*(unit.max_kvar for unit in self._generators), *stores_kvar, self.tie_kvar])
        self.stores_kvar = sum(stores_kvar)
        self._at_source = np.array([unit.bus in (None, network.source_bus) for unit in self._generators], dtype=bool)
        self._stand_in = Generator(
            max_kw=max((one.rated_kw * one.holds_reserve for one in site.bank.values()), default=0), fuel_cost_per_kwh=0
        )

    def _shares(self, by_bus: Mapping[str, float]) -> Floats:
        """Spread shares by bus evenly over the phases. With none given, all is at the source bus."""
        shares = np.array([by_bus.get(bus, 0) for bus in self.buses] if by_bus else np.arange(len(self.buses)) == 0)
        return np.asarray(np.outer(shares / shares.sum(), np.full(3, 1 / 3)))

    def point(self, orders: Dispatch, load_kw: float) -> Floats:
        """Make the operating point of some orders. `load_kw` is the load as they leave it."""
        assert orders.setpoints is not None
        plants_kw = [load_kw, *orders.source_kw, *(-orders.buffer_kw if orders.buffer_kw.size else [0.0])]
        tie_kw = orders.exchange_kw - orders.dump_kw
        return np.concatenate((plants_kw, orders.unit_kw, orders.store_kw, [tie_kw], orders.setpoints.unit_kvar))

    def source_ohm(self, on: Flags, *, connected: bool) -> tuple[float, float]:
        """The negative- and zero-sequence reactance of the machines at the source bus, in parallel (4.7 to 4.10).

        Their regulators hold the positive-sequence voltage, so its reactance plays no part. With none running, the
        largest unit or battery of the site stands for whatever forms the grid. A grid is all but stiff.
        """
        machines = [unit for unit, running in zip(self._generators, on & self._at_source, strict=True) if running]
        machines = machines or [max([*self._generators, self._stand_in], key=lambda unit: unit.max_kw)]
        kva = np.array([unit.max_kw / unit.power_factor for unit in machines])
        if connected or not kva.any():
            return 1e-4, 1e-4
        negative, zero = np.array([(unit.negative_sequence_pu, unit.zero_sequence_pu) for unit in machines]).T
        base = 1000 * self.network.voltage_kv**2
        return float(base / (kva / negative).sum()), float(base / (kva / zero).sum())
