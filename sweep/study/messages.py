"""pydantic's findings, as sentences that name the key and the fix."""

import re
from collections.abc import Iterator

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from sweep.errors import near_miss
from sweep.study.document import KeyPath
from sweep.study.guesses import suggestion
from sweep.study.keys import fields_of, type_at
from sweep.study.schema import StudyFile

_EXPECTED = {
    "model_type": "a mapping of keys and values",
    "dict_type": "a mapping of keys and values",
    "tuple_type": "a list",
    "float_parsing": "a plain number, with a point for decimals and no unit",
    "float_type": "a number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "int_type": "a whole number",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "string_type": "text",
}


def findings(error: ValidationError, root: type[BaseModel] = StudyFile) -> Iterator[tuple[KeyPath, str]]:
    """Each fault that validation found, once, with its path and a sentence.

    A misspelt key is not also reported as missing, nor a list as emptied by its faults.
    """
    found = [(tuple(map(str, details["loc"])), details) for details in error.errors()]
    unknown = [_sentence(path, details, root) for path, details in found if details["type"] == "extra_forbidden"]
    for path, details in found:
        if details["type"] == "missing" and any(f"mean '{path[-1]}'" in sentence for sentence in unknown):
            continue
        if details["type"] == "too_short" and any(other[:-1] == path for other, _ in found):
            continue
        yield tuple(part for part in path if part != "[key]"), _sentence(path, details, root)


def _sentence(path: KeyPath, details: ErrorDetails, root: type[BaseModel]) -> str:
    kind, given = details["type"], details["input"]
    shown = "nothing" if given is None else repr(given) if len(repr(given)) < 60 else repr(given)[:56] + " ..."
    if kind == "extra_forbidden":
        return f"unknown key. {suggestion(path[-1], fields_of(type_at(path[:-1], root)))}"
    if kind == "missing":
        return "is required. Add it" + (", or fuel_litres_per_h." if path[-1] == "fuel_cost_per_kwh" else ".")
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", details["ctx"]["expected"])
        return f"{shown} is not a choice. {near_miss(str(given), choices)}"
    if kind == "value_error":
        text = str(details["ctx"]["error"])
        return text if text.endswith((".", "?")) else f"{text}."
    if kind == "too_short":
        return "is empty. Give at least one entry."
    if kind in _EXPECTED:
        return f"expected {_EXPECTED[kind]}, but found {shown}."
    return f"{details['msg'].replace('Input should', 'must')}, but is {shown}."
