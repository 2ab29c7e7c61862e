"""A case's stacked dispatch, stored energy and limit hits."""

from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sweep.reporting.saving import figure_saved_to

_GENERATOR_COLOURS = ("#4d4d4d", "#8c6d52", "#969696", "#c2a383", "#6b7a8f", "#c9c9c9")
_EXTRAS = {
    ("frequency_min_hz", "frequency_max_hz"): "Frequency\nrange (Hz)",
    ("voltage_min_pu", "voltage_max_pu"): "Voltage\nrange (pu)",
    ("import_price",): "Import price\n({per_kwh})",
    ("cap_kw",): "Cap on a\nhome (kW)",
}
"""The further panels, each drawn if the trace has its columns: one for a line, or two for a range."""
_BATTERY_COLOURS = ("#009e73", "#66c9a8", "#00614a")


def save_dispatch_plot(trace: pd.DataFrame, title: str, path: Path, currency: str | None = None) -> None:
    with figure_saved_to(path, 11, 7.5) as figure:
        figure.suptitle(title)
        draw_dispatch(figure, trace, currency)


def draw_dispatch(figure: Figure, trace: pd.DataFrame, currency: str | None) -> None:
    minutes = trace.index.to_numpy()
    end_min = 2 * minutes[-1] - minutes[-2] if len(minutes) > 1 else 1440
    held = pd.concat([trace, trace.tail(1).set_axis([end_min])])
    held = held.set_axis(held.index / 60)
    stores = bool(_units(held, "batteries")) or bool(held["ets_kwh"].any())

    extras = [
        (columns, name) for columns, name in _EXTRAS.items() if columns[0] in held and held[columns[0]].nunique() > 1
    ]
    hits = bool(held["limit_hit"].any())
    heights = [4, *[1.4] * stores, *[1] * hits, *[1.2] * len(extras)]
    panels = figure.subplots(len(heights), 1, sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    _draw_power(panels[0], held)
    if stores:
        _draw_stores(panels[1], held)
    for panel, (columns, name) in zip(panels[1 + stores + hits :], extras, strict=True):
        panel.fill_between(held.index, held[columns[0]], held[columns[-1]], step="post", color="#0072b2", linewidth=1)
        panel.set_ylabel(name.format(per_kwh=f"{currency}/kWh" if currency else "a kWh"))
    if hits:
        panels[1 + stores].fill_between(held.index, 100 * held["limit_hit"], step="post", color="#d55e00", linewidth=0)
        panels[1 + stores].set(ylabel="Limit hits\n(% of time)", ylim=(0, max(1, 110 * held["limit_hit"].max())))
    panels[-1].set(xlabel="Time (hours from midnight)", xlim=(0, end_min / 60))
    panels[-1].xaxis.set_major_locator(MaxNLocator(9, steps=[1, 1.2, 2.4, 3, 6, 10]))


def _units(trace: pd.DataFrame, group: str) -> list[str]:
    return [
        name[len(group) + 1 : -3] for name in trace.columns if name.startswith(f"{group}.") and name.endswith(".kw")
    ]


def _draw_power(axes: Axes, trace: pd.DataFrame) -> None:
    above = [
        (f"Generator {name}", trace[f"generators.{name}.kw"], colour)
        for name, colour in zip(_units(trace, "generators"), cycle(_GENERATOR_COLOURS))
    ]
    above += [("Wind", trace["wind_kw"], "#56b4e9"), ("Solar", trace["solar_kw"], "#f0c742")]
    below = [("Dumped", -trace["dump_kw"], "#cc79a7")]
    if "import_kw" in trace:
        above.append(("Imported", trace["import_kw"], "#7b3294"))
        below.append(("Exported", -trace["export_kw"], "#c2a5cf"))
    for name, colour in zip(_units(trace, "batteries"), cycle(_BATTERY_COLOURS)):
        above.append((f"Battery {name}", trace[f"batteries.{name}.kw"].clip(lower=0), colour))
        below.append((f"Battery {name}", trace[f"batteries.{name}.kw"].clip(upper=0), colour))
    above += [("Unserved load", trace["shed_kw"], "#e41a1c"), ("Curtailed", trace["curtailed_kw"], "#dcebf5")]
    legend = {}
    for layers in (above, below):
        base_kw = np.zeros(len(trace))
        for label, power_kw, colour in layers:
            if power_kw.abs().max() > 1e-3:
                top_kw = base_kw + power_kw.to_numpy()
                legend[label] = axes.fill_between(trace.index, base_kw, top_kw, step="post", color=colour, linewidth=0)
                base_kw = top_kw
    lines = {"Load": axes.step(trace.index, trace["load_kw"], where="post", color="black", linewidth=1.2)[0]}
    if trace["ets_kw"].any():
        other_kw = trace["load_kw"] - trace["ets_kw"]
        lines["Load without heaters"] = axes.step(trace.index, other_kw, where="post", color="black", linestyle=":")[0]
    if moved := [name for name in ("tcl_kw", "shift_kw", "smart_kw") if name in trace]:
        usual_kw = trace["load_kw"] + sum(trace[name] * (1 if name == "tcl_kw" else -1) for name in moved)
        lines["Load if left alone"] = axes.step(trace.index, usual_kw, "--", where="post", color="#7b3294")[0]
    if "committed_kw" in trace:
        lines["Commitment"] = axes.step(trace.index, trace["committed_kw"], where="post", color="#d55e00")[0]
    if "connected" in trace and not trace["connected"].all():
        across, down = axes.get_xaxis_transform(), 1 - trace["connected"]
        legend["Outage"] = axes.fill_between(trace.index, down, step="post", transform=across, color="#eee", zorder=0)
    axes.legend(
        [*lines.values(), *legend.values()],
        [*lines, *legend],
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
    )
    axes.set_ylabel("Power (kW); charging is negative")


def _draw_stores(axes: Axes, trace: pd.DataFrame) -> None:
    ends, steps = trace.index[1:], trace.iloc[:-1]
    for name, colour in zip(_units(trace, "batteries"), cycle(_BATTERY_COLOURS)):
        axes.plot(ends, 100 * steps[f"batteries.{name}.soc"], color=colour)
        axes.set_ylim(0, 100)
        axes.set_ylabel("Battery\ncharge (%)", color=_BATTERY_COLOURS[0])
    if trace["ets_kwh"].any():
        heat = axes.twinx() if _units(trace, "batteries") else axes
        heat.plot(ends, steps["ets_kwh"], color="#e69f00")
        heat.set_ylim(bottom=0)
        heat.spines["right"].set_visible(heat is not axes)
        heat.set_ylabel("Stored\nheat (kWh)", color="#b87f00")
