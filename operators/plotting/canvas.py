"""What all pictures share: axes, text that any name can go into, and images on uneven grids."""

from typing import TYPE_CHECKING, Any

import numpy as np

from operators.errors import MirpyError
from operators.graph import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZE = (8.0, 3.2)  # inches; our choice
IMAGE_ROWS = 256  # our choice: about the pixels of a plot's height
LOWEST = 20.0  # Hz; our choice: inaudible octaves would fill much of a logarithmic axis
TEMPI = (20, 30, 40, 60, 80, 120, 160, 200, 300, 400)  # BPM; where ticks go


def axes(ax: "Axes | None", size: tuple[float, float] = SIZE) -> "Axes":
    """The given axes, or those of a new pyplot figure."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=size, layout="constrained")[1]
    from matplotlib.axes import Axes

    if not isinstance(ax, Axes):
        raise MirpyError(
            f"ax must be one matplotlib Axes, not a {type(ax).__name__}. "
            "Take it from pyplot.subplots(), or leave it out."
        )
    return ax


def literal(text: str) -> str:
    """Text that matplotlib shows as it is, with ``?`` for letters that its fonts do not have."""
    from matplotlib import font_manager, rcParams

    wanted = [font_manager.FontProperties(family=[name]) for name in rcParams["font.family"]]
    fonts = [font_manager.get_font(font_manager.findfont(each)) for each in wanted]
    shown = (
        letter if letter == "\n" or any(font.get_char_index(ord(letter)) for font in fonts) else "?"
        for letter in text
    )
    return "".join(shown).replace("$", r"\$")


def say(ax: "Axes", text: str) -> None:
    """Write in the middle of axes that have nothing else to show."""
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", color="0.35")
    ax.set_yticks([])


def tempo_axis(ax: "Axes", low: float, high: float) -> None:
    """Make x a tempo axis, on which every octave is equally long."""
    ax.set_xscale("log")
    ticks = [bpm for bpm in TEMPI if low <= bpm <= high]
    if len(ticks) < 2:
        ticks = [round(low), round(high)]
    ax.set_xticks(ticks, [str(bpm) for bpm in ticks])
    ax.set_xticks([], minor=True)
    ax.set(xlim=(low, high), xlabel="Tempo (BPM)")


def image(
    ax: "Axes", x: Array, y: Array, values: Array, label: str, log_y: bool, **style: Any
) -> None:
    """``values[row, column]`` at rising places `y` and `x`. Surplus rows merge by their maximum."""
    if log_y:
        shown = y >= min(LOWEST, y[-1])
        values, y = values[shown], np.log(y[shown])
    edges = _edges(y)
    if len(y) > IMAGE_ROWS:
        cuts = np.unique(np.searchsorted(y, np.linspace(y[0], y[-1], IMAGE_ROWS, endpoint=False)))
        values, edges = np.fmax.reduceat(values, cuts), edges[[*cuts, -1]]
    style.setdefault("rasterized", True)
    mesh = ax.pcolormesh(_edges(x), np.exp(edges) if log_y else edges, values, **style)
    if log_y:
        ax.set_yscale("log")
        ax.yaxis.set_major_formatter("{x:g}")
    ax.figure.colorbar(mesh, ax=ax, label=label, pad=0.02)


def _edges(centres: Array) -> Array:
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.r_[2 * centres[0] - middles[0], middles, 2 * centres[-1] - middles[-1]]
