"""Lists of days and seeds, as a study writes them."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from models.specs.base import Count, as_list
from sweep.inputs.days import Day


def _expand_day_ranges(given: Any) -> Any:
    days = []
    for entry in as_list(given):
        if not isinstance(entry, dict):
            days.append(entry)
            continue
        step = entry.get("step", 1)
        if set(entry) - {"step"} != {"from", "to"} or not isinstance(step, int) or step < 1:
            raise ValueError("a range of days is {from: 01-01, to: 12-31, step: 7}; the step may be left out")
        days += map(str, Day.parse(str(entry["from"])).until(Day.parse(str(entry["to"])), step))
    return days


def no_repeats(values: tuple[Any, ...]) -> tuple[Any, ...]:
    seen = set()
    for value in values:
        if value in seen:
            raise ValueError(f"{value} is listed twice; keep one")
        seen.add(value)
    return values


DayName = Annotated[str, BeforeValidator(lambda given: str(Day.parse(str(given))))]
Days = Annotated[
    tuple[DayName, ...], Field(min_length=1), BeforeValidator(_expand_day_ranges), AfterValidator(no_repeats)
]
Seeds = Annotated[
    tuple[Annotated[Count, Field(lt=2**63)], ...],
    Field(min_length=1),
    BeforeValidator(as_list),
    AfterValidator(no_repeats),
]
