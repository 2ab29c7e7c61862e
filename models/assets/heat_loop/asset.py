"""The heat loop's result columns, labels and purchases, and the oil that it burns."""

from collections.abc import Mapping

from models.assets.asset import Asset, Burnt, Column, Designs, Drawn
from models.assets.heat_loop.part import HeatLoopPart
from models.assets.heat_loop.spec import PriceKeys, SiteKeys
from models.assets.prices import Purchase, by_the_kw

_SIZED = {"heat_recovery": "heat recovery", "electric_boiler": "electric boiler"}


class HeatLoops(Asset):
    site_keys, price_keys = SiteKeys, PriceKeys
    sizes = dict.fromkeys(_SIZED, "max_kw")
    columns = (
        Column("heat_kwh", "heat for the loop"),
        Column("heat_recovered_kwh", "heat recovered from the generators"),
        Column("heat_electric_kwh", "heat from the electric boiler"),
        Column("electric_boiler_kwh", "energy into the electric boiler", in_demand=-1),
        Column("boiler_litres", "oil for the boiler"),
    )
    words = {
        "site.heat_recovery.max_kw": "size of the heat recovery",
        "heat_kw_per_kw": "heat recovered for each kW generated",
        "kwh_per_litre": "heat in the oil",
        "base_kw": "steady need",
    }
    drawn = (
        Drawn("electric_boiler_kw", "load", "Load without the electric boiler"),
        Drawn("heat_oil_kw", "panel", "Heat from\noil (kW)"),
    )

    def parts(self, site: SiteKeys) -> list[HeatLoopPart]:
        return [HeatLoopPart(site, site.heat_loop)] if site.heat_loop else []

    def needs_temperature(self, site: SiteKeys) -> str | None:
        return "the heat loop needs" if site.heat_loop and site.heat_loop.loss_kw_per_degc else None

    def with_carbon_price(self, site: SiteKeys, per_kg: float) -> dict[str, object]:
        if (loop := site.heat_loop) is None:
            return {}
        price = loop.price_per_litre + per_kg * loop.emissions_kg_per_litre
        return {"heat_loop": loop.model_copy(update={"price_per_litre": price})}

    def purchases(self, site: SiteKeys, standing: SiteKeys, prices: PriceKeys) -> list[Purchase]:
        return [
            by_the_kw(key, getattr(site, key).max_kw, getattr(standing, key).max_kw, words, getattr(prices, key))
            for key, words in _SIZED.items()
        ]

    def burnt(self, site: SiteKeys, totals: Mapping[str, float]) -> Burnt:
        if (loop := site.heat_loop) is None:
            return Burnt()
        litres = totals["boiler_litres"]
        return Burnt(litres, loop.price_per_litre * litres, loop.emissions_kg_per_litre * litres / 1000)

    def inputs_used(self, designs: Designs) -> dict[str, bool]:
        return {"site.temperature.": bool(designs.value("site.heat_loop.loss_kw_per_degc"))}
