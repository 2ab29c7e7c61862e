"""Labels beside a chart's points, placed so that none is printed over another."""

from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

_MARK = "_beside_a_point"
"""The name that marks a label as a point's. Its underscore keeps it out of Matplotlib's legends."""
_SIDES = ((1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0))
"""Where a label may go, in order of preference: to the right or left, and above or below."""
_DOT_PT = 3


def label_points(
    panel: Axes, points: Iterable[tuple[str, float, float]], colour: str = "black", gap_pt: float = 5
) -> None:
    """Label some points, of which the first get the first choice of place. Points that coincide share one label."""
    texts: dict[tuple[str, str], list[str]] = {}
    for text, x, y in points:
        texts.setdefault((f"{x:.5g}", f"{y:.5g}"), []).append(text)
    for (across, up), same in texts.items():
        place, text = (float(across), float(up)), ", ".join(same[:3]) + ", \N{HORIZONTAL ELLIPSIS}" * (len(same) > 3)
        label = panel.annotate(text, place, (gap_pt, gap_pt), textcoords="offset points", fontsize=9, color=colour)
        label.set(label=_MARK, in_layout=False)


def spread_labels(figure: Figure) -> None:
    """Once the figure is complete, move each label to a free side of its point. One that has none is left out."""
    by_panel = {
        panel: [text for text in panel.texts if isinstance(text, Annotation) and text.get_label() == _MARK]
        for panel in figure.axes
    }
    if not any(by_panel.values()):
        return
    figure.draw_without_rendering()
    for panel, labels in by_panel.items():
        centres = [panel.transData.transform(label.xy) for label in labels]
        taken = [Bbox([centre, centre]).padded(_DOT_PT * figure.dpi / 72) for centre in centres]
        for label in labels:
            if (box := _moved_clear(label, panel.bbox, taken)) is None:
                label.remove()
            else:
                taken.append(box.padded(2))


def _moved_clear(label: Annotation, inside: Bbox, taken: list[Bbox]) -> Bbox | None:
    gap_pt = label.get_position()[0]
    for right, up in _SIDES:
        label.set(position=(gap_pt * right, gap_pt * up))
        label.set(ha=("right", "center", "left")[right + 1], va=("top", "center", "bottom")[up + 1])
        box = label.get_window_extent()
        if inside.contains(*box.p0) and inside.contains(*box.p1) and not any(map(box.overlaps, taken)):
            return box
    return None
