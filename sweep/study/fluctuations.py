"""A design's fluctuations: as its study states them, as they follow from its plant, or else the defaults."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from models.assets.renewables.spec import plants_of
from models.specs.uncertainty import Uncertainty
from sweep.inputs.plants import WindInput
from sweep.inputs.smoothing import Stds, Turbines, load_stds, solar_stds, wind_stds
from sweep.study import keys
from sweep.study.document import Tree
from sweep.study.labels import counted, percent
from sweep.study.schema import Settings
from sweep.study.series import StudyInputs
from sweep.study.site import StudySite

_FITTING_KW = {"load": (30, 3000), "wind": (0, 300), "solar": (0, 1000)}
"""The least and the greatest peak for which each default table is plausible."""
_DESCRIBED_BY = {"load": "site.load.customers", "wind": "every wind plant's `turbines`", "solar": "site.cloud"}


class Derived(NamedTuple):
    """Fluctuations that follow from a site's description, and what they follow from, in words."""

    stds: Stds
    basis: str
    autocorrelation: float | None = None


def _states(stated: Tree, kind: str, key: str = "fluctuation_std") -> bool:
    return keys.value_at(stated, ("uncertainty", kind, key)) is not None


def _of_the_load(site: StudySite, inputs: StudyInputs) -> Derived | None:
    customers = site.load.customers
    return Derived(load_stds(customers), counted(customers, "customer")) if customers else None


def _of_the_wind(site: StudySite, inputs: StudyInputs) -> Derived | None:
    plants = [one for one in site.plants("wind").values() if isinstance(one, WindInput) and one.capacity_kw != 0]
    if not plants or not all(one.has_turbines or one.turbulence_intensity is not None for one in plants):
        return None
    turbines = [Turbines(one.capacity_kw or 1, one.count, inputs.turbine_std(one)) for one in plants]
    number = counted(round(sum(one.number for one in turbines)), "turbine")
    return Derived(wind_stds(turbines), f"the turbulence, the power curve and {number}")


def _of_the_sun(site: StudySite, inputs: StudyInputs) -> Derived | None:
    if not site.cloud or not (capacity_kw := site.capacity_kw("solar")):
        return None
    land_m2 = sum(one.capacity_kw * one.land_m2_per_kw for _, one in plants_of(site, "solar"))
    stds, correlation = solar_stds(site.cloud, capacity_kw, land_m2)
    return Derived(stds, f"the cloud and a plant {land_m2**0.5:,.0f} m across", correlation)


def derived(settings: Settings, stated: Tree, inputs: StudyInputs) -> dict[str, Derived]:
    """The fluctuations that follow from a design, for each kind whose table the study as `stated` does not give."""
    rules = {"load": _of_the_load, "wind": _of_the_wind, "solar": _of_the_sun}
    found = {kind: rule(settings.site, inputs) for kind, rule in rules.items() if not _states(stated, kind)}
    return {kind: one for kind, one in found.items() if one}


def uncertainty_of(settings: Settings, stated: Tree, inputs: StudyInputs) -> Uncertainty:
    """A design's uncertainty as the model takes it."""
    uncertainty = settings.uncertainty.statistics()
    for kind, one in derived(settings, stated, inputs).items():
        figures: dict[str, object] = {"fluctuation_std": one.stds}
        if one.autocorrelation is not None and not _states(stated, kind, "fluctuation_autocorrelation"):
            figures["fluctuation_autocorrelation"] = one.autocorrelation
        uncertainty = uncertainty.model_copy(update={kind: getattr(uncertainty, kind).model_copy(update=figures)})
    return uncertainty


def derived_notes(settings: Settings, stated: Tree, inputs: StudyInputs) -> Iterator[str]:
    """A sentence on each fluctuation that follows from a design."""
    for kind, one in derived(settings, stated, inputs).items():
        ends = dict.fromkeys((min(one.stds), max(one.stds)))
        sizes = " and ".join(f"{percent(one.stds[minutes])} within {minutes:g} min" for minutes in ends)
        yield f"The {kind} fluctuation follows from {one.basis}: {sizes}."


def unlikely_defaults(settings: Settings, stated: Tree, inputs: StudyInputs) -> dict[str, str]:
    """A warning for each kind that is left at a default table, although it is far from the size that was measured."""
    series, own, found = inputs.series(settings), derived(settings, stated, inputs), {}
    for kind, (least_kw, most_kw) in _FITTING_KW.items():
        names = ["load"] if kind == "load" else settings.site.plants(kind)
        peak_kw = sum(float(np.nanmax(series[name].values)) for name in names)
        if peak_kw and not least_kw <= peak_kw <= most_kw and kind not in own and not _states(stated, kind):
            default = percent(getattr(Uncertainty(), kind).fluctuation_std[5])
            found[kind] = (
                f"The default {kind} fluctuation, {default} within 5 min, was measured at one small site, and is "
                f"likely too {'high' if peak_kw > most_kw else 'low'} for a peak of {peak_kw:,.0f} kW. "
                f"Give {_DESCRIBED_BY[kind]}, or uncertainty.{kind}.fluctuation_std."
            )
    return found
