"""One step's seconds, cut out of a day's, in a form that compiled loops can call."""

from models.arrays import compiled
from models.records import Conditions, Day, Seconds


@compiled
def seconds_of(day: Day, step: int) -> Seconds:
    load_kw, import_kw, export_kw = day.means[step, 0], day.means[step, 1], day.means[step, 2]
    by_part = day.source_mean_kw[step], day.need_kw[step], day.virtual_limits[step]
    means = Conditions(load_kw, import_kw, export_kw, day.means[step, 3], day.means[step, 4], *by_part)
    return Seconds(day.load_kw[step], day.source_kw[step], means)
