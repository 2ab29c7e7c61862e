"""How wrong forecasts are, and how much power moves from second to second."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from models.specs.base import Fraction, Number, Positive, Spec

SOURCES = ("load", "wind", "solar", "hydro")
MOST_AUTOCORRELATION = 0.9999
NORMAL_KURTOSIS, MOST_KURTOSIS = 3, 100


def _number_as_table(value: Any) -> Any:
    """One entry at the first minute stands for every later time too."""
    return value if isinstance(value, dict) else {1: value}


Table = Annotated[dict[Positive, Fraction], Field(min_length=1), BeforeValidator(_number_as_table)]
Autocorrelation = Annotated[Number, Field(ge=0, le=MOST_AUTOCORRELATION)]


class SourceUncertainty(Spec):
    """Standard deviations as shares of the mean power. Tables are interpolated, and flat past their end."""

    forecast_error_std: Table
    """A number, or a table by lead time in minutes that starts from no error now."""
    fluctuation_std: Table
    """The spread of 1-s values about a step's mean: a number, or a table by step length in minutes."""
    fluctuation_autocorrelation: Autocorrelation
    """Correlation of a fluctuation with the one a second later."""
    forecast_error_memory_min: Positive = 180
    """Time over which the correlation between forecast errors falls to 1/e."""
    fluctuation_kurtosis: Annotated[Number, Field(ge=NORMAL_KURTOSIS, le=MOST_KURTOSIS)] = NORMAL_KURTOSIS
    """How heavy the fluctuations' tails are. Above a normal law's 3, some steps are calm and others wild."""

    def times(self, factor: float) -> Self:
        """Copy it with every standard deviation multiplied."""
        tables = {"forecast_error_std": self.forecast_error_std, "fluctuation_std": self.fluctuation_std}
        scaled = {name: {minutes: factor * std for minutes, std in one.items()} for name, one in tables.items()}
        return self.model_copy(update=scaled)


class Uncertainty(Spec):
    """The defaults are Córdova's Tables 3.1 and 3.2, with the autocorrelation that Table 4.1 implies."""

    load: SourceUncertainty = SourceUncertainty(
        forecast_error_std={60: 0.1162, 1440: 0.1578},
        fluctuation_std={5: 0.0368, 15: 0.0627, 30: 0.0893, 60: 0.1263},
        fluctuation_autocorrelation=0.98,
    )
    """Uncertainty of the load."""
    wind: SourceUncertainty = SourceUncertainty(
        forecast_error_std={60: 0.1470, 1440: 0.3092},
        fluctuation_std={5: 0.3543, 15: 0.3990, 30: 0.4235, 60: 0.4458},
        fluctuation_autocorrelation=0.97,
    )
    """Uncertainty of wind power."""
    solar: SourceUncertainty = SourceUncertainty(
        forecast_error_std={60: 0.1020, 1440: 0.1402},
        fluctuation_std={5: 0.1669, 15: 0.2454, 30: 0.2791, 60: 0.3321},
        fluctuation_autocorrelation=0.97,
    )
    """Uncertainty of solar power."""
    hydro: SourceUncertainty = SourceUncertainty(
        forecast_error_std={1: 0}, fluctuation_std={1: 0}, fluctuation_autocorrelation=0.99
    )
    """Uncertainty of run-of-river power. By default it is steady, and known ahead."""

    @model_validator(mode="before")
    @classmethod
    def _keep_defaults_not_given(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {
            name: cls.model_fields[name].default.model_dump() | value
            if name in SOURCES and isinstance(value, dict)
            else value
            for name, value in given.items()
        }

    @property
    def sources(self) -> tuple[SourceUncertainty, ...]:
        """The uncertainty of each kind of power, in the order of `SOURCES`."""
        return self.load, self.wind, self.solar, self.hydro
