"""Names, units and numbers as a reader sees them, for a front door to show results as the report does."""

from sweep.study.labels import (
    counted,
    day_in_words,
    figure,
    is_shown_at_zero,
    label,
    name_of,
    percent,
    shown_unit,
    unit_of,
    value_text,
)
from sweep.study.unserved import NEGLIGIBLE_SHED, shed_fraction, unserved_in_words

__all__ = [
    "NEGLIGIBLE_SHED",
    "counted",
    "day_in_words",
    "figure",
    "is_shown_at_zero",
    "label",
    "name_of",
    "percent",
    "shed_fraction",
    "shown_unit",
    "unit_of",
    "unserved_in_words",
    "value_text",
]
