"""What the report says of each `ems.model`, and which of the controller's settings each one uses."""

import re
from typing import NamedTuple

from models.specs.ems import RULES

_PLAYED = "played against second-by-second demand, wind and sun, and all costs come from what was delivered."


class Description(NamedTuple):
    """What the report says of one kind of controller."""

    text: str
    unused: re.Pattern[str]
    """A pattern for the beginnings of the keys of `ems` that the controller ignores."""


_PREDICTIVE = Description(
    "The controller plans ahead on forecasts that have errors, and plans again at every step. "
    f"Each plan is then {_PLAYED}",
    re.compile("scenarios|spinning|shed_only|day_ahead|firming|setpoint"),
)
_OTHERS = {
    "day_ahead": Description(
        "The generators are committed once, for every scenario of the day's forecast errors, and costs are expected "
        "values. That commitment is then dispatched against other, random outcomes. Here a limit hit is a step of "
        "those in which load is shed or power is dumped.",
        re.compile("control|epsilon|extra|horizon|reserve_horizon|mip_gap|firming|setpoint|network"),
    ),
    "firming": Description(
        "Each midnight the site commits an export for every hour, on a forecast that has errors. The battery follows "
        f"it, and any instruction of the operator. Its orders are {_PLAYED}",
        re.compile("(?!model|derating|firming|security)"),
    ),
} | dict.fromkeys(
    RULES,
    Description(
        f"The controller follows a fixed rule, and sees only the present step. Its orders are {_PLAYED}",
        re.compile("(?!model|objective|carbon|goal|control|derating|extra|spinning|setpoint|security)"),
    ),
)


def described(model: str) -> Description:
    return _OTHERS.get(model, _PREDICTIVE)
