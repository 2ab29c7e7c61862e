"""What is valid in a study, but unlikely to be meant."""

import logging

import numpy as np

from sweep.inputs.series import SECONDS_A_DAY, Series
from sweep.study.site import StudySite
from sweep.study.study import Study

log = logging.getLogger(__name__)

_OUT_OF_SCALE = 50
_FAR_FROM_NOON_H = 3


def announce(study: Study) -> list[str]:
    """Log, and return, all that was assumed in reading the base point's series and all that looks wrong."""
    notes = [f"{name}: {note}" for name, series in study.series(study.settings).items() for note in series.notes]
    notes += [str(fit)] if (fit := study.estimator_fit(study.settings)) else []
    notes += warnings(study)
    for note in notes:
        log.warning("Note: %s", note)
    return notes


def warnings(study: Study) -> list[str]:
    settings, swept = study.settings, study.swept_keys
    site, series = settings.site, study.series(settings)
    found = [] if settings.ems.model == "firming" else _about_size(site, float(np.nanmax(series["load"].values)))
    found += [
        f"The {name} has long gaps on {one.gap_days_text()}."
        for name, one in series.items()
        if np.isnan(one.values).any()
    ]
    offset_s = study.utc_offset_s(settings)
    if "solar" in series:
        found += _about_the_sun(series["solar"], offset_s)
    in_utc = [name for name, one in series.items() if one.clock.zoned and not any(one.clock.ahead_s)]
    local = [
        name for name, one in series.items() if not one.clock.zoned and np.nanmax(one.values) > np.nanmin(one.values)
    ]
    if in_utc and local and not site.timezone:
        found.append(
            f"The {in_utc[0]} is in UTC, and the {local[0]} states no zone. "
            "Unless that is in UTC too, set site.timezone."
        )
    for name, plant in (("wind", site.wind), ("solar", site.solar)):
        if plant and f"site.{name}.capacity_kw" in swept and not study.scales_with_capacity(plant):
            found.append(
                f"site.{name}.capacity_kw is swept, but its profile will not scale with it. Set its `system_kw`."
            )
    if site.grid and site.grid.import_kw and site.grid.export_kw:
        first = study.profiles(settings, study.days(settings)[0])
        if (first.export_price > first.import_price).any():
            found.append("At times the export price is above the import price. It is earned, but plans take the lower.")
    if settings.ems.firming.changes and settings.ems.model != "firming" and "ems.model" not in swept:
        found.append("ems.firming has instructions or wind errors, which only ems.model: firming meets.")
    if settings.ems.model == "basic" and "ems.epsilon_regulation" in swept and "ems.model" not in swept:
        found.append("ems.epsilon_regulation is swept, but the basic EMS holds no regulation reserve.")
    if (
        settings.ems.model != "frequency"
        and "ems.model" not in swept
        and (settings.ems.epsilon_ramp or "ems.epsilon_ramp" in swept)
    ):
        found.append("ems.epsilon_ramp is set, but only the frequency EMS holds a ramp reserve.")
    if settings.ems.model == "frequency" and settings.simulation.plant == "steady" and "simulation.plant" not in swept:
        found.append(
            "The frequency EMS counts on overload and load damping, which only simulation.plant: transient has."
        )
    return found


def _about_size(site: StudySite, peak_kw: float) -> list[str]:
    firm_kw = sum(sorted((unit.max_kw for unit in site.fleet.values()), reverse=True)[: site.most_generators_on])
    firm_kw += sum(battery.power_kw for battery in site.bank.values()) + (site.grid.import_kw if site.grid else 0)
    compared = f"The load peaks at {peak_kw:,.4g} kW" if peak_kw < 1000 else f"The load peaks at {peak_kw:,.0f} kW"
    plant = f"the {firm_kw:,.0f} kW of generators and batteries" + " and the tie" * bool(site.grid)
    if firm_kw and peak_kw > _OUT_OF_SCALE * firm_kw:
        return [f"{compared}, {peak_kw / firm_kw:,.0f} times {plant}. Is its `unit` right?"]
    if peak_kw < firm_kw / _OUT_OF_SCALE:
        return [f"{compared}, a sliver of {plant}. Is its `unit` right?"]
    return [f"{compared}, above {plant}."] if peak_kw > firm_kw else []


def _about_the_sun(solar: Series, utc_offset_s: int | None) -> list[str]:
    if solar.span_s < SECONDS_A_DAY or solar.step_s > 3 * 3600 or not np.nanmax(solar.values):
        return []
    ahead_s = utc_offset_s if solar.clock.zoned and utc_offset_s is not None else solar.clock.ahead_s[0]
    stride = max(600 // solar.step_s, 1)
    power_kw = np.nan_to_num(solar.values[::stride])
    hour = ((solar.start_s or 0) + ahead_s + solar.step_s * (stride * np.arange(len(power_kw)) + 0.5)) / 3600 % 24
    middle_h = np.angle((power_kw * np.exp(2j * np.pi * hour / 24)).sum()) / (2 * np.pi) * 24 % 24
    midnight = np.abs(hour - 12) >= 10.5
    fix = "Check the column, and set site.timezone if the file is in UTC."
    if midnight.any() and power_kw[midnight].mean() > 0.1 * power_kw.mean():
        return [f"Solar output is {power_kw[midnight].mean():,.3g} kW around midnight. {fix}"]
    return (
        [f"Solar output centres on {middle_h:.0f}:00, not on noon. {fix}"]
        if abs(middle_h - 12.5) > _FAR_FROM_NOON_H
        else []
    )
