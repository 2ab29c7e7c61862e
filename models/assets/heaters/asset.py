"""The storage heaters' result columns, labels and purchases, and what heating adds to the load."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from models.arrays import Floats
from models.assets.asset import Asset, Column, Designs, Drawn
from models.assets.heaters.demand import split_demand
from models.assets.heaters.part import HeatersPart
from models.assets.heaters.spec import PriceKeys, SiteKeys
from models.assets.prices import Purchase, change_in_words, unpriced

if TYPE_CHECKING:
    from models.case import Profiles


class Heaters(Asset):
    site_keys, price_keys = SiteKeys, PriceKeys
    sizes = {"ets": "count"}
    columns = (  # A home with a storage heater counts in the demand for its heat, and not for its charging.
        Column("ets_charge_kwh", "storage heaters' charging", "reserve_shortfall_kwh", in_demand=-1),
        Column("ets_heat_kwh", "storage heaters' heat", "reserve_shortfall_kwh", in_demand=1),
    )
    words = {"ets": "storage heater"}
    drawn = (
        Drawn("ets_kw", "load", "Load without heaters"),
        Drawn("ets_kwh", "energy", "Stored\nheat (kWh)", ("#b87f00",)),
    )

    def parts(self, site: SiteKeys) -> list[HeatersPart]:
        return [HeatersPart(site)] if site.ets.installed else []

    def load_kw(self, site: SiteKeys, profiles: "Profiles", load_kw: Floats) -> Floats:
        return split_demand(site, load_kw, profiles.temperature_degc)[0]

    def needs_temperature(self, site: SiteKeys) -> str | None:
        return "heating needs" if site.heating else None

    def stated_starts(self, given: Mapping[str, Any]) -> set[str]:
        return {"ets"} if (given.get("ets") or {}).get("soc_initial") is not None else set()

    def zero_series(self, *, day_ahead: bool) -> tuple[str, ...]:
        return ("ets_kw", "ets_kwh", "ets_heat_kw") if day_ahead else ("ets_kw", "ets_kwh")

    def purchases(self, site: SiteKeys, standing: SiteKeys, prices: PriceKeys) -> Iterator[Purchase]:
        now, before = (one.ets.count * one.ets.installed for one in (site, standing))
        change = change_in_words(now - before, f"storage heater{'s' * (abs(now - before) != 1)}")
        if own := prices.ets:
            value, standing_value = (
                count * ((own.capital_per_unit or 0) + (own.capital_per_kwh or 0) * one.ets.unit_kwh)
                for count, one in ((now, site), (before, standing))
            )
            yield Purchase(change, own, value, standing_value, own.upkeep_per_unit_year * now)
        elif now > before:
            raise unpriced("ets", "capital_per_unit")
        else:
            yield Purchase(change, None)

    def largest_sizes(self, site: SiteKeys) -> dict[str, float]:
        return {"site.ets.count": site.heating.homes} if site.heating else {}

    def used_up_kwh(self, site: SiteKeys, totals: Mapping[str, float]) -> float:
        """Heat that was charged and not used may have leaked, so it earns no credit."""
        return max(totals["ets_heat_kwh"] / site.ets.efficiency - totals["ets_charge_kwh"], 0)

    def inputs_used(self, designs: Designs) -> dict[str, bool]:
        matters = designs.has("ets") or designs.may_be("site.heating.included_in_load", False)
        heated = bool(designs.value("site.heating")) and matters
        used = {"site.heating.": heated, "site.temperature.": heated, "ems.horizon_end": designs.has("ets")}
        plans = designs.may_be("ems.model", "basic", "regulation", "frequency", "day_ahead")
        return used | {"site.ets.loss_cost_per_kwh": plans and bool(designs.value("site.ets.loss_cost_per_kwh"))}
