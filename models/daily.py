"""The few figures that a long case keeps for each of its days, from which a year is shown by month."""

from models.log import Log
from models.measures import Measures
from models.specs.site import Site

DAILY_TOTALS = (
    *("load_kwh", "generator_kwh", "wind_kwh", "solar_kwh", "import_kwh", "export_kwh"),
    *("curtailed_kwh", "shed_kwh", "shed_hours"),
)


def daily_figures(site: Site, log: Log, measures: Measures) -> dict[str, float]:
    """With batteries, it has the day's lowest, mean and highest state of charge of them all together."""
    found = {name: measures[name] for name in DAILY_TOTALS} | {"lhp": measures["lhp"] / measures["steps"]}
    if bank := site.bank.values():
        unusable_kwh = sum(one.soc_min * one.energy_kwh for one in bank)
        soc = (unusable_kwh + log.battery_path_kwh[:, :, -1].sum(axis=1)) / sum(one.energy_kwh for one in bank)
        found |= {"soc_lowest": soc.min(), "soc_mean": soc.mean(), "soc_highest": soc.max()}
    return {name: float(f"{value:.5g}") for name, value in found.items()}
