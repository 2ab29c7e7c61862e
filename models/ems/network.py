"""The network's blocks put together."""

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.ems.balance import BalanceBlock
from models.ems.blocks import UnitBlock
from models.ems.bus import Bus, Expression
from models.ems.feeders import FeederBlock
from models.ems.three_phase import ThreePhaseBlock
from models.network.layout import Layout
from models.network.linear import LinearNetwork
from models.records import Forecast, Setpoints, State
from models.solve.problem import Outlook
from models.solve.program import Bounds, Program


class NetworkModel:
    """The network's part of the EMS: made before the balance, completed after it, and attached once compiled."""

    feeders: FeederBlock | None = None

    def __init__(self, bus: Bus, case: Case) -> None:
        self._bus, self._case, self.layout = bus, case, Layout(case.site)
        self._linear = LinearNetwork(self.layout, feeders=case.ems.network != "single_bus")
        self._site = ThreePhaseBlock(bus, self.layout, self._linear)

    def complete(self, balance: BalanceBlock, units: list[UnitBlock], into_kw: list[list[Expression]]) -> None:
        """Add what rests on the balance. `into_kw` has each step's operating point, from the sources to the grid."""
        self._site.complete(balance.block, [one.block.on for one in units])
        if self._case.ems.network != "single_bus":
            points = [[self._site.block.served_kw[t], *into_kw[t]] for t in self._bus.steps]
            self.feeders = FeederBlock(self._bus, self._case, self.layout, self._linear, self._site, points)

    def attach(self, program: Program) -> None:
        self._program, self._on = program, program.reader(self._site.able_kvar[0][: len(self._case.site.fleet)])
        if self.feeders:
            self.feeders.attach(program)

    def distress(self, t: int) -> list[int]:
        """The columns of a step's violations."""
        slacks = [self._site.block.shortfall_kvar]
        slacks += [self.feeders.block.outside_percent, self.feeders.block.overload_kw] if self.feeders else []
        return [self._program.columns(one)[t] for one in slacks if t in one]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        self._site.update(program, bounds, state, forecast)
        if self.feeders:
            self.feeders.update(program, bounds, state, forecast)

    def sketched(self, bounds: Bounds, outlook: Outlook) -> Outlook:
        losses_kw = self.feeders.expected_losses_kw if self.feeders else 0.0
        return self._site.sketched(self._program, bounds, outlook, losses_kw)

    def setpoints(self, values: Floats) -> Setpoints:
        b, columns = self._site.block, self._program.columns
        need_kvar, shortfall_kvar, tie_kvar = (
            values[columns(one)[0]] for one in (b.need_kvar, b.shortfall_kvar, b.tie_kvar)
        )
        if self.feeders:
            unit_kvar = self.feeders.points(values)[0, self.layout.reactive]
            return Setpoints(self.feeders.source_pu(values), unit_kvar, shortfall_kvar)
        able_kvar = np.concatenate((self._on @ values, self.layout.max_kvar[self._on.shape[0] : -1], [tie_kvar]))
        shares = able_kvar / (able_kvar.sum() or 1)
        return Setpoints(
            self._site.source_pu(self._program, values), shares * (need_kvar - shortfall_kvar), shortfall_kvar
        )
