"""The batteries' result columns, labels and purchases."""

from collections.abc import Iterator, Mapping
from typing import Any

from models.assets.asset import Asset, Column, Designs, Drawn
from models.assets.batteries.part import BatteryPart
from models.assets.batteries.spec import Battery, BatteryPrices, PriceKeys, SiteKeys
from models.assets.prices import Purchase, change_in_words, unpriced

_COLOURS = ("#009e73", "#66c9a8", "#00614a")


class Batteries(Asset):
    site_keys, price_keys = SiteKeys, PriceKeys
    sizes = {"batteries": "energy_kwh"}
    columns = (
        Column("battery_charge_kwh", before="reserve_shortfall_kwh"),
        Column("battery_discharge_kwh", before="reserve_shortfall_kwh"),
    )
    words = {
        "batteries": "battery",
        "c_rate": "C-rate",
        "soc_min": "lowest charge",
        "soc_max": "highest charge",
        "replacement_cost_per_kwh": "replacement cost by which wear is priced",
    }
    drawn = (
        Drawn("batteries.{}.kw", "store", "Battery {}", _COLOURS),
        Drawn("batteries.{}.soc", "charge", "Battery\ncharge (%)", _COLOURS),
    )

    def parts(self, site: SiteKeys) -> list[BatteryPart]:
        return [BatteryPart(name, battery) for name, battery in site.batteries.items() if battery.power_kw > 0]

    def stated_starts(self, given: Mapping[str, Any]) -> set[str]:
        batteries = (given.get("batteries") or {}).items()
        return {f"batteries.{name}" for name, battery in batteries if battery and "soc_initial" in battery}

    def purchases(self, site: SiteKeys, standing: SiteKeys, prices: PriceKeys) -> Iterator[Purchase]:
        wanted, there = ({part.name: part.spec for part in self.parts(one)} for one in (site, standing))
        for name in there | wanted:
            now, before = (one.get(name, Battery(energy_kwh=0)) for one in (wanted, there))
            own = prices.batteries.get(name)
            if own is None:
                if now.energy_kwh > before.energy_kwh or now.power_kw > before.power_kw:
                    raise unpriced(f"batteries.{name}", "capital_per_kwh")
                own = BatteryPrices(capital_per_kwh=before.replacement_cost_per_kwh)
            value, standing_value = (
                own.capital_per_kwh * one.energy_kwh + own.capital_per_kw * one.power_kw for one in (now, before)
            )
            change = change_in_words(now.energy_kwh - before.energy_kwh, f"kWh of battery ({name})")
            upkeep = own.upkeep_per_kwh_year * now.energy_kwh
            yield Purchase(change, own, value, standing_value, upkeep, f"batteries.{name}.life_used", 1)

    def inputs_used(self, designs: Designs) -> dict[str, bool]:
        return dict.fromkeys(("ems.ageing_segments", "ems.horizon_end"), designs.has("batteries"))
