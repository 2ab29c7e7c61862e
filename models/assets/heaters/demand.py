"""Heat demand, and its division between direct heating and storage heaters."""

import numpy as np

from models.arrays import Floats
from models.assets.heaters.spec import SiteKeys


def split_demand(site: SiteKeys, load_kw: Floats, temperature_degc: Floats) -> tuple[Floats, Floats]:
    """Return the load without the ETS homes' heating, and those homes' heat demand (Solanki 5.9).

    The sum of the two does not depend on the number of units. Heating that is included in the load
    cannot be more than the load.
    """
    heating = site.heating
    if heating is None or heating.homes == 0:
        return load_kw, np.zeros_like(load_kw)
    heat_kw = heating.homes * heating.loss_kw_per_degc * np.maximum(heating.setpoint_degc - temperature_degc, 0)
    if heating.included_in_load:
        heat_kw = np.minimum(heat_kw, load_kw)
    else:
        load_kw = load_kw + heat_kw
    stored_kw = heat_kw * (site.ets.count / heating.homes if site.ets.installed else 0)
    return load_kw - stored_kw, stored_kw
