"""How well representative days stand for a year: size a site, then run its base and best other design on every day.

    python benchmarks/sizing.py STUDY --out DIR

The study needs a battery `bess`, heated homes and a year of data. The prices here are illustrative.
"""

import argparse

import sweep

SIZING = {
    "size.grid": {"site.batteries.bess.energy_kwh": [0, 500, 1000], "site.ets.count": [0, 60, 120]},
    "size.security_level": "medium",
    "economics": {
        "currency": "EUR",
        "batteries": {"bess": {"capital_per_kwh": 600, "upkeep_per_kwh_year": 10, "replacement_fraction": 0.5}},
        "ets": {"capital_per_unit": 3000},
    },
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study")
    parser.add_argument("--out", required=True)
    given = parser.parse_args()

    sizing = sweep.size(given.study, f"{given.out}/representative", overrides=SIZING)
    print(sizing.answer, sizing.year, sep="\n")
    for design in sizing.designs:
        print(f"{design.rank} {design.label}: {design.net_present_cost:,.0f}, {design.tuned}, LHP {design.lhp:.2%}")

    print("| Design | Yearly cost, representative days | all days | Difference | Net present cost | LHP | all days |")
    for name, few in (("base", sizing.as_it_stands), ("best", next(one for one in sizing.designs if one.changes))):
        # At the reserve that the representative days chose, so that only the days differ.
        one = {"size.grid": {}, "size.points": [few.parameters], "size.days": "all", "size.security_level": None}
        standing = {"size.as_it_stands": few.parameters}
        year = sweep.size(given.study, f"{given.out}/{name}", overrides=SIZING | few.tuned | one | standing)
        every = year.as_it_stands
        running = [design.net_present_cost - design.capital for design in (few, every)]
        print(
            f"| {few.label} | {few.operating_cost:,.0f} | {every.operating_cost:,.0f} "
            f"| {few.operating_cost / every.operating_cost - 1:+.2%} "
            f"| {(running[0] - running[1]) / (running[1] + few.capital):+.2%} | {few.lhp:.2%} | {every.lhp:.2%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
