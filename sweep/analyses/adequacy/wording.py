"""An adequacy study's answer in sentences."""

from collections.abc import Iterator

from sweep.analyses.adequacy.answers import Adequacy
from sweep.analyses.intervals import Ends
from sweep.study.labels import figure, percent
from sweep.study.unserved import hours_in_words, outages_in_words

_LENGTHS_NAMED_H = (4, 24)
_WORTH_A_WORD = 0.1


def answer(found: Adequacy) -> str:
    return " ".join([*_of_failures(found), *_of_the_grid(found)])


def _of_failures(found: Adequacy) -> Iterator[str]:
    hours, events = found.outage_hours, found.interruptions
    if hours is None or events is None:
        if found.years_simulated and not found.lolh:
            yield f"No load was lost in {figure(found.years_simulated)} simulated years."
        else:
            yield f"Expect {outages_in_words(found.loss_events, found.lolh)}."
        return
    yield f"Failures bring {outages_in_words(events, hours)}."
    if events and (share := (found.trip_interruptions or 0) / events) > _WORTH_A_WORD:
        yield f"Of those interruptions, {percent(round(share, 2))} follow a trip although there is a spare."
    if found.lolh > (1 + _WORTH_A_WORD) * hours:
        yield (
            f"The plant is short of capacity for {hours_in_words(found.lolh)} a year in all, counting the times when "
            "nothing has failed."
        )


def _of_the_grid(found: Adequacy) -> Iterator[str]:
    named = [one for one in found.survival if one.hours in _LENGTHS_NAMED_H] or found.survival[-1:]
    if named:
        chances = (f"{hours_in_words(one.hours)} with a chance of {percent(one.chance)}" for one in named)
        yield f"It rides through an outage of the grid of {', and of '.join(chances)}."


def method_in_words(found: Adequacy) -> str:
    if found.method == "convolution":
        return "The loss of load is exact, from every combination of failures."
    if found.years_simulated is None:
        return "The loss of load is from one pass through the year, since nothing fails at random."
    return f"The loss of load is from {figure(found.years_simulated)} simulated years, with 95 % intervals."


def adequacy_figures(found: Adequacy) -> list[tuple[str, float, Ends]]:
    """Each of the year's figures that the study has, with its name and its interval."""
    figures = [
        ("Loss-of-load hours (LOLH)", found.lolh, found.lolh_interval),
        ("Loss-of-load days (LOLE)", found.lole_days, found.lole_days_interval),
        ("Expected unserved energy (EUE, kWh)", found.eue_kwh, found.eue_kwh_interval),
        ("Losses of load", found.loss_events, found.loss_events_interval),
        ("As it is run: interruptions", found.interruptions, None),
        ("As it is run: hours without power", found.outage_hours, None),
        ("As it is run: unserved energy (kWh)", found.outage_kwh, None),
        ("Of which after trips: interruptions", found.trip_interruptions, None),
        ("Of which after trips: minutes without power", found.trip_minutes, None),
        ("Of which after trips: unserved energy (kWh)", found.trip_kwh, None),
    ]
    return [(name, value, ends) for name, value, ends in figures if value is not None]
