"""The grid as a study describes it: its tariff, its outages and its operator's instructions."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from models.arrays import Floats
from models.assets.grid.spec import DemandCharge, GridTie, period_profile
from models.specs.base import NonNegative, Number, Spec, as_list
from models.specs.ems import Firming
from sweep.inputs.periods import Dates, Minutes, Period, Rate, at_rates
from sweep.inputs.sources import ChangeSource, PriceSource


class DemandPeriod(Period, DemandCharge):
    """A period with a demand charge of its own."""


class StudyGrid(GridTie):
    """A connection to a larger grid."""

    import_price: Number | None = None
    """The price of each kWh imported, outside the periods of `time_of_use`."""
    export_price: Number = 0
    """The price earned for each kWh exported."""
    import_prices: PriceSource | None = None
    """A series of prices, in place of `import_price`."""
    export_prices: PriceSource | None = None
    """A series of prices, in place of `export_price`."""
    time_of_use: dict[str, Rate] = {}
    """Periods with other prices, by name. Where two overlap, the first holds."""
    demand_periods: dict[str, DemandPeriod] = {}
    """More demand charges, by name, each on the month's highest import within its own hours. They all add up."""
    holidays: Dates = ()
    """The tariff's holidays, such as `12-25` or `2016-03-25`."""
    import_adder_per_kwh: NonNegative = 0
    """Added to every import price, before `bill_multiplier`: a supplier's margin or a network's fee."""
    bill_multiplier: NonNegative = 1
    """The bill over its energy charge, with delivery and taxes. It applies to exports only under net metering."""
    net_metering: bool = False
    """Exports are credited at the import price of their time. `export_kw` is then `import_kw` unless it is given."""
    outages: Annotated[tuple[Period, ...], BeforeValidator(as_list)] = ()
    """Times at which the grid is down. They are known ahead."""

    @model_validator(mode="before")
    @classmethod
    def _net_metering_exports(cls, given: Any) -> Any:
        metered = isinstance(given, dict) and given.get("net_metering") is True and "import_kw" in given
        return {"export_kw": given["import_kw"]} | given if metered else given

    @model_validator(mode="after")
    def _has_one_price_each_way(self) -> Self:
        if self.import_price is not None and self.import_prices:
            raise ValueError("give import_price or import_prices, and set the other to null")
        if self.import_price is None and not self.import_prices and (self.import_kw or self.net_metering):
            raise ValueError("add import_price, or a series as import_prices")
        if self.export_price and self.export_prices:
            raise ValueError("give export_price or export_prices, not both")
        own_rates = any(rate.export_price is not None for rate in self.time_of_use.values())
        if self.net_metering and (self.export_price or self.export_prices or own_rates):
            raise ValueError("net metering pays the import price for exports; remove the export prices")
        return self

    def profiles(self, clock: Minutes, series: Mapping[str, Floats]) -> dict[str, Floats]:
        """The grid's prices in each step, whether it is connected, and when each demand charge applies.

        `series` has the windows of those prices that are series.
        """

        def prices(key: str) -> Floats:
            usual = (
                series[key]
                if key in series
                else np.full(len(clock.of_day) // clock.step_min, getattr(self, key) or 0.0)
            )
            return at_rates(np.repeat(usual, clock.step_min), self.time_of_use, key, clock, self.holidays)

        bought = (self.bill_multiplier * (prices("import_price") + self.import_adder_per_kwh)).round(9)
        sold = bought if self.net_metering else prices("export_price")
        down = sum((outage.covers(clock, self.holidays) for outage in self.outages), np.zeros(len(clock.of_day)))
        found = {"import_price": bought, "export_price": sold, "connected": 1.0 * (clock.by_step(down) == 0)}
        for name, period in self.demand_periods.items():
            found[period_profile(name)] = clock.by_step(period.covers(clock, self.holidays))
        return found


class Event(Period):
    """A change of power that lasts for a period."""

    change_kw: Number
    """The change of power, which is positive for more."""


class Changes(Spec):
    """A list of events, or a mapping with a `series` of changes in kW. Changes that overlap add up."""

    events: tuple[Event, ...] = ()
    """A list of changes, such as `{hours: 07:35-07:40, change_kw: -600}`."""
    series: ChangeSource | None = None
    """A series of changes, with a row for every step, and zero or a blank where nothing changes."""

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, given: Any) -> Any:
        if isinstance(given, dict) and "file" in given:
            return {"series": given}
        return {"events": given} if isinstance(given, list | tuple) else given

    def profile(self, clock: Minutes, series: Floats | None) -> Floats:
        by_minute = np.zeros(len(clock.of_day))
        for event in self.events:
            by_minute[event.covers(clock)] += event.change_kw
        return clock.by_step(by_minute) + (0 if series is None else series)


class StudyFirming(Firming):
    """A day-ahead commitment of the site's export, by the hour (Syed ch. 4)."""

    instructions: Changes = Changes()
    """The changes by which the operator dispatches the site up or down from its level. Each comes without notice."""
    wind_errors: Changes = Changes()
    """The changes by which the wind turns out above its profile, without notice. These are on top of `uncertainty`."""

    @property
    def changes(self) -> dict[str, Changes]:
        """The instructions and wind errors that the study gives, by the name of their profile."""
        given = {"instruction_kw": self.instructions, "wind_error_kw": self.wind_errors}
        return {name: one for name, one in given.items() if one.events or one.series}
