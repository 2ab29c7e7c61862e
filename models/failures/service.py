"""What is left of a site when some of its suppliers are out. `out` always has a row for each of `Parts.suppliers`."""

from dataclasses import replace

import numpy as np

from models.arrays import Flags, Ints
from models.case import Case
from models.plant.equipment import Equipment
from models.records import Availability, Day, Forecast, Seconds, State
from models.specs.site import Site


def holders(site: Site) -> Flags:
    """Which suppliers can hold the grid up: units, the exchange and some stores, but never wind or solar.

    A store can if it is grid-forming. If none is, all can, unless the site says that a generator must always run.
    One that holds no reserve never can.
    """
    parts = site.parts
    any_will_do = not site.min_generators_on and not site.inverter_inertia_kws
    stores = [store.spec.grid_forming or (any_will_do and store.spec.holds_reserve) for store in parts.stores]
    return np.array([True] * len(parts.units) + stores + [False] * len(parts.sources) + [True] * bool(parts.exchange))


class Service:
    """Takes suppliers that are out away from a case's equipment, its true power and its forecasts."""

    def __init__(self, case: Case) -> None:
        parts = case.site.parts
        units, stores, sources = np.cumsum([len(parts.units), len(parts.stores), len(parts.sources)]).tolist()
        self.units, self.stores, self.sources = slice(units), slice(units, stores), slice(stores, sources)
        self.exchange = slice(sources, len(parts.suppliers))
        self._whole, self.holders, self._fewest_on = Equipment.of(case), holders(case.site), case.site.min_generators_on

    def is_dark(self, out: Flags) -> Flags:
        """Whether all that could hold the grid is out. `out` may have a column for each step."""
        return np.asarray(out[self.holders].all(axis=0) & self.holders.any())

    def is_held(self, on: Flags, out: Flags, connected: bool) -> bool:
        """Whether anything holds the grid now. `connected` is false in a planned outage of the grid."""
        able = self.holders & ~out
        return bool(on.any() or able[self.stores].any() or (connected and able[self.exchange].any()))

    def equipment(self, out: Flags) -> Equipment:
        """The plant, with no power in the stores that are out. A unit that is out is merely off."""
        plant, kept = self._whole, np.append(np.ones(self.stores.start), ~out[self.stores])
        return plant._replace(
            min_kw=kept * plant.min_kw, max_kw=kept * plant.max_kw, droop_gain_kw=kept * plant.droop_gain_kw
        )

    def seconds(self, real: Seconds, out: Flags) -> Seconds:
        means, kept, tied = real.means, ~out[self.sources], float(not out[self.exchange].any())
        limits = {"import_kw": tied * means.import_kw, "export_kw": tied * means.export_kw}
        means = means._replace(source_kw=kept * means.source_kw, **limits)  # type: ignore[arg-type]
        return Seconds(real.load_kw, kept[:, None] * real.source_kw, means)

    def take_from(self, day: Day, steps: slice, out: Flags) -> None:
        """Do to some steps of a day, in place, what `seconds` does to one."""
        day.source_kw[steps, out[self.sources]] = day.source_mean_kw[steps, out[self.sources]] = 0
        if out[self.exchange].any():
            day.means[steps, 1:3] = 0

    def availability(self, out: Flags, state: State, begin_min: Ints) -> Availability:
        """What a plan may count on. `out` has a column for each of its steps, which begin at `begin_min`.

        A unit must run while all else that could hold the grid is out, but no more units must run than can.
        """
        out = out | self.is_dark(out)
        others = self.holders[self.stores.start :]
        unheld = out[self.stores.start :][others].all(axis=0) & others.any()
        able = ~out[self.units] & (state.unit_on[:, None] | (begin_min >= state.unit_locked_min[:, None]))
        fewest_on = np.minimum(np.maximum(unheld, self._fewest_on), able.sum(axis=0))
        return Availability(out[self.units].copy(), out[self.stores].copy(), fewest_on)

    def forecast(self, forecast: Forecast, out: Flags, state: State, begin_min: Ints) -> Forecast:
        """The forecast, with nothing from what is out in each of its steps, nor from anything while it is dark."""
        kept = ~(out | self.is_dark(out))
        if terms := forecast.terms:
            (tied,) = kept[self.exchange]
            terms = replace(terms, import_kw=tied * terms.import_kw, export_kw=tied * terms.export_kw)
        availability = self.availability(out, state, begin_min)
        return replace(forecast, source_kw=kept[self.sources] * forecast.source_kw, terms=terms, available=availability)
