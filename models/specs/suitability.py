"""Which sites each model can run."""

from models.specs.ems import EmsSettings
from models.specs.site import Site


def check_suits(site: Site, ems: EmsSettings, *, transient: bool) -> None:
    """Raise ValueError, with the fix, if the EMS's model or the plant cannot run this site."""
    parts = site.parts
    if ems.model == "day_ahead" and (parts.virtual_stores or parts.deferrables or transient):
        raise ValueError(
            "the day-ahead model has no controlled homes, no shiftable load and no transient plant. "
            "Use another ems.model."
        )
    if ems.network != "none":
        _check_network(site, ems)
    if parts.exchange and (transient or ems.model == "frequency"):
        raise ValueError(
            "a connected site has the grid's frequency. Set `site.grid: null`, "
            "or use the steady plant and an ems.model other than frequency."
        )
    if ems.model in ("peak_shaving", "backup", "standby") and not parts.exchange:
        raise ValueError(f"ems.model: {ems.model} is for a connected site. Add site.grid, or use load_following.")
    if ems.model == "firming":
        _check_firming(site, ems)
    if ems.model in ("day_ahead", "firming"):
        _check_daily_stores(site, ems)
    if ems.n_minus_1 and ems.model not in ("basic", "regulation", "frequency"):
        raise ValueError(f"ems.model: {ems.model} cannot hold ems.n_minus_1. Use regulation, or set that to false.")
    if ems.generator_reserve_fraction and ems.model not in ("basic", "regulation", "frequency"):
        raise ValueError(
            f"ems.model: {ems.model} cannot hold ems.generator_reserve_fraction. Use regulation, or set that to 0."
        )


def why_nothing_breaks(ems: EmsSettings) -> str | None:
    """Why equipment cannot be taken out of service under these settings, as a clause. None if it can."""
    if ems.model in ("day_ahead", "firming"):
        return f"ems.model: {ems.model} commits a whole day at a time"
    return None if ems.network == "none" else f"ems.network: {ems.network} has a power flow only for the whole plant"


def why_not_screened(site: Site, ems: EmsSettings, *, transient: bool) -> str | None:
    """Why a design has no screening form, as a clause. None if it has one."""
    if ems.model in ("day_ahead", "firming"):
        return f"the {ems.model} model commits a whole day at a time"
    if ems.network != "none":
        return "the network needs a power flow at every step"
    if transient:
        return "the transient plant needs every second"
    return next((part.why_not_screened for part in site.parts if part.why_not_screened), None)


def _check_network(site: Site, ems: EmsSettings) -> None:
    if site.network is None:
        raise ValueError(f"ems.network: {ems.network} needs the feeders. Add site.network.")
    if ems.model not in ("basic", "regulation", "frequency"):
        raise ValueError(f"ems.model: {ems.model} does not plan voltages. Set ems.network: none, or another model.")
    for part in site.parts:
        if unknown := [bus for bus in part.buses if bus not in site.network.buses]:
            key, known = f"{part.key}.{part.bus_key}", ", ".join(site.network.buses)
            raise ValueError(f"{key} names bus '{unknown[0]}', which no line reaches. Choose from: {known}.")


def _check_daily_stores(site: Site, ems: EmsSettings) -> None:
    for name, store in site.bank.items():
        if store.is_long:
            raise ValueError(
                f"batteries.{name} lasts {store.duration_h:,.0f} hours, but ems.model: {ems.model} plans each day back "
                "to the charge that it began with. Use another ems.model."
            )
        if store.self_discharge_per_day and ems.model == "firming":
            raise ValueError(f"firming cannot plan for self-discharge. Remove batteries.{name}.self_discharge_per_day.")


def _check_firming(site: Site, ems: EmsSettings) -> None:
    parts = site.parts
    if not (parts.exchange and parts.exchange.spec.export_kw):
        raise ValueError("firming commits an export. Add site.grid, with its export_kw.")
    if parts.units or parts.buffers or parts.virtual_stores or parts.deferrables:
        raise ValueError("firming runs wind, solar and batteries only. Remove the generators and the controlled loads.")
    if 60 % ems.step_min:
        raise ValueError(
            f"firming's step ({ems.step_min} minutes) must divide an hour. Change the first of ems.horizon."
        )
