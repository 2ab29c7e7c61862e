"""Solar and a battery for El Espino, a Bolivian village, from datasheet values alone and with its load growing.

    python benchmarks/espino.py LOAD_FILE --out DIR

The load is measured (S. Balderrama's thesis repository, EUPL 1.1). **The weather is synthetic:** the site's clear sky,
dimmed by a random amount each day. The datasheet and the prices are illustrative.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from pvlib.location import Location

import sweep

LATITUDE, LONGITUDE, ZONE = -19.19, -63.56, "America/La_Paz"
SOLAR, ENERGY, POWER = "site.solar.capacity_kw", "site.batteries.bess.energy_kwh", "site.batteries.bess.power_kw"


def synthetic_sunshine():
    """Horizontal irradiance for each hour of 2016 and the day after, at about three quarters of a clear sky's."""
    hours = pd.date_range("2016-01-01", "2017-01-01 23:00", freq="h", tz=ZONE)
    clear = Location(LATITUDE, LONGITUDE, altitude=750).get_clearsky(hours + pd.Timedelta(minutes=30))["ghi"]
    return pd.Series(clear.to_numpy() * np.random.default_rng(0).beta(3, 1, len(hours) // 24).repeat(24), hours)


def study(load_file, sun_file):
    diesel = {"max_kw": 58, "fuel_litres_per_h": {"25%": 5.6, "50%": 9.2, "75%": 13.0, "100%": 17.2}}
    panels = {"capacity_kw": 0, "tilt_deg": 20, "latitude": LATITUDE, "longitude": LONGITUDE, "air_degc": 28}
    return {
        "name": "El Espino, with synthetic weather",
        "site": {
            "timezone": ZONE,
            "load": {"profile": {"file": str(load_file), "unit": "kW", "spikes": "keep"}},
            "generators": {"diesel": diesel | {"min_up_min": 60}},
            "fuel": {"price_per_litre": 1.2},
            "solar": panels | {"profile": {"file": str(sun_file), "unit": "W/m2"}},
            "batteries": {"bess": {"energy_kwh": 0, "power_kw": 0}},
        },
        "ems": {"horizon": [{"steps": 24, "minutes": 60}]},
        "economics": {
            "currency": "USD",
            "load_growth": 0.03,
            "solar": {"capital_per_kw": 1400, "upkeep_per_kw_year": 20},
            "batteries": {"bess": {"capital_per_kwh": 400, "capital_per_kw": 300, "upkeep_per_kwh_year": 8}},
        },
        "size": {
            "max_weeks": 16,
            "points": [{SOLAR: kw, ENERGY: kwh, POWER: 45} for kw, kwh in ((40, 100), (80, 250), (120, 400))],
        },
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("load_file", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--workers", type=int)
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    sun_file = given.out.resolve() / "synthetic-sunshine.csv"
    synthetic_sunshine().round(1).rename("ghi").to_csv(sun_file, index_label="time")
    sizing = sweep.size(study(given.load_file.resolve(), sun_file), given.out, workers=given.workers)
    print(sizing.answer, sizing.security, sizing.basis, *sizing.notes, sep="\n")
    for one in sizing.designs:
        years = one.project_years
        print(
            f"| {one.label} | {one.net_present_cost:,.0f} | {one.diesel_litres:,.0f} | {one.mean_diesel_litres:,.0f} "
            f"| {one.lhp:.2%} | {one.fails_in_year} | {len(years)} years |"
        )


if __name__ == "__main__":
    main()
