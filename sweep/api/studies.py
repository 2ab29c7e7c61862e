"""What a front door needs to read of a study: an override's value, and the terms in which to show a result."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from sweep.study.document import parse
from sweep.study.study import StudySource, load_study


class Terms(NamedTuple):
    """The currency of a study's results, and the share of the demand that it allows to go unserved."""

    currency: str | None
    max_shed_fraction: float | None


def terms_of(study: StudySource, overrides: Mapping[str, Any] | None = None) -> Terms:
    loaded = load_study(study, overrides)
    return Terms(loaded.settings.economics.currency, loaded.analyses.tune.max_shed_fraction)


def parse_value(text: str, place: str) -> Any:
    """A value that was typed as YAML, read as a study file's would be. An error begins with `place`."""
    return parse(text, place).data
