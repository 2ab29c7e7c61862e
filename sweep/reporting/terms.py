"""The trade's words that a report uses, explained for a reader who is new to them."""

import re

from sweep.reporting.page import Cell, Findings, Section, Table

_TERMS = {
    "Net present cost": (
        "net present cost",
        "Everything paid over the project's life, with later payments counted for less by the discount rate.",
    ),
    "Payback": (
        "payback",
        "The years until the savings have repaid the capital, without discounting. A design can pay back and still "
        "have a net saving below zero.",
    ),
    "Return": (r"return \(", "The interest on a loan for the capital that the savings would just cover."),
    "Own money": ("own money", "What the owner pays at the start: the capital, less grants and the loan."),
    "Operating cost": (
        "operating cost",
        "Fuel, starts, battery wear, any grid bill, and the price put on unserved load. Equipment is not in it.",
    ),
    "Limit hit": (
        "limit.hit|hits a limit",
        "A moment in which a generator or battery is asked for more than it can give or take. It strains the plant, "
        "but need not be a power cut. The limit-hit probability is the share of the time that this happens.",
    ),
    "Security": ("security", "How seldom the plant reaches its limits. A security level is the most that is allowed."),
    "Unserved load": ("unserved", "Electricity that customers wanted and did not get: a power cut for some or all."),
    "Interruption": (
        "interruption",
        "A time when some or all customers lose power because equipment has failed. Figures are means over many "
        "years: most years have fewer hours without power, and a few have far more.",
    ),
    "Trip": (r"\btrips?\b", "A generator, a battery or the grid cutting out without warning."),
    "Reserve": ("reserve", "Spare power that is kept ready for a sudden rise in load, or a fall in wind or sun."),
    "Standard deviation": (
        "standard deviation",
        "The usual size of such a swing. Reserve is set as a multiple of it, so its kW change through the day.",
    ),
    "Curtailed": ("curtail", "Wind or solar energy that was there, and could not be used or stored."),
    "Screened": (
        "screen",
        "From a quick, coarser simulation. Full detail is slower, follows every second, and is used to correct it.",
    ),
    "95 % interval": (
        "95 % interval",
        "The range in which a figure is likely to lie, as only a sample was simulated. It does not cover a wrong "
        "price or a wrong load.",
    ),
    "Case": (r"\ba case\b|\bcases\b", "One simulation of one design: a day, unless the study runs longer spans."),
    "RoCoF": ("rocof", "How fast the frequency changes."),
}
"""For each term, a pattern that finds its use, and its meaning."""


def terms_section(findings: Findings) -> Section:
    text = repr(findings).lower()  # This has every text of the report, those in its charts included.
    rows = [[Cell(term), Cell(meaning)] for term, (use, meaning) in _TERMS.items() if re.search(use, text)]
    return Section("Words used here", [Table(["Word", "Meaning"], rows)] if rows else [])
