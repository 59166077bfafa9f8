"""The demo's clips side by side: what they sound like, and what mirpy makes of it."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from mirpy.clarity.features import pulseclarity
from mirpy.demo import clips
from mirpy.plots.panels import GREY, house_style, mark_autocorrelation
from mirpy.speed.features import speed
from operators.errors import unknown
from operators.files import replacing
from operators.graph import Node, Plan, Signal
from operators.plotting.outline import Outline
from operators.plotting.signals import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMATS = (".png", ".svg", ".pdf")
MARKS = ("MAX", "MIN", "main lobe")


def demo_figure(path: str | os.PathLike[str]) -> None:
    """Save the waveform, autocorrelation, pulse clarity and speed of each demo clip."""
    from matplotlib.figure import Figure

    suffix, demo = Path(path).suffix.lower(), clips()
    if suffix not in FORMATS:
        raise unknown("picture extension", suffix, FORMATS)
    with replacing(path) as draft, house_style():
        figure = Figure((10, 3.6), 100, layout="constrained")
        grid = figure.subplots(2, len(demo), sharey="row", height_ratios=(2, 3))
        for (name, audio), (upper, lower) in zip(demo.items(), grid.T, strict=True):
            _clip(name, audio, upper, lower)
        for ax in grid[:, 1:].flat:
            ax.set_ylabel("")
        grid[1, -1].legend(grid[1, -1].get_legend_handles_labels()[0], MARKS, loc="upper right")
        figure.savefig(draft, format=suffix[1:])


def _clip(name: str, audio: Node, upper: "Axes", lower: "Axes") -> None:
    clarity = pulseclarity.node(audio)
    results: list[Signal] = []
    # A plan, since the demo's table gives the warnings and a picture need not repeat them.
    for outcome in Plan([Outline(audio), clarity.inputs[0], clarity, speed.node(audio)]).run():
        if isinstance(outcome, Exception):
            raise outcome
        results.append(outcome)
    waveform, autocorrelation, how_clear, how_fast = results
    draw(waveform, upper, "Amplitude", "", {"color": GREY})
    upper.set_title(name, weight="bold", size="large")
    mark_autocorrelation(lower, autocorrelation)
    lower.set_title(f"clarity {float(how_clear):.2f}, speed {float(how_fast):+z.1f}", size="medium")
