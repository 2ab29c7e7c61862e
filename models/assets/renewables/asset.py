"""The result columns, labels and purchases of wind and solar."""

from collections.abc import Iterator

from models.assets.asset import Asset, Column, Drawn
from models.assets.prices import Purchase, UnpricedError, by_the_kw
from models.assets.renewables.part import RenewablePart
from models.assets.renewables.spec import PriceKeys, SiteKeys


class Renewables(Asset):
    site_keys, price_keys = SiteKeys, PriceKeys
    sizes = {"wind": "capacity_kw", "solar": "capacity_kw"}
    columns = (
        Column("renewable_kwh", "wind and solar energy used", "curtailed_kwh", shown_at_zero=True),
        Column("wind_kwh", "wind energy used", "curtailed_kwh", daily=True, shown_at_zero=True),
        Column("solar_kwh", "solar energy used", "curtailed_kwh", daily=True, shown_at_zero=True),
    )
    drawn = (Drawn("wind_kw", "supply", "Wind", ("#56b4e9",)), Drawn("solar_kw", "supply", "Solar", ("#f0c742",)))

    def parts(self, site: SiteKeys) -> list[RenewablePart]:
        return [RenewablePart("wind", site.wind), RenewablePart("solar", site.solar)]

    def purchases(self, site: SiteKeys, standing: SiteKeys, prices: PriceKeys) -> Iterator[Purchase]:
        for key, now, before, own in (
            ("wind", site.wind, standing.wind, prices.wind),
            ("solar", site.solar, standing.solar, prices.solar),
        ):
            if now and now != before and (now.capacity_kw is None or (before and before.capacity_kw is None)):
                raise UnpricedError(f"site.{key}.capacity_kw", "is needed, to price what a design adds. Give it.")
            now_kw, before_kw = ((one.capacity_kw or 0) if one else 0 for one in (now, before))
            yield by_the_kw(key, now_kw, before_kw, key, own)
