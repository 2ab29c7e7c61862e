"""The result columns, labels and purchases of wind, solar and run-of-river plants."""

from collections.abc import Iterator

from models.assets.asset import Asset, Column, Drawn
from models.assets.prices import Purchase, UnpricedError, by_the_kw
from models.assets.renewables.part import RenewablePart
from models.assets.renewables.spec import GROUPS, PriceKeys, SiteKeys, plants_of


class Renewables(Asset):
    site_keys, price_keys = SiteKeys, PriceKeys
    sizes = dict.fromkeys((*GROUPS, *GROUPS.values()), "capacity_kw")
    columns = (
        Column("renewable_kwh", "renewable energy used", "curtailed_kwh", shown_at_zero=True),
        Column("wind_kwh", "wind energy used", "curtailed_kwh", daily=True, shown_at_zero=True),
        Column("solar_kwh", "solar energy used", "curtailed_kwh", daily=True, shown_at_zero=True),
        Column("hydro_kwh", "hydro energy used", "curtailed_kwh", daily=True),
    )
    words = {group: f"{kind} plant" for kind, group in GROUPS.items()}
    drawn = (
        Drawn("hydro_kw", "supply", "Hydro", ("#1f5fa8",)),
        Drawn("hydro_plants.{}.kw", "supply", "Hydro {}", ("#17457a", "#4a7fc1")),
        Drawn("wind_kw", "supply", "Wind", ("#56b4e9",)),
        Drawn("wind_plants.{}.kw", "supply", "Wind {}", ("#2f95d0", "#94d1f2", "#3fb8c4")),
        Drawn("solar_kw", "supply", "Solar", ("#f0c742",)),
        Drawn("solar_plants.{}.kw", "supply", "Solar {}", ("#e69f00", "#f7e08c", "#b8860b")),
    )

    def parts(self, site: SiteKeys) -> Iterator[RenewablePart]:
        """Every site has a part for `wind` and one for `solar`, if only of no capacity."""
        for kind in GROUPS:
            if (own := getattr(site, kind)) is not None or kind != "hydro":
                yield RenewablePart(kind, kind, own)
            for key, plant in plants_of(site, kind):
                if key != kind and plant.capacity_kw:
                    yield RenewablePart(kind, key, plant)

    def purchases(self, site: SiteKeys, standing: SiteKeys, prices: PriceKeys) -> Iterator[Purchase]:
        for kind in GROUPS:
            wanted, there, priced = (dict(plants_of(one, kind)) for one in (site, standing, prices))
            for key in there | wanted:
                now, before = wanted.get(key), there.get(key)
                if now and now != before and (now.capacity_kw is None or (before and before.capacity_kw is None)):
                    raise UnpricedError(f"site.{key}.capacity_kw", "is needed, to price what a design adds. Give it.")
                now_kw, before_kw = ((one.capacity_kw or 0) if one else 0 for one in (now, before))
                what = kind if key == kind else f"{kind} ({key.partition('.')[2]})"
                yield by_the_kw(key, now_kw, before_kw, what, priced.get(key))
