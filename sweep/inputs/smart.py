"""Smart homes as a study describes them: their tariff, and the records that their estimator learns from."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from models.arrays import Floats
from models.assets.smart_homes.spec import SmartHomes
from models.specs.base import Number, Positive, PositiveCount
from sweep.inputs.files.spec import FileSpec
from sweep.inputs.periods import Dates, Minutes, Rate, at_rates

NIGHT_PRICE = 0.072
"""The night price of the tariff that the homes have by default."""


class HomeRecords(FileSpec):
    """A table of one home's controllable load, which is its `column`, under different caps."""

    column: str = "load"
    """The name of the load's column, with or without its unit."""
    unit: Literal["kW", "W", "kWh", "Wh"] | None = None
    """The load's unit. Needed unless the file states it."""
    temperature_column: str = "temperature"
    """The column of outdoor temperatures, in degC unless the file states another unit."""
    price_column: str = "price"
    """The column of what the home paid, for each kWh unless the file states another unit."""
    cap_column: str = "cap"
    """The column of limits on its controllable load, in kW unless the file states another unit."""
    spikes: Literal["remove", "keep"] = "keep"
    """Whether a lone high value is taken as missing. An appliance's spikes are real."""

    @model_validator(mode="after")
    def _has_a_file(self) -> Self:
        if self.file is None:
            raise ValueError("give the `file`")
        return self


class StudySmartHomes(SmartHomes):
    """Homes whose appliances are scheduled against a tariff, and may be held under a cap (Solanki 3.3)."""

    import_price: Number = 0.129
    """What the homes pay for a kWh outside the periods of `time_of_use`. It steers them, and is no cost of the site."""
    time_of_use: dict[str, Rate] | None = None
    """Periods with other prices, by name. By default, 0.072 from 22:00 to 07:00."""
    holidays: Dates = ()
    """The tariff's holidays, such as `12-25` or `2016-03-25`."""
    records: HomeRecords | None = None
    """What the estimator learns from. By default, a built-in scheduler's synthetic records."""
    cap_min_kw: Positive | None = None
    """The lowest cap that the EMS may set on a home. By default, the lowest in the records."""
    neurons: Annotated[PositiveCount, Field(le=200)] = 11
    """The number of neurons in the estimator's one hidden layer."""

    def prices(self, clock: Minutes) -> Floats:
        night = {"night": Rate(import_price=NIGHT_PRICE, hours=("22:00-07:00",))}
        rates = night if self.time_of_use is None else self.time_of_use
        return at_rates(np.full(len(clock.of_day), self.import_price), rates, "import_price", clock, self.holidays)

    @property
    def training_key(self) -> str:
        """All that bears on the training, so that designs which differ in the rest share one estimator."""
        return self.model_dump_json(exclude={*SmartHomes.model_fields, "cap_min_kw"})
