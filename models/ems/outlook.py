"""The forecast and the reserve needs, sketched for the fast solver's proposals."""

import numpy as np

from models.ems.bus import Bus
from models.ems.frequency import ramp_per_inertia
from models.ems.products import REGULATION
from models.ems.reserves import by_planes_kw
from models.records import Forecast, Terms
from models.solve.problem import Fleet, Offers, Outlook
from models.specs.site import Site

_PIECES = 4
"""Of a quadratic fuel curve."""
_USED_SHARES = np.array([1, 0.75, 0.5, 0.25, 0])[:, None]


class Sketcher:
    """Makes the sketch of each step's forecast. What no forecast changes is worked out once."""

    def __init__(self, bus: Bus, site: Site, fleet: Fleet) -> None:
        self._bus, self._site, self._offers = bus, site, _units_offers(fleet, len(bus.steps))
        wind_weight, solar_weight = sum(
            (np.square(product.margins[1:]) for product in bus.products), np.full((2, len(bus.steps)), 1e-12)
        )
        # The least variance for a given total has each source's power in inverse proportion to its weight.
        self._solar_weight, self._both_weights = solar_weight, wind_weight + solar_weight
        held = bus.timeline.held_min / bus.timeline.minutes
        self._unheld = [1 - product.lasts * held for product in bus.products]

    def _with_the_tie(self, tie: Terms) -> Offers:
        width_kw, cost_per_kwh = self._offers.width_kw.copy(), self._offers.cost_per_kwh.copy()
        width_kw[:, -2], width_kw[:, -1] = tie.export_kw, tie.import_kw
        cost_per_kwh[:, -2], cost_per_kwh[:, -1] = tie.planned_export_price, tie.import_price
        return Offers(self._offers.unit_bit, width_kw, cost_per_kwh, np.argsort(cost_per_kwh, axis=1, kind="stable"))

    def sketch(self, forecast: Forecast) -> Outlook:
        """Tabulate the reserves at a few levels of curtailment, taken first from the source that needs most."""
        bus, site, used_kw = self._bus, self._site, _USED_SHARES * (forecast.wind_kw + forecast.solar_kw)
        wind_kw = np.maximum(used_kw * self._solar_weight / self._both_weights, used_kw - forecast.solar_kw)
        power_kw = np.empty((len(used_kw), 3, len(bus.steps)))
        power_kw[:, 0], power_kw[:, 1] = forecast.load_kw, np.minimum(wind_kw, forecast.wind_kw)
        power_kw[:, 2] = used_kw - power_kw[:, 1]
        reserve_kw, use_kw, droop_kw, brief_kw, hertz_kw, ramp_kw = np.zeros((6, *used_kw.shape))
        for product, unheld in zip(bus.products, self._unheld, strict=True):
            if product.shrinks_with_curtailment:
                need_kw = by_planes_kw(product, power_kw)
            else:
                need_kw = product.need_kw(np.array([forecast.load_kw, forecast.wind_kw, forecast.solar_kw]))
            if product.name == REGULATION and (steps := bus.hertz_steps):
                relief_kw = site.frequency.load_relief * forecast.load_kw[:steps]
                hertz_kw[:, :steps] = need_kw[:, :steps] = np.maximum(need_kw[:, :steps] - relief_kw, 0)
            reserve_kw += need_kw
            brief_kw += unheld * need_kw
            use_kw += product.expected_use * need_kw
            if product.droop_steps:
                droop_kw[:, : product.droop_steps] += need_kw[..., : product.droop_steps]
        if forecast.tie and site.grid and site.grid.holds_reserve:
            droop_kw *= ~forecast.tie.connected
        if bus.ramp:
            ramp_kw += by_planes_kw(bus.ramp, power_kw) - ramp_per_inertia(site) * site.inverter_inertia_kws
        return Outlook(
            forecast.load_kw.copy(),
            self._with_the_tie(forecast.tie) if forecast.tie else self._offers,
            used_kw.T.copy(),
            reserve_kw.T.copy(),
            use_kw.T.copy(),
            droop_kw.T.copy(),
            np.maximum(1 - brief_kw[0] / np.maximum(reserve_kw[0], 1e-9), 1e-3),
            hertz_kw.T.copy(),
            ramp_kw.T.copy(),
            site.frequency.limit if bus.hertz_steps else 0.0,
            np.zeros(len(bus.steps)),
            site.grid is None or site.grid.holds_reserve,
            float(site.shed_cost_per_kwh),
            float(bus.shortfall_cost_per_kwh),
            float(site.curtailment_cost_per_kwh),
        )


def _units_offers(fleet: Fleet, steps: int) -> Offers:
    """The generators' offers, with the tie's two left empty."""
    pieces = np.where(fleet.quadratic_per_kw2h > 0, _PIECES, 1)
    unit = np.repeat(np.arange(len(pieces)), pieces)
    middle = np.array([(k + 0.5) / count for count in pieces for k in range(count)])
    range_kw = (fleet.max_kw - fleet.min_kw)[unit]
    width_kw, cost_per_kwh = np.zeros((2, steps, len(unit) + 2))
    width_kw[:, :-2] = range_kw / pieces[unit]
    cost_per_kwh[:, :-2] = fleet.cost_per_kwh[unit] + fleet.quadratic_per_kw2h[unit] * range_kw * (2 * middle - 1)
    return Offers(np.append(1 << unit, [0, 0]), width_kw, cost_per_kwh, np.argsort(cost_per_kwh, axis=1, kind="stable"))
