"""A graph as boxes and arrows, from the audio at the top to the result at the bottom."""

import dataclasses
import textwrap
from collections import Counter
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from operators.errors import MirpyError
from operators.graph import Node, Origin, Switch
from operators.graph.node import Keys
from operators.graph.switch import Family
from operators.plotting.canvas import axes, literal
from operators.plotting.layout import Layout, layered

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Our choices. Lengths are in points.
MOST_NODES = 400
FONT, LETTER, LINE, PADDING, BETWEEN = 8.0, 5.0, 10.0, 4.0, 24.0
LINE_LETTERS, MOST_DETAILS = 20, 3
COLOURS = {"read once": "#eef2f6", "shared": "#ffd592", "switch": "#c9e8d2"}
SHARED_EDGE, EDGE = "#c77700", "#59636e"


def draw_graph(node: Node, ax: "Axes | None" = None, figure: Any = None) -> "Axes":
    """Draw each distinct node once, with those that several others read in orange.

    Nothing is computed. A new figure, or an empty `figure`, is made as large as the graph needs;
    in given axes the text shrinks to fit.
    """
    nodes, keys = list(node.walk()), Keys()
    if len(nodes) > MOST_NODES:
        raise MirpyError(
            f"This graph has {len(nodes):,} nodes, and a drawing holds {MOST_NODES}. "
            "Draw one of its paths or inputs, or print it."
        )
    numbers = {keys(each): number for number, each in enumerate(nodes)}
    sources = [list(dict.fromkeys(numbers[keys(n)] for n in each.inputs)) for each in nodes]
    readers = Counter(source for inputs in sources for source in inputs)
    texts = [_lines(each) for each in nodes]
    sizes = [(LETTER * max(map(len, t)) + 2 * PADDING, LINE * len(t) + PADDING) for t in texts]
    layout = layered(sources, [width for width, _ in sizes])
    y, halves = _levels(layout, [height for _, height in sizes])
    ax, scale = _framed(ax, figure, layout, sizes, max(y) + halves[len(nodes) - 1])
    for route in layout.routes:
        colour = SHARED_EDGE if readers[route[0]] > 1 else EDGE
        ends = sizes[route[0]][1] / 2, sizes[route[-1]][1] / 2
        _arrow(ax, [(layout.x[n], y[n], halves[n]) for n in route], ends, colour, scale)
    for n, each in enumerate(nodes):
        role = "switch" if isinstance(each, Switch | Family) else "read once"
        _box(ax, (layout.x[n], y[n]), sizes[n], texts[n], role, readers[n] > 1, scale)
    _legend(ax, any(count > 1 for count in readers.values()), node.switched, scale)
    return ax


def _lines(node: Node) -> list[str]:
    """The operator's name, and the parameters that are not at their defaults."""
    if isinstance(node, Switch):
        name, details = f"Switch {node.name}", [" | ".join(map(str, node.labels))]
    elif isinstance(node, Family):
        name, details = f"{len(node.members)} paths", []
    else:
        fields = dataclasses.fields(node)  # type: ignore[arg-type]
        defaults = {field.name: field.default for field in fields}
        name, details = type(node).__name__.lstrip("_"), []
        for key, value in node.parameters.items():
            is_plain = isinstance(value, str | int | float | tuple)
            if (
                is_plain
                and value != defaults[key]
                and not (isinstance(node, Origin) and key == "source")
            ):
                details.append(_parameter(key, value))
    wrapped = textwrap.wrap(
        ", ".join(details), LINE_LETTERS, max_lines=MOST_DETAILS, placeholder=" …"
    )
    return [name, *wrapped]


def _parameter(key: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, tuple) and len(value) > 2:
        return f"{len(value)} {key}"
    parts = value if isinstance(value, tuple) else (value,)
    shown = (f"{p:.{3 if abs(p) < 100 else 5}g}" if isinstance(p, float) else str(p) for p in parts)
    return f"{key}={','.join(shown)}"


def _levels(layout: Layout, heights: list[float]) -> tuple[list[float], list[float]]:
    """For each box and bend, the middle of its layer, and half that layer's height."""
    tallest = [0.0] * (max(layout.layers) + 1)
    for layer, height in zip(layout.layers, heights, strict=False):
        tallest[layer] = max(tallest[layer], height)
    middles = [sum(tallest[:n]) + n * BETWEEN + own / 2 for n, own in enumerate(tallest)]
    return [middles[n] for n in layout.layers], [tallest[n] / 2 for n in layout.layers]


def _framed(
    ax: "Axes | None", figure: Any, layout: Layout, sizes: list[tuple[float, float]], bottom: float
) -> tuple["Axes", float]:
    """Axes that span the layout, and the points on paper for each point of it."""
    reach = max(width for width, _ in sizes) / 2 + PADDING
    left, right = min(layout.x) - reach, max(layout.x) + reach
    width, height = right - left, bottom + BETWEEN + PADDING
    is_new, size = ax is None, (max(width / 72, 3), height / 72)
    if figure is not None:
        figure.set_size_inches(size)
        ax = figure.subplots()
    ax = axes(ax, size)
    if is_new:
        ax.set_position((0, 0, 1, 1))  # this also takes it out of the automatic layout
    ax.set(xlim=(left, right), ylim=(bottom + BETWEEN, -PADDING), aspect="equal")
    ax.set_axis_off()
    room = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return ax, min(room.width / width, room.height / height) * 72 / ax.figure.dpi


def _arrow(
    ax: "Axes",
    stops: list[tuple[float, float, float]],
    ends: tuple[float, float],
    colour: str,
    scale: float,
) -> None:
    """An edge that runs straight through layers and bends between them, so that it hits no box."""
    from matplotlib.patches import FancyArrowPatch
    from matplotlib.path import Path

    points, codes = [(stops[0][0], stops[0][1] + ends[0])], [Path.MOVETO]
    for (x0, y0, half0), (x1, y1, half1) in pairwise(stops):
        top, bottom = y0 + half0, y1 - half1 - PADDING
        points += [(x0, top), (x0, (top + bottom) / 2), (x1, (top + bottom) / 2), (x1, bottom)]
        codes += [Path.LINETO, *[Path.CURVE4] * 3]
    ax.add_patch(_line(Path(points, codes), colour, scale))
    tip = stops[-1][0], stops[-1][1] - ends[1]
    head = {"arrowstyle": "-|>", "mutation_scale": 7 * scale, "shrinkA": 0, "shrinkB": 0}
    ax.add_patch(FancyArrowPatch(points[-1], tip, color=colour, lw=0.8 * scale, **head))  # type: ignore[arg-type]


def _line(path: Any, colour: str, scale: float) -> Any:
    from matplotlib.patches import PathPatch

    return PathPatch(path, fill=False, edgecolor=colour, linewidth=0.8 * scale)


def _box(
    ax: "Axes",
    centre: tuple[float, float],
    size: tuple[float, float],
    lines: list[str],
    role: str,
    is_shared: bool,
    scale: float,
) -> None:
    from matplotlib.patches import FancyBboxPatch

    corner = centre[0] - size[0] / 2, centre[1] - size[1] / 2
    fill = COLOURS["shared" if is_shared and role != "switch" else role]
    edge, weight = (SHARED_EDGE, 1.4) if is_shared else (EDGE, 0.6)
    shape = "round,pad=0,rounding_size=3"
    ax.add_patch(
        FancyBboxPatch(corner, *size, shape, fc=fill, ec=edge, lw=weight * scale, zorder=2)
    )
    ax.text(*centre, literal("\n".join(lines)), ha="center", va="center", size=FONT * scale)


def _legend(ax: "Axes", has_shared: bool, has_switch: bool, scale: float) -> None:
    from matplotlib.patches import Patch

    entries = [("shared", "shared: computed once")] * has_shared + [
        ("switch", "switch")
    ] * has_switch
    if entries:
        handles = [Patch(fc=COLOURS[role], ec=EDGE, label=label) for role, label in entries]
        ax.legend(
            handles=handles,
            loc="lower center",
            ncols=2,
            frameon=False,
            borderaxespad=0,
            fontsize=FONT * scale,
        )
