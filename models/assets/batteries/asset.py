"""The batteries' result columns, labels and purchases."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from models.assets.asset import Asset, Column, Designs, Drawn
from models.assets.batteries.part import BatteryPart
from models.assets.batteries.spec import Battery, BatteryPrices, PriceKeys, SiteKeys
from models.assets.prices import Purchase, change_in_words, unpriced

_COLOURS = ("#009e73", "#66c9a8", "#00614a")
_SIZES = ("energy_kwh", "max_charge_kw", "max_discharge_kw")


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
        "self_discharge_per_day": "self-discharge",
        "soc_min": "lowest charge",
        "soc_max": "highest charge",
        "replacement_cost_per_kwh": "replacement cost by which wear is priced",
    }
    drawn = (
        Drawn("batteries.{}.kw", "store", "Battery {}", _COLOURS),
        Drawn("batteries.{}.soc", "charge", "Battery\ncharge (%)", _COLOURS),
    )

    def parts(self, site: SiteKeys) -> list[BatteryPart]:
        return [BatteryPart(name, one) for name, one in site.batteries.items() if one.max_discharge_kw > 0]

    def stated_starts(self, given: Mapping[str, Any]) -> set[str]:
        batteries = (given.get("batteries") or {}).items()
        return {f"batteries.{name}" for name, battery in batteries if battery and "soc_initial" in battery}

    def purchases(self, site: SiteKeys, standing: SiteKeys, prices: PriceKeys) -> Iterator[Purchase]:
        wanted, there = ({part.name: part.spec for part in self.parts(one)} for one in (site, standing))
        for name in there | wanted:
            now, before = (one.get(name, Battery(energy_kwh=0)) for one in (wanted, there))
            own = prices.batteries.get(name)
            if own is None:
                if any(getattr(now, size) > getattr(before, size) for size in _SIZES):
                    raise unpriced(f"batteries.{name}", "capital_per_kwh")
                own = BatteryPrices(capital_per_kwh=before.replacement_cost_per_kwh)
            for item in _items(name, now, before, own):
                yield replace(item, prices=own, wear=f"batteries.{name}.life_used", life_in_wear=1)
                if item.value > item.standing_value:  # The fixed price is paid once, with the first that is added.
                    own = own.model_copy(update={"capital_fixed": 0})

    def inputs_used(self, designs: Designs) -> dict[str, bool]:
        return dict.fromkeys(("ems.ageing_segments", "ems.horizon_end"), designs.has("batteries"))


def _items(name: str, now: Battery, before: Battery, own: BatteryPrices) -> Iterator[Purchase]:
    """Price a store's energy with its converter, and then its charging and its discharging where they count apart."""
    value, standing_value = (
        own.capital_per_kwh * one.energy_kwh + own.capital_per_kw * one.rated_kw for one in (now, before)
    )
    change = change_in_words(now.energy_kwh - before.energy_kwh, f"kWh of battery ({name})")
    if now.energy_kwh == before.energy_kwh and now.power_kw is not None:
        change = change_in_words(now.rated_kw - before.rated_kw, f"kW of battery ({name})")
    yield Purchase(change, own, value, standing_value, own.upkeep_per_kwh_year * now.energy_kwh)
    for way, what in (("charge", "charging"), ("discharge", "discharging")):
        capital, upkeep = getattr(own, f"{way}_capital_per_kw"), getattr(own, f"{way}_upkeep_per_kw_year")
        now_kw, before_kw = (getattr(one, f"max_{way}_kw") for one in (now, before))
        if capital or upkeep or getattr(now, f"{way}_kw") is not None:
            change = change_in_words(now_kw - before_kw, f"kW of {what} ({name})")
            yield Purchase(change, own, capital * now_kw, capital * before_kw, upkeep * now_kw)
