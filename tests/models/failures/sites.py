"""A site whose trips can be worked out on paper, and a run that checks what must hold whatever breaks."""

import numpy as np
from pytest import approx

from models.score import score
from models.simulation import simulated_days
from tests.cases import DIESEL, case_of, study

SPARE = {"max_kw": 800, "min_kw": 100, "fuel_cost_per_kwh": 0.4, "no_load_cost_per_h": 10, "start_delay_min": 10}
FIVE_MINUTES = [{"steps": 3, "minutes": 5}, {"steps": 1, "minutes": 45}, {"steps": 2, "minutes": 180}]
LOSSLESS = {"charge_efficiency": 1, "discharge_efficiency": 1, "soc_min": 0, "soc_max": 1, "soc_initial": 1}
WAYS = {
    "fast": {},
    "exact": {"ems__solver": "exact", "ems__horizon": [{"steps": 4, "minutes": 60}]},
    "five minutes": {"ems__horizon": FIVE_MINUTES},
    "screened": {"ems__horizon": FIVE_MINUTES, "simulation__detail": "screening"},
    "rule": {"ems__model": "load_following", "ems__horizon": FIVE_MINUTES},
    "screened rule": {"ems__model": "load_following", "ems__horizon": FIVE_MINUTES, "simulation__detail": "screening"},
}
"""Each way in which a case can be run."""


def village(*trips, **site):
    """A flat 600 kW on one diesel, and a dearer spare that takes ten minutes to arrive."""
    site = {"generators": {"diesel": DIESEL, "spare": SPARE}} | site
    listed = [dict(zip(("unit", "at", "for_min"), trip, strict=False)) for trip in trips]
    return study(site, simulation={"trips": listed, "start": "stated"})


def run(source, **overrides):
    """The result and the days. Power balances in every step, stores keep their energy, and what is out gives none."""
    case = case_of(source, **overrides)
    days, hours = list(simulated_days(case)), case.ems.step_min / 60
    for day in days:
        log = day.log
        given_kw = log.unit_kw.sum(1) + (log.discharge_kw - log.charge_kw).sum(1) + log.source_kw.sum(1)
        given_kw += log.series("import_kw") - log.series("export_kw") - log.series("dump_kw")
        assert given_kw == approx(
            log.series("load_kw") - log.series("shed_kw"), abs=0.5 if case.transient_step_s else 2e-3
        )
        for k, battery in enumerate(case.site.bank.values()):
            flow_kw = battery.charge_efficiency * log.charge_kw - log.discharge_kw / battery.discharge_efficiency
            stored_kwh = day.before.store_kwh[k].sum() + hours * flow_kw[:, k].cumsum()
            assert log.store_path_kwh[:, k, -1] == approx(stored_kwh, abs=0.1 if case.transient_step_s else 1e-3)
        if day.outages:
            wholly_out = day.outages.out & ~day.outages.eventful[:, None]
            flows_kw = np.hstack((log.unit_kw, log.charge_kw + log.discharge_kw, log.source_kw))
            assert not flows_kw[wholly_out[:, : flows_kw.shape[1]]].any()
    return score(case, days), days
