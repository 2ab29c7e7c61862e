"""The specs of a heat loop and of what feeds it, and their prices."""

from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from models.arrays import Floats
from models.assets.generators.spec import DIESEL_KG_PER_LITRE
from models.assets.prices import PlantPrices
from models.specs.base import Efficiency, Keys, NonNegative, Number, Positive, Spec, as_list


class HeatLoop(Spec):
    """Buildings that are heated by hot water. An oil boiler of any size makes the heat that nothing else gives."""

    money_keys = ("price_per_litre",)

    base_kw: NonNegative = 0
    """Heat that is needed whatever the weather: hot water, and the pipes' losses."""
    loss_kw_per_degc: NonNegative = 0
    """Further heat for each degree that the air outside is below the set-point. Needs `temperature`."""
    setpoint_degc: Number = 18
    """Outdoor temperature below which the buildings need heat."""
    price_per_litre: Positive
    """The price of the boiler's oil. It does not follow `site.fuel`."""
    boiler_efficiency: Efficiency = 0.8
    """Share of the oil's heat that reaches the loop."""
    kwh_per_litre: Positive = 10
    """The heat in a litre of oil."""
    emissions_kg_per_litre: NonNegative = DIESEL_KG_PER_LITRE
    """The CO2 equivalent of a litre of oil."""

    @property
    def litres_per_kwh(self) -> float:
        """The oil that the boiler burns for each kWh of heat."""
        return 1 / (self.kwh_per_litre * self.boiler_efficiency)

    def need_kw(self, temperature_degc: Floats) -> Floats:
        return self.base_kw + self.loss_kw_per_degc * np.maximum(self.setpoint_degc - temperature_degc, 0)


class HeatRecovery(Spec):
    """A heat exchanger between the running generators and the loop. Heat that the loop cannot use is vented."""

    max_kw: NonNegative = 0
    """The most heat that it can pass on."""
    heat_kw_per_kw: NonNegative = 0.6
    """Heat that it can recover for each kW generated. The default is typical of jacket water alone."""
    generators: Annotated[tuple[str, ...], BeforeValidator(as_list)] = ()
    """The names of the generators that are piped to it. By default, all."""


class ElectricBoiler(Spec):
    """A boiler on the loop that takes power when that is worth less than the oil that it saves."""

    max_kw: NonNegative = 0
    """The most power that it draws."""
    efficiency: Efficiency = 0.99
    """Share of that power which reaches the loop."""


class SiteKeys(Keys):
    heat_loop: HeatLoop | None = None
    """A loop that heats buildings."""
    heat_recovery: HeatRecovery = HeatRecovery()
    """Heat from the generators. Needs `heat_loop`."""
    electric_boiler: ElectricBoiler = ElectricBoiler()
    """Heat from surplus power. Needs `heat_loop`."""

    @model_validator(mode="after")
    def _heat_has_somewhere_to_go(self) -> Self:
        loop = self.heat_loop
        if loop is None and (self.heat_recovery.max_kw or self.electric_boiler.max_kw):
            raise ValueError("heat_recovery and electric_boiler feed a loop; add site.heat_loop")
        if loop and not (loop.base_kw or loop.loss_kw_per_degc):
            raise ValueError("heat_loop needs no heat; give its base_kw or its loss_kw_per_degc")
        if self.heat_recovery.model_fields_set and "max_kw" not in self.heat_recovery.model_fields_set:
            raise ValueError("heat_recovery has no size; give its max_kw, or 0 if there is none yet")
        known = getattr(self, "generators", {})
        if unknown := [name for name in self.heat_recovery.generators if name not in known]:
            raise ValueError(f"heat_recovery names no generator in '{unknown[0]}'; choose from: {', '.join(known)}")
        return self


class PriceKeys(Keys):
    heat_recovery: PlantPrices | None = None
    """Prices of heat recovery, by the kW of heat."""
    electric_boiler: PlantPrices | None = None
    """Prices of the electric boiler."""
