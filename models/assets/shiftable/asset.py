"""Shiftable load's result column, labels and purchase."""

from models.assets.asset import Asset, Column, Drawn
from models.assets.prices import Purchase, by_the_kw
from models.assets.shiftable.part import ShiftablePart
from models.assets.shiftable.spec import PriceKeys, SiteKeys


class ShiftableLoad(Asset):
    site_keys, price_keys = SiteKeys, PriceKeys
    sizes = {"shiftable": "max_kw"}
    columns = (Column("shifted_kwh", before="shed_hours"),)
    words = {"site.shiftable.max_kw": "shiftable load"}
    drawn = (Drawn("shift_kw", "more_load"),)

    def parts(self, site: SiteKeys) -> list[ShiftablePart]:
        return [ShiftablePart(site.shiftable)] if site.shiftable.max_kw else []

    def purchases(self, site: SiteKeys, standing: SiteKeys, prices: PriceKeys) -> list[Purchase]:
        now_kw, before_kw = site.shiftable.max_kw, standing.shiftable.max_kw
        return [by_the_kw("shiftable", now_kw, before_kw, "shiftable load", prices.shiftable)]
