"""The forecast and the reserve needs, sketched for the fast solver's proposals."""

import numpy as np

from models.ems.bus import Bus
from models.ems.frequency import ramp_per_inertia
from models.ems.products import REGULATION
from models.ems.reserves import by_planes_kw
from models.records import Forecast
from models.solve.problem import Outlook
from models.specs.site import Site

_USED_SHARES = np.array([1, 0.75, 0.5, 0.25, 0])[:, None]


def sketch(bus: Bus, site: Site, forecast: Forecast) -> Outlook:
    """Tabulate the reserves at a few levels of curtailment, taken first from the source that needs most."""
    uncurtailed_kw = np.array([forecast.load_kw, forecast.wind_kw, forecast.solar_kw])
    used_kw = _USED_SHARES * (forecast.wind_kw + forecast.solar_kw)
    wind_weight, solar_weight = sum(
        (np.square(product.margins[1:]) for product in bus.products), np.full((2, len(bus.steps)), 1e-12)
    )
    # The least variance for a given total has each source's power in inverse proportion to its weight.
    wind_kw = np.clip(
        used_kw * solar_weight / (wind_weight + solar_weight), used_kw - forecast.solar_kw, forecast.wind_kw
    )
    power_kw = np.stack([np.broadcast_to(forecast.load_kw, used_kw.shape), wind_kw, used_kw - wind_kw], axis=1)
    reserve_kw, use_kw, droop_kw, brief_kw, hertz_kw, ramp_kw = np.zeros((6, *used_kw.shape))
    for product in bus.products:
        need_kw = (
            by_planes_kw(product, power_kw) if product.shrinks_with_curtailment else product.need_kw(uncurtailed_kw)
        )
        if product.name == REGULATION and (steps := bus.hertz_steps):
            relief_kw = site.frequency.load_relief * forecast.load_kw[:steps]
            hertz_kw[:, :steps] = need_kw[:, :steps] = np.maximum(need_kw[:, :steps] - relief_kw, 0)
        reserve_kw += need_kw
        brief_kw += (1 - product.lasts) * need_kw
        use_kw += product.expected_use * need_kw
        droop_kw[:, : product.droop_steps] += need_kw[..., : product.droop_steps]
    if bus.ramp:
        ramp_kw += by_planes_kw(bus.ramp, power_kw) - ramp_per_inertia(site) * site.inverter_inertia_kws
    return Outlook(
        forecast.load_kw.copy(),
        used_kw.T.copy(),
        reserve_kw.T.copy(),
        use_kw.T.copy(),
        droop_kw.T.copy(),
        brief_kw[0],
        hertz_kw.T.copy(),
        ramp_kw.T.copy(),
        site.frequency.limit if bus.hertz_steps else 0.0,
        float(site.shed_cost_per_kwh),
        float(bus.shortfall_cost_per_kwh),
        float(site.curtailment_cost_per_kwh),
    )
