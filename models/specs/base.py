"""What all specs share."""

import math
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

_Kind = TypeVar("_Kind", bound="Spec")


class Spec(BaseModel):
    """Immutable, with unknown keys refused. An attribute's docstring is its entry in the study reference."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, coerce_numbers_to_str=True
    )

    def narrowed(self, kind: type[_Kind], **replaced: Any) -> _Kind:
        """As a spec that this one extends, without the keys that it adds."""
        return kind(**{name: getattr(self, name) for name in kind.model_fields} | replaced)


def as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def _refuse_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("expected a number, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_refuse_flag)]
NonNegative = Annotated[float, Field(ge=0), BeforeValidator(_refuse_flag)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_refuse_flag)]
Fraction = Annotated[float, Field(ge=0, le=1), BeforeValidator(_refuse_flag)]
Efficiency = Annotated[float, Field(gt=0, le=1), BeforeValidator(_refuse_flag)]
Count = Annotated[int, Field(ge=0), BeforeValidator(_refuse_flag)]
PositiveCount = Annotated[int, Field(ge=1), BeforeValidator(_refuse_flag)]


def reactive_kvar(active_kw: float, power_factor: float) -> float:
    return active_kw * math.tan(math.acos(power_factor))
