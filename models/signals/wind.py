"""The conversion of wind speed to a turbine's power."""

import numpy as np

from models.arrays import Floats

STANDARD_AIR_KG_M3 = 1.225


def speed_at_hub(speed_m_s: Floats, height_m: float, hub_height_m: float, shear_exponent: float) -> Floats:
    """The wind speed at hub height, by the power law for shear. An exponent of 1/7 suits open, level ground."""
    return speed_m_s * float((hub_height_m / height_m) ** shear_exponent)


def output_per_unit(speed_m_s: Floats, cut_in_m_s: float, rated_m_s: float, cut_out_m_s: float) -> Floats:
    """A generic turbine's per-unit output: cubic in speed from cut-in to rated, and zero from cut-out."""
    rising = (speed_m_s**3 - cut_in_m_s**3) / (rated_m_s**3 - cut_in_m_s**3)
    return np.where(speed_m_s < cut_out_m_s, np.clip(rising, 0, 1), 0.0)


def output_by_curve(speed_m_s: Floats, curve: dict[float, float]) -> Floats:
    """A turbine's per-unit output by its maker's power curve. It is zero outside the speeds that the curve lists."""
    speeds, outputs = zip(*sorted(curve.items()), strict=True)
    return np.asarray(np.interp(speed_m_s, speeds, outputs, left=0, right=0) / max(outputs))


def air_density_kg_m3(elevation_m: float, air_degc: Floats | float | None = None) -> Floats:
    """Dry air's density at the standard atmosphere's pressure, and by default at its temperature (ISO 2533)."""
    standard_k = 288.15 - 0.0065 * elevation_m
    air_k = standard_k if air_degc is None else air_degc + 273.15
    return np.asarray(STANDARD_AIR_KG_M3 * (standard_k / 288.15) ** 5.25588 * 288.15 / air_k)


def speed_in_standard_air(speed_m_s: Floats, density_kg_m3: Floats | float) -> Floats:
    """The speed at which the air of a power curve would carry the same power (IEC 61400-12-1)."""
    return np.asarray(speed_m_s * np.cbrt(density_kg_m3 / STANDARD_AIR_KG_M3))
