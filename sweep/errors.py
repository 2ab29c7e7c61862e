"""The one error that users are meant to see."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Something that the user gave is wrong. The message names the file, the place and the fix."""


def near_miss(word: str, choices: Iterable[str]) -> str:
    """A hint to end a message with: the closest choice or, failing that, all of them."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.6)
    close = close or [choice for choice in by_lower_case if choice.startswith(word.lower())]
    if close:
        return f"Did you mean '{by_lower_case[close[0]]}'?"
    return f"Choose from: {', '.join(by_lower_case.values())}."
