"""Results and graphs as HTML, for a notebook. No pyplot figure is made, and nothing is computed."""

import base64
import io
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from operators.graph import Kind, Node, Signal
from operators.plotting.diagram import draw_graph
from operators.plotting.labels import title_of, with_unit
from operators.plotting.signals import plot_signal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Our choices.
SMALL = (6.5, 2.0)  # inches
SHOWN, SHARPNESS = 96, 1.5  # pixels an inch on the page, and those in the picture for each
MOST_DRAWN = 60  # nodes; a larger graph is listed
TALLEST = 720  # pixels, beyond which a graph scrolls


def signal_html(signal: Signal) -> str:
    """Its name, its unit and its extent, over a small plot."""
    from matplotlib.figure import Figure

    name = signal.title or signal.kind.capitalize()
    if not signal.shape:
        return _heading(name, f"{signal.values.item():.6g} {signal.unit}".strip())
    figure = Figure(SMALL, layout="constrained")
    ax = plot_signal(signal, figure.subplots(), title="")
    for each in figure.axes:
        each.tick_params(labelsize="x-small")
        each.xaxis.label.set_fontsize("small")
        each.yaxis.label.set_fontsize("small")
    if len(ax.get_yticks()) > 13:  # every row has a name
        figure.set_figheight(1.6 * SMALL[1])
    return _heading(with_unit(name, signal.unit), _extent(signal)) + _picture(figure, name)


def _extent(signal: Signal) -> str:
    count = " × ".join(f"{size:,}" for size in signal.shape)
    facts = [f"{count} {'event' if signal.kind is Kind.EVENTS else 'value'}{'s' * (count != '1')}"]
    if signal.clock is not None and signal.width:
        first, last = signal.clock.times(signal.first + np.array([0, signal.width - 1]))
        if signal.rate > 0 and last > first:  # `rate` itself is rounded as the toolbox rounds it
            facts.append(f"at {round((signal.width - 1) / (last - first), 2):g} Hz")
        facts += [f"from {first:.2f} to {last:.2f} s"]
    missing = np.isnan(signal.values).sum()
    return " ".join(facts) + f", {missing:,} of them NaN" * bool(missing)


def node_html(node: Node) -> str:
    """Its graph, and how to get its result."""
    from matplotlib.figure import Figure

    is_sound = not node.switched and node.kind is Kind.WAVEFORM
    advice = "not computed yet: use .compute() or .plot()" + ", or .play() to listen" * is_sound
    if not node.inputs:
        return _heading(repr(node), advice)
    name = "A graph with switches" if node.switched else title_of(node)
    heading = _heading(name, "sweep() computes its paths" if node.switched else advice)
    if (count := sum(1 for _ in node.walk())) > MOST_DRAWN:
        return f"{heading}<div>The graph has {count:,} nodes. print() lists them.</div>"
    figure = Figure()
    draw_graph(node, figure=figure)
    style = f"max-height: {TALLEST}px; overflow: auto; width: fit-content; max-width: 100%"
    return f'{heading}<div style="{style}">{_picture(figure, f"The graph of {name}")}</div>'


def _heading(name: str, facts: str) -> str:
    return f"<div><strong>{escape(name)}</strong>: {escape(facts)}</div>"


def _picture(figure: "Figure", about: str) -> str:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=SHOWN * SHARPNESS)
    data, width = base64.b64encode(file.getvalue()).decode(), round(figure.get_figwidth() * SHOWN)
    return f'<img src="data:image/png;base64,{data}" alt="{escape(about)}" width="{width}">'
