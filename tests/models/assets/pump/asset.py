"""The pump's spec, its part and its declaration."""

import numpy as np

from models.assets.asset import Asset, Column, Drawn
from models.assets.parts import Buffer
from models.assets.prices import Prices, Purchase, change_in_words, unpriced
from models.specs.base import Keys, NonNegative, Spec


class Pump(Spec):
    """A pump that meets a steady need for water."""

    tank_kwh: NonNegative = 0
    """The water that its tank holds."""
    power_kw: NonNegative = 0
    """Its rated power."""
    need_kw: NonNegative = 0
    """The water that is used."""


class SiteKeys(Keys):
    pump: Pump = Pump()
    """The water supply."""


class TankPrices(Prices):
    capital_per_kwh: NonNegative
    """The installed price of each kWh of the tank."""


class PriceKeys(Keys):
    pump: TankPrices | None = None
    """Prices of the water tank."""


class Tank(Buffer):
    key = "pump"

    def __init__(self, pump):
        self._pump, self.capacity_kwh, self.power_kw = pump, pump.tank_kwh, pump.power_kw

    def need_kw(self, profiles):
        return np.full(len(profiles.load_kw), self._pump.need_kw)

    def block(self, bus):
        from tests.models.assets.pump.block import TankBlock

        return TankBlock(bus, self.row, self._pump)

    def totals(self, case, day):
        return {"pumped_kwh": case.ems.step_min / 60 * day.log.buffer_kw[:, self.row].sum()}

    def trace(self, case, day):
        return {"pump_kw": day.log.buffer_kw[:, self.row], "tank_kwh": day.log.buffer_kwh[:, self.row]}


class Pumps(Asset):
    site_keys, price_keys = SiteKeys, PriceKeys
    sizes = {"pump": "tank_kwh"}
    columns = (Column("pumped_kwh", "energy into the water tank"),)
    words = {"site.pump.tank_kwh": "water tank"}
    drawn = (Drawn("pump_kw", "load", "Load without the pump"), Drawn("tank_kwh", "energy", "Water (kWh)"))

    def parts(self, site):
        return [Tank(site.pump)] if site.pump.tank_kwh else []

    def load_kw(self, site, profiles, load_kw):
        return load_kw if site.pump.tank_kwh else load_kw + site.pump.need_kw

    def purchases(self, site, standing, prices):
        now_kwh, before_kwh, own = site.pump.tank_kwh, standing.pump.tank_kwh, prices.pump
        if own is None and now_kwh > before_kwh:
            raise unpriced("pump", "capital_per_kwh")
        each = own.capital_per_kwh if own else 0
        change = change_in_words(now_kwh - before_kwh, "kWh of water tank")
        return [Purchase(change, own, each * now_kwh, each * before_kwh)]
