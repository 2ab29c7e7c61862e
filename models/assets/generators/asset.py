"""The generators' result columns, labels and purchases."""

from collections.abc import Iterator, Mapping
from typing import Any

from models.assets.asset import Asset, Column, Designs, Drawn
from models.assets.generators.part import GeneratorPart
from models.assets.generators.spec import PriceKeys, SiteKeys
from models.assets.prices import Purchase, unpriced

_COLOURS = ("#4d4d4d", "#8c6d52", "#969696", "#c2a383", "#6b7a8f", "#c9c9c9")


class Generators(Asset):
    site_keys, price_keys = SiteKeys, PriceKeys
    sizes = {"generators": "max_kw"}
    columns = (
        Column("cost_start_stop", before="cost_degradation", shown_at_zero=True),
        Column("generator_kwh", "energy from generators", "curtailed_kwh", daily=True, shown_at_zero=True),
        Column("generator_hours", "generators' running time", "fallbacks", shown_at_zero=True),
        Column("starts", "generator starts", "fallbacks", "count", shown_at_zero=True),
    )
    words = {
        "generators": "generator",
        "cost_start_stop": "cost of starts and stops",
        "min_up_min": "least time on",
        "min_down_min": "least time off",
        "initially_on": "running at the start",
    }
    drawn = (Drawn("generators.{}.kw", "supply", "Generator {}", _COLOURS),)

    def parts(self, site: SiteKeys) -> list[GeneratorPart]:
        return [GeneratorPart(name, unit) for name, unit in site.generators.items() if unit.max_kw > 0]

    def with_carbon_price(self, site: SiteKeys, per_kg: float) -> dict[str, object]:
        return {"generators": {name: unit.with_carbon_price(per_kg) for name, unit in site.generators.items()}}

    def stated_starts(self, given: Mapping[str, Any]) -> set[str]:
        """If any unit says whether it runs at the start, all of them begin as stated."""
        units = (given.get("generators") or {}).values()
        return {"generators"} if any(unit and "initially_on" in unit for unit in units) else set()

    def purchases(self, site: SiteKeys, standing: SiteKeys, prices: PriceKeys) -> Iterator[Purchase]:
        now, before = ({part.name: part.spec.max_kw for part in self.parts(one)} for one in (site, standing))
        for name in before | now:
            now_kw, change = now.get(name, 0), None
            if now_kw != before.get(name, 0):
                change = f"buy a {now_kw:,.6g} kW generator ({name})" if now_kw else f"retire generator {name}"
            if own := prices.generators.get(name):
                value, upkeep = own.capital_per_kw * now_kw, own.upkeep_per_kw_year * now_kw
                hours = f"generators.{name}.hours"
                yield Purchase(change, own, value, 0 if change else value, upkeep, hours, own.life_h, own.upkeep_per_h)
            elif now_kw and change:
                raise unpriced(f"generators.{name}", "capital_per_kw")
            else:
                yield Purchase(change, None)

    def inputs_used(self, designs: Designs) -> dict[str, bool]:
        return dict.fromkeys(("site.fuel.", "economics.fuel_escalation"), designs.has("generators"))
