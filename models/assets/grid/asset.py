"""The grid tie's result columns and labels."""

from models.assets.asset import Asset, Column, Designs, Drawn
from models.assets.grid.part import TiePart
from models.assets.grid.spec import SiteKeys


class Grid(Asset):
    site_keys = SiteKeys
    columns = (
        Column("cost_grid", before="cost_reserve", signed=True),
        Column("demand_charge_cost", "demand charges", "emissions_t"),
        Column("import_kwh", "energy from the grid", "emissions_t", daily=True),
        Column("export_kwh", "energy to the grid", "emissions_t", daily=True),
    )
    drawn = (
        Drawn("import_kw", "supply", "Imported", ("#7b3294",)),
        Drawn("export_kw", "export", "Exported", ("#c2a5cf",)),
        Drawn("import_price", "panel", "Import price\n({per_kwh})"),
    )

    def parts(self, site: SiteKeys) -> list[TiePart]:
        return [TiePart(site.grid)] if site.grid else []

    def zero_series(self, *, day_ahead: bool) -> tuple[str, ...]:
        return ("import_kw", "export_kw") if day_ahead else ()

    def inputs_used(self, designs: Designs) -> dict[str, bool]:
        return {"economics.grid_escalation": bool(designs.value("site.grid")) or designs.may_be("site.grid")}
