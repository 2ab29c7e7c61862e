"""Stored answers in the report's own words and units, and the types of their parts, for a front door to show."""

from sweep.analyses.adequacy.wording import adequacy_figures, method_in_words
from sweep.analyses.intervals import Ends
from sweep.analyses.sensitivity.answers import Output
from sweep.analyses.tuning.answers import shown
from sweep.reporting.basis import currency_of, is_a_sweep, money_unit, span_of, unit_of_output
from sweep.reporting.comparison import Comparison, remark_on
from sweep.reporting.page import amounts_form
from sweep.reporting.settings import limit_of, tuning_answer
from sweep.reporting.shortage import unserved_at_points
from sweep.store.results import Failure

__all__ = [
    "Comparison",
    "Ends",
    "Failure",
    "Output",
    "adequacy_figures",
    "amounts_form",
    "currency_of",
    "is_a_sweep",
    "limit_of",
    "method_in_words",
    "money_unit",
    "remark_on",
    "shown",
    "span_of",
    "tuning_answer",
    "unit_of_output",
    "unserved_at_points",
]
