"""Turning irradiance into solar power, through pvlib."""

from typing import Any

import numpy as np

from models.arrays import Floats
from sweep.inputs.files.clock import nautical_offset_s
from sweep.inputs.series import TYPICAL_START_S, Series, by_blocks

_SUN_STEP_S = 60
"""The sun's position is worked out no more often than this."""


def panel_output(on_panel_w_m2: Any, air_degc: Any, wind_m_s: Any, losses: float) -> Floats:
    """The output of each kW of capacity, by the PVWatts model with Faiman's cell temperature."""
    from pvlib import pvsystem, temperature

    cell_degc = temperature.faiman(on_panel_w_m2, air_degc, wind_m_s)
    output = np.asarray(pvsystem.pvwatts_dc(on_panel_w_m2, cell_degc, 1, -0.0037), dtype=float)
    return np.asarray(np.clip((1 - losses) * output, 0, 1))


def on_tilted_panel(
    horizontal: Series, latitude: float, longitude: float, tilt_deg: float, azimuth_deg: float
) -> Series:
    """Horizontal irradiance carried to a tilted panel, split by Erbs's model and under an isotropic sky."""
    import pandas as pd
    from pvlib import irradiance, solarposition

    ahead_s = 0 if horizontal.clock.zoned else nautical_offset_s(longitude)
    step_s, stride = horizontal.step_s, max(_SUN_STEP_S // horizontal.step_s, 1)
    start_s = (TYPICAL_START_S if horizontal.start_s is None else horizontal.start_s) - ahead_s
    first_s = start_s + (horizontal.middle_s if stride == 1 else step_s * stride / 2)

    def on_panel(block: slice) -> Floats:
        ghi = 1000 * horizontal.values[block]
        moments = pd.to_datetime(first_s + step_s * np.arange(block.start, block.stop, stride), unit="s", utc=True)
        sun = solarposition.get_solarposition(moments, latitude, longitude)
        zenith, azimuth, day = (
            np.repeat(np.asarray(values), stride)[: len(ghi)]
            for values in (sun["apparent_zenith"], sun["azimuth"], moments.day_of_year)
        )
        parts = irradiance.erbs(ghi, zenith, day)
        total = irradiance.get_total_irradiance(tilt_deg, azimuth_deg, zenith, azimuth, parts["dni"], ghi, parts["dhi"])
        return np.asarray(total["poa_global"] / 1000)

    note = f"The sun was placed as if the times were UTC{ahead_s // 3600:+d}. `timezone` says otherwise."
    return horizontal.with_values(by_blocks(len(horizontal.values), on_panel), *[note] * (not horizontal.clock.zoned))
