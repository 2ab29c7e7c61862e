"""The controlled homes' result columns, labels and purchases."""

from models.assets.asset import Asset, Column, Designs, Drawn
from models.assets.prices import Purchase, by_the_home
from models.assets.thermostats.part import ThermostatsPart
from models.assets.thermostats.spec import PriceKeys, SiteKeys

_TRACKING = (
    Column("tcl_tracking_error_kw", "heat pumps' tracking error", kind="worst", shown_at_zero=True),
    Column("tcl_outside_deadband_degc", "heat pumps outside their deadband", kind="worst", shown_at_zero=True),
)


class Thermostats(Asset):
    site_keys, price_keys = SiteKeys, PriceKeys
    sizes = {"tcl": "homes"}
    columns = (
        Column("tcl_kwh", "heat pumps' energy saved", "reserve_shortfall_kwh", in_demand=1, signed=True),
        *_TRACKING,
    )
    words = {"tcl": "heat pump", "cop": "coefficient of performance"}
    drawn = (Drawn("tcl_kw", "less_load"),)

    def parts(self, site: SiteKeys) -> list[ThermostatsPart]:
        return [ThermostatsPart(site.tcl)] if site.tcl.homes else []

    def needs_temperature(self, site: SiteKeys) -> str | None:
        return "controlled homes need" if site.tcl.homes else None

    def needs_sunshine(self, site: SiteKeys) -> bool:
        return bool(site.tcl.homes)

    def lacks(self, site: SiteKeys, column: str) -> str | None:
        if any(one.name == column for one in _TRACKING) and not (site.tcl.homes and site.tcl.track_homes):
            return f"only tracked homes give {column}. Set site.tcl.homes, and site.tcl.track_homes: true."
        return None

    def purchases(self, site: SiteKeys, standing: SiteKeys, prices: PriceKeys) -> list[Purchase]:
        return [by_the_home("tcl", site.tcl.homes, standing.tcl.homes, "controlled", prices.tcl)]

    def inputs_used(self, designs: Designs) -> dict[str, bool]:
        in_hertz = designs.may_be("simulation.plant", "transient") or designs.may_be("ems.model", "frequency")
        used = dict.fromkeys(("site.temperature.", "ems.horizon_end"), designs.has("tcl"))
        used["site.tcl.lockout_s"] = bool(designs.value("site.tcl.lockout_s"))
        return used | dict.fromkeys(("site.tcl.delay_s", "site.tcl.filter_s"), in_hertz)
