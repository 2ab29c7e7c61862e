"""One battery as the plant and the score see it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from models.assets.batteries.spec import Battery
from models.assets.parts import Measures, Storage

if TYPE_CHECKING:
    from models.case import Case
    from models.ems.blocks import StoreBlock
    from models.ems.bus import Bus
    from models.log import SimulatedDay


class BatteryPart(Storage):
    bus_key = "bus"

    def __init__(self, name: str, spec: Battery) -> None:
        self.key = self.start_name = f"batteries.{name}"
        self.name, self.spec, self.buses = name, spec, {} if spec.bus is None else {spec.bus: 1}
        self.failing = spec

    def block(self, bus: Bus) -> StoreBlock:
        from models.assets.batteries.block import BatteryBlock

        return BatteryBlock(bus, self.row, self.spec, bus.ems)

    def totals(self, case: Case, day: SimulatedDay) -> Measures:
        hours = case.ems.step_min / 60
        flows_kw = {"charge_kwh": day.log.charge_kw, "discharge_kwh": day.log.discharge_kw}
        flows = {name: hours * float(kw[:, self.row].sum()) for name, kw in flows_kw.items()}
        own = {f"{self.key}.{name}": kwh for name, kwh in flows.items()} if self.spec.turn else {}
        return {f"battery_{name}": kwh for name, kwh in flows.items()} | own

    def trace(self, case: Case, day: SimulatedDay) -> dict[str, Any]:
        log, row = day.log, self.row
        series = {} if case.ems.model == "day_ahead" else {"setpoint_kw": log.store_setpoint_kw[:, row]}
        series["kw"] = log.discharge_kw[:, row] - log.charge_kw[:, row]
        series["soc"] = self.spec.soc_min + log.store_path_kwh[:, row, -1] / self.spec.energy_kwh
        return {f"{self.key}.{name}": values for name, values in series.items()}
