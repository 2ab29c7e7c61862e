"""The tie to a larger grid (Zein Alabedin 3-13 to 3-15)."""

import pyomo.environ as pyo

from models.ems.bus import Bus
from models.specs.assets import GridTie


class TieBlock:
    def __init__(self, bus: Bus, tie: GridTie) -> None:
        b = self.block = bus.block("tie")
        b.import_kw = pyo.Var(bus.steps, bounds=(0, tie.import_kw))
        b.export_kw = pyo.Var(bus.steps, bounds=(0, tie.export_kw))
        for t in bus.steps:
            bus.supply_kw[t].append(b.import_kw[t] - b.export_kw[t])
            bus.costs.append(bus.hours[t] * (tie.import_price * b.import_kw[t] - tie.export_price * b.export_kw[t]))
