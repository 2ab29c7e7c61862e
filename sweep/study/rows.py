"""A case's result as a row, and the two columns that a study adds to it."""

from typing import Any

Row = dict[str, Any]
"""One case's values, by column name."""

WEIGHT = "days_a_year"
"""The column that says how many days of the year a representative day stands for."""
STAGE = "stage"
"""The column that tells a tuning's or a sizing's own cases from those that check them."""
