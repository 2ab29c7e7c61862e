"""Where a site's power enters and leaves its network.

An operating point is one vector: the load at nominal voltage; the power into the network from wind, solar and the
storage heaters; and each unit's active power, then each one's reactive power. Units are the generators, the batteries
and the tie.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from models.arrays import Flags, Floats
from models.records import Dispatch
from models.specs.base import reactive_kvar
from models.specs.generator import Generator
from models.specs.site import Site

Complexes = NDArray[np.complex128]
LOAD, WIND, SOLAR, ETS, FIRST_UNIT = range(5)
PHASORS = np.exp(-2j * np.pi / 3 * np.arange(3))
_TIE_POWER_FACTOR = 0.8


class Layout:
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
        """In kVA for each kW, by bus and phase."""
        homes = residential.real if residential.any() else commercial.real
        heaters = self._shares(site.ets.buses) if site.ets.buses else homes / homes.sum()
        plants = [self._shares(plant.buses if plant else {}) for plant in (site.wind, site.solar)]
        places = [unit.bus for unit in self._generators] + [one.bus for one in site.bank.values()] + [None]
        units = [self._shares({bus: 1} if bus else {}) for bus in places]
        self.injections: Complexes = np.array([-self.load, *plants, heaters, *units, *(1j * one for one in units)])
        """In kVA, by entry of an operating point, bus and phase."""
        self.active = slice(FIRST_UNIT, FIRST_UNIT + len(units))
        self.reactive = slice(FIRST_UNIT + len(units), None)
        self.tie_kvar = (
            reactive_kvar(max(site.grid.import_kw, site.grid.export_kw), _TIE_POWER_FACTOR) if site.grid else 0
        )
        batteries_kvar = [one.max_kvar for one in site.bank.values()]
        self.max_kvar = np.array([*(unit.max_kvar for unit in self._generators), *batteries_kvar, self.tie_kvar])
        self.battery_kvar = sum(batteries_kvar)
        self._at_source = np.array([unit.bus in (None, network.source_bus) for unit in self._generators], dtype=bool)
        self._stand_in = Generator(
            max_kw=max((one.power_kw for one in site.bank.values()), default=0), fuel_cost_per_kwh=0
        )

    def _shares(self, by_bus: Mapping[str, float]) -> Floats:
        """Balanced over the phases."""
        shares = np.array([by_bus.get(bus, 0) for bus in self.buses] if by_bus else np.arange(len(self.buses)) == 0)
        return np.asarray(np.outer(shares / shares.sum(), np.full(3, 1 / 3)))

    def point(self, orders: Dispatch, load_kw: float) -> Floats:
        """`load_kw` is as the orders leave it."""
        assert orders.setpoints is not None
        plants_kw = [load_kw, orders.wind_kw, orders.solar_kw, -orders.ets_kw]
        tie_kw = orders.tie_kw - orders.dump_kw
        return np.concatenate((plants_kw, orders.generator_kw, orders.battery_kw, [tie_kw], orders.setpoints.unit_kvar))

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
