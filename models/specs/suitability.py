"""Which sites each model can run."""

from models.specs.ems import EmsSettings
from models.specs.site import Site


def check_suits(site: Site, ems: EmsSettings, *, transient: bool) -> None:
    """Raises ValueError, with the fix."""
    if ems.model == "day_ahead" and (site.tcl.homes or transient):
        raise ValueError("the day-ahead model has no controlled homes and no transient plant. Use another ems.model.")
    if site.grid and (transient or ems.model == "frequency"):
        raise ValueError(
            "a connected site has the grid's frequency. Set `site.grid: null`, "
            "or use the steady plant and an ems.model other than frequency."
        )
    if ems.model in ("peak_shaving", "backup", "standby") and not site.grid:
        raise ValueError(f"ems.model: {ems.model} is for a connected site. Add site.grid, or use load_following.")
    if ems.model == "firming":
        _check_firming(site, ems)


def _check_firming(site: Site, ems: EmsSettings) -> None:
    if not (site.grid and site.grid.export_kw):
        raise ValueError("firming commits an export. Add site.grid, with its export_kw.")
    if site.fleet or site.ets.installed or site.tcl.homes:
        raise ValueError("firming runs wind, solar and batteries only. Remove the generators and the controlled loads.")
    if 60 % ems.step_min:
        raise ValueError(
            f"firming's step ({ems.step_min} minutes) must divide an hour. Change the first of ems.horizon."
        )
