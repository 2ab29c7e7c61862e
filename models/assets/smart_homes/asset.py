"""The smart homes' result column, labels and purchase, and what their appliances add to the load."""

from typing import TYPE_CHECKING

from models.arrays import Floats
from models.assets.asset import Asset, Column, Designs, Drawn
from models.assets.prices import Purchase, by_the_home
from models.assets.smart_homes.part import SmartHomesPart
from models.assets.smart_homes.spec import PriceKeys, SiteKeys

if TYPE_CHECKING:
    from models.case import Profiles


class CappedHomes(Asset):
    site_keys, price_keys = SiteKeys, PriceKeys
    sizes = {"smart_homes": "homes"}
    columns = (Column("deferred_kwh", before="shed_hours"),)
    drawn = (Drawn("smart_kw", "more_load"), Drawn("cap_kw", "panel", "Cap on a\nhome (kW)"))

    def parts(self, site: SiteKeys) -> list[SmartHomesPart]:
        return [SmartHomesPart(count)] if (count := site.smart_homes.capped) else []

    def load_kw(self, site: SiteKeys, profiles: "Profiles", load_kw: Floats) -> Floats:
        smart = site.smart_homes
        uncapped_kw: Floats | float = profiles.smart_kw[-1] if smart.homes and not smart.included_in_load else 0.0
        return load_kw + smart.homes * uncapped_kw

    def needs_temperature(self, site: SiteKeys) -> str | None:
        return "controlled homes need" if site.smart_homes.homes else None

    def purchases(self, site: SiteKeys, standing: SiteKeys, prices: PriceKeys) -> list[Purchase]:
        now, before = site.smart_homes.capped, standing.smart_homes.capped
        return [by_the_home("smart_homes", now, before, "smart", prices.smart_homes)]

    def inputs_used(self, designs: Designs) -> dict[str, bool]:
        return {"site.temperature.": designs.has("smart_homes")}
