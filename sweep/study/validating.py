"""Setting dotted keys in a study's plain data, and validating that data against the schema."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from models.specs.site import NAMED_GROUPS
from sweep.errors import InputError, near_miss
from sweep.study import keys
from sweep.study.bases import on_its_base
from sweep.study.document import Tree
from sweep.study.fuel import following_the_rating
from sweep.study.messages import findings
from sweep.study.places import Places
from sweep.study.schema import Analyses, StudyFile
from sweep.study.space import Point

_Section = TypeVar("_Section", bound=BaseModel)
_MOST_FAULTS_SHOWN = 10


def overridden(data: Tree, values: Mapping[str, Any], places: Places) -> Tree:
    """A copy of a study's data with these dotted keys set. Raises `InputError` for a key that it cannot have."""
    for key, value in (*_with_the_ratings(data, values), *values.items()):
        _check_key(key, data, places, varied=False)
        try:
            data = keys.with_value(data, keys.split(key), value)
        except ValueError as error:
            raise places.fault(key, str(error), varied=True) from None
    return data


def _with_the_ratings(data: Tree, values: Mapping[str, Any]) -> Iterator[tuple[str, float]]:
    """The further keys that change with a generator's rating, for each rating among these values."""
    for key, max_kw in values.items():
        if key.startswith("site.generators.") and key.endswith(".max_kw"):
            prefix = key.removesuffix("max_kw")
            unit = keys.value_at(on_its_base(data.get("site")), keys.split(key)[1:-1])
            also_set = [other.removeprefix(prefix) for other in values if other.startswith(prefix)]
            yield from ((prefix + name, one) for name, one in following_the_rating(unit, max_kw, also_set).items())


def validated(section: type[_Section], data: Tree, point: Point, places: Places) -> _Section:
    """A study's data, on its base site, as the schema's objects. `point` is the design that an error should name."""
    data = {key: on_its_base(value) if key == "site" else value for key, value in data.items() if value is not None}
    try:
        return section.model_validate(data)
    except ValidationError as error:
        faults = [f"{places.of_value(path, point)}: {'.'.join(path)}: {text}" for path, text in findings(error)]
    if len(faults) > _MOST_FAULTS_SHOWN:
        faults[_MOST_FAULTS_SHOWN:] = [f"... and {len(faults) - _MOST_FAULTS_SHOWN} more."]
    if point:
        faults.append("In the design " + ", ".join(f"{key}={json.dumps(value)}" for key, value in point.items()))
    raise InputError("\n".join(faults))


def check_varied_keys(whole: StudyFile, data: Tree, places: Places) -> None:
    """Refuse any key that the sweep or an analysis varies, and that a design cannot have."""
    searched = whole.size.search.parameters if whole.size.search else ()
    sized = (*whole.size.keys, *searched, *whole.size.as_it_stands)
    for key in (*whole.sweep.keys, *whole.tune.parameters, *sized, *whole.sensitivity.factors):
        _check_key(key, data, places, varied=True)


def _check_key(key: str, data: Tree, places: Places, *, varied: bool) -> None:
    path = keys.split(key)
    try:
        keys.type_at(path)
        if varied and path[0] in Analyses.model_fields:
            raise ValueError("this section chooses the designs, and cannot vary between them. Remove the key.")
        if len(path) > 3 and path[1] in NAMED_GROUPS and not keys.value_at(data, path[:3]):
            # A misspelt name would otherwise add a second unit without a word.
            group = keys.value_at(on_its_base(data.get("site")), path[1:2])
            if isinstance(group, dict) and group and path[2] not in map(str, group):
                raise ValueError(
                    f"the site has no '{path[2]}'. {near_miss(path[2], map(str, group))} "
                    f"To add a unit, set all of {'.'.join(path[:3])} at once."
                )
    except ValueError as error:
        raise places.fault(key, str(error), varied=True) from None


def as_plain_data(value: Any, key: str = "") -> Any:
    """A Python caller's value as YAML would have given it: arrays and ranges as lists, dates and paths as text.

    A pandas Series with dates, or a frame, becomes the keys of a series. `key` is the value's own dotted key.
    """
    if _is_pandas_series(value):
        value = {"values": value}
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return _plain_mapping(value, key)
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [as_plain_data(entry, key) for entry in value]
    return value if value is None or isinstance(value, int | float) else str(value)


def _is_pandas_series(value: Any) -> bool:
    if not hasattr(value, "iloc"):  # pandas is slow to import, and most studies have no need of it.
        return False
    from sweep.inputs.dated import has_dates_or_columns

    return has_dates_or_columns(value)


def _plain_mapping(mapping: Mapping[Any, Any], key: str) -> Tree:
    """A mapping as plain data. pandas data under `values`, or an override of that, sets the keys beside it too."""
    tables = [name for name in mapping if str(name).rpartition(".")[2] == "values" and _is_pandas_series(mapping[name])]
    plain = {
        name: as_plain_data(one, f"{key}.{name}".lstrip(".")) for name, one in mapping.items() if name not in tables
    }
    for name in tables:
        from sweep.inputs.dated import as_keys

        prefix = name.removesuffix("values")
        beside = {other.removeprefix(prefix): plain.pop(other) for other in list(plain) if other.startswith(prefix)}
        found = as_keys(mapping[name], beside, f"{key}.{prefix}".strip("."))
        plain |= {prefix + other: entry for other, entry in found.items()}
    return plain
