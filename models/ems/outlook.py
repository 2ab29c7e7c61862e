"""The forecast and the reserve needs, sketched for the fast solver's proposals."""

from functools import reduce

import numpy as np

from models.arrays import Floats
from models.ems.bus import Bus
from models.ems.frequency import ramp_per_inertia
from models.ems.products import REGULATION
from models.ems.reserves import by_planes_kw
from models.records import Forecast, Terms
from models.solve.problem import Fleet, Offers, Outlook
from models.specs.site import Site

_PIECES = 4
"""The number of straight pieces that stand for a quadratic fuel curve."""
_USED_SHARES = np.array([1, 0.75, 0.5, 0.25, 0])[:, None]


class Sketcher:
    """Makes the sketch of each step's forecast. What no forecast changes is worked out once."""

    def __init__(self, bus: Bus, site: Site, fleet: Fleet) -> None:
        self._bus, self._site, self._offers = bus, site, _units_offers(fleet, len(bus.steps))
        self._grid, self._inverter_inertia_kws = site.exchange, site.inverter_inertia_kws
        self._min_kw = fleet.min_kw
        least = np.full((len(bus.parts.sources), len(bus.steps)), 1e-12)
        weights = sum((np.square(product.margins[1:]) for product in bus.products), least)
        # The least variance for a given total has each source's power in inverse proportion to its weight.
        later = [reduce(lambda a, b: a * b / (a + b), weights[k:]) for k in range(1, len(weights))]
        self._splits = [(rest, own + rest) for own, rest in zip(weights, later, strict=False)]
        """For each source but the last: the weight of those after it together, and that with its own added."""
        held = bus.timeline.held_min / bus.timeline.minutes
        self._unheld = [1 - product.lasts * held for product in bus.products]

    def _with_the_tie(self, tie: Terms) -> Offers:
        width_kw, cost_per_kwh = self._offers.width_kw.copy(), self._offers.cost_per_kwh.copy()
        width_kw[:, -2], width_kw[:, -1] = tie.export_kw, tie.import_kw
        cost_per_kwh[:, -2], cost_per_kwh[:, -1] = tie.planned_export_price, tie.import_price
        return Offers(self._offers.unit_bit, width_kw, cost_per_kwh, np.argsort(cost_per_kwh, axis=1, kind="stable"))

    def _offers_for(self, forecast: Forecast) -> Offers:
        """All offers. Under demand charges only the free import has the usual price, as a piece of its own.

        The rest bears each charge too, spread over the hours in which the load would pass what is free.
        """
        offers = self._with_the_tie(forecast.terms) if forecast.terms else self._offers
        if forecast.free_import_kw is None or (tie := self._bus.parts.exchange) is None:
            return offers
        doubt_kw, hours = forecast.own[tie.key], self._bus.timeline.hours
        free_kw = forecast.free_import_kw.min(axis=0) + doubt_kw
        above_h = np.maximum((forecast.demand_kw - forecast.available_kw > free_kw) @ hours, 1)
        more_per_kwh = (np.array(list(tie.spec.demand_prices.values())) / above_h) @ np.isfinite(free_kw)
        width_kw = np.column_stack((np.minimum(free_kw.min(axis=0), offers.width_kw[:, -1]), offers.width_kw))
        per_kwh = np.column_stack((offers.cost_per_kwh[:, -1], offers.cost_per_kwh))
        per_kwh[:, -1] += more_per_kwh
        return Offers(np.append(0, offers.unit_bit), width_kw, per_kwh, np.argsort(per_kwh, axis=1, kind="stable"))

    def _least_uncertain_kw(self, forecast: Forecast, used_kw: Floats) -> Floats:
        """Divide each level of `used_kw` among the sources. The answer has the load and them, by level and step."""
        power_kw, left_kw = np.empty((len(used_kw), 1 + len(forecast.source_kw), used_kw.shape[1])), used_kw
        for k, (rest, both) in enumerate(self._splits):
            wanted_kw = np.maximum(left_kw * rest / both, left_kw - forecast.source_kw[k + 1 :].sum(axis=0))
            power_kw[:, 1 + k] = np.minimum(wanted_kw, forecast.source_kw[k])
            left_kw = left_kw - power_kw[:, 1 + k]
        power_kw[:, 0], power_kw[:, -1] = forecast.load_kw, left_kw
        return power_kw

    def sketch(self, forecast: Forecast) -> Outlook:
        """Tabulate the reserves at a few levels of curtailment, taken first from the source that needs most."""
        bus, site, used_kw = self._bus, self._site, _USED_SHARES * forecast.available_kw
        power_kw = self._least_uncertain_kw(forecast, used_kw)
        reserve_kw, use_kw, droop_kw, brief_kw, hertz_kw, ramp_kw = np.zeros((6, *used_kw.shape))
        for product, unheld in zip(bus.products, self._unheld, strict=True):
            if product.shrinks_with_curtailment:
                need_kw = by_planes_kw(product, power_kw)
            else:
                need_kw = product.need_kw(forecast.power_kw)
            if product.name == REGULATION and (steps := bus.hertz_steps):
                relief_kw = site.frequency.load_relief * forecast.load_kw[:steps]
                hertz_kw[:, :steps] = need_kw[:, :steps] = np.maximum(need_kw[:, :steps] - relief_kw, 0)
            reserve_kw += need_kw
            brief_kw += unheld * need_kw
            use_kw += product.expected_use * need_kw
            if product.droop_steps:
                droop_kw[:, : product.droop_steps] += need_kw[..., : product.droop_steps]
        if forecast.terms and self._grid and self._grid.holds_reserve:
            droop_kw *= ~forecast.terms.connected
        if bus.ramp:
            ramp_kw += by_planes_kw(bus.ramp, power_kw) - ramp_per_inertia(site) * self._inverter_inertia_kws
        outlook = Outlook(
            forecast.load_kw.copy(),
            self._offers_for(forecast),
            used_kw.T.copy(),
            reserve_kw.T.copy(),
            use_kw.T.copy(),
            droop_kw.T.copy(),
            np.maximum(1 - brief_kw[0] / np.maximum(reserve_kw[0], 1e-9), 1e-3),
            hertz_kw.T.copy(),
            ramp_kw.T.copy(),
            site.frequency.limit if bus.hertz_steps else 0.0,
            np.zeros(len(bus.steps)),
            self._grid is None or self._grid.holds_reserve,
            float(site.shed_cost_per_kwh),
            float(bus.shortfall_cost_per_kwh),
            float(site.curtailment_cost_per_kwh),
        )
        return self._with_credits(outlook, forecast) if bus.credits_per_kwh else outlook

    def _with_credits(self, outlook: Outlook, forecast: Forecast) -> Outlook:
        """Take what the units' by-products are worth off their costs."""
        per_kwh, offers = np.sum([one(forecast) for one in self._bus.credits_per_kwh], axis=0), outlook.offers
        of_piece = offers.unit_bit == 1 << np.arange(per_kwh.shape[1])[:, None]
        cost_per_kwh = offers.cost_per_kwh - per_kwh @ of_piece
        offers = offers._replace(cost_per_kwh=cost_per_kwh, merit_order=np.argsort(cost_per_kwh, axis=1, kind="stable"))
        return outlook._replace(offers=offers, credit_per_h=per_kwh * self._min_kw)


def _units_offers(fleet: Fleet, steps: int) -> Offers:
    """The units' offers, with the grid's two left empty."""
    pieces = np.where(fleet.quadratic_per_kw2h > 0, _PIECES, 1)
    unit = np.repeat(np.arange(len(pieces)), pieces)
    middle = np.array([(k + 0.5) / count for count in pieces for k in range(count)])
    range_kw = (fleet.max_kw - fleet.min_kw)[unit]
    width_kw, cost_per_kwh = np.zeros((2, steps, len(unit) + 2))
    width_kw[:, :-2] = range_kw / pieces[unit]
    cost_per_kwh[:, :-2] = fleet.cost_per_kwh[unit] + fleet.quadratic_per_kw2h[unit] * range_kw * (2 * middle - 1)
    return Offers(np.append(1 << unit, [0, 0]), width_kw, cost_per_kwh, np.argsort(cost_per_kwh, axis=1, kind="stable"))
