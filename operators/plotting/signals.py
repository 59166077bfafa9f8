"""A result as a picture, chosen by its kind and its shape."""

from typing import TYPE_CHECKING, Any

import numpy as np

from operators.graph import Array, Kind, Node, Signal
from operators.plotting.canvas import axes, image, literal, say, tempo_axis
from operators.plotting.labels import OF_KIND, ROWS, TIME, title_of, value_label, with_unit
from operators.plotting.outline import MOST_LINES, Outline, outline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Our choices.
FEW = 30  # values, which are drawn one by one and not as a curve
MOST_BINS = 4000  # of a whole spectrum, beyond which neighbours merge by their maximum
DEPTH = 1e-8  # of a spectrum's colours, against its highest value
FAINTEST = 10  # the percentile of a spectrum below which all has one colour
DARKEST = 99.8  # the percentile of other images above which all has one colour

Style = dict[str, Any]


def plot_node(node: Node, ax: "Axes | None" = None, **style: Any) -> "Axes":
    """Compute a node and draw it. Memory does not grow with the length of the audio.

    The keywords are those of `plot_signal`.
    """
    title = style.pop("title", None)
    # Values are few, and there may be none at all, which `Outline` could not give.
    is_narrow = not node.switched and node.kind is Kind.VALUE
    result = outline(node.compute()) if is_narrow else Outline(node).compute()
    title = title_of(node) if title is None else title
    return draw(result, ax, value_label(node), title, style)


def plot_signal(
    signal: Signal, ax: "Axes | None" = None, title: str | None = None, **style: Any
) -> "Axes":
    """Draw a result, and return the axes.

    Parameters
    ----------
    ax
        Where to draw; by default in a new pyplot figure.
    title
        By default the name of the feature, or the kind of the signal.
    **style
        For matplotlib: ``color`` or ``linewidth`` for lines, ``cmap`` or ``vmax`` for images.
    """
    title = signal.title or signal.kind.capitalize() if title is None else title
    label = with_unit(signal.title, signal.unit)
    label = label if label and signal.kind is not Kind.EVENTS else OF_KIND[signal.kind]
    return draw(outline(signal), ax, label, title, style)


def draw(signal: Signal, ax: "Axes | None", label: str, title: str, style: Style) -> "Axes":
    """Draw what `Outline` gave. `label` names its values."""
    ax = axes(ax)
    if title:
        ax.set_title(literal(title))
    values = np.abs(signal.values) if np.iscomplexobj(signal.values) else signal.values
    signal = signal.replace(np.where(np.isfinite(values), values, np.nan))
    if signal.clock is not None:
        ax.set_xlabel(TIME)
    if np.isnan(signal.values).all():
        _nothing(ax, signal, label)
    elif signal.clock is None:
        _timeless(ax, signal, label, style)
    elif signal.kind is Kind.EVENTS:
        _events(ax, signal, label, style)
    else:
        _over_time(ax, signal, label, style)
    return ax


def _nothing(ax: "Axes", signal: Signal, label: str) -> None:
    say(ax, "Undefined (NaN)" if signal.values.size else "None found")
    ax.set_ylabel(label)
    if signal.clock is None:
        ax.set_xlabel(ROWS.get(signal.kind, ""))
    if signal.clock is not None and signal.width > 1:
        ax.set_xlim(signal.times[0], signal.times[-1])
    elif not ax.has_data():
        ax.set_xticks([])


def _with(style: Style, **defaults: Any) -> Style:
    """The properties of a line. An alias, such as ``lw``, replaces the default too."""
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    return defaults | normalize_kwargs(style, Line2D)


# Signals over time.


def _over_time(ax: "Axes", signal: Signal, label: str, style: Style) -> None:
    low, high = (extreme.reshape(-1, signal.width) for extreme in signal.values)
    places, name = _rows(signal, len(high))
    if len(signal.shape) > 3 and not signal.labels:
        label += ", channels added"
    if len(high) == 1 and signal.kind not in ROWS:
        _line(ax, signal.times, low[0], high[0], style)
        ax.set_ylabel(label)
    elif signal.labels and len(signal.labels) == len(high):
        _labelled(ax, signal, low, high, label, style)
    elif signal.kind is Kind.HISTOGRAM:
        _dots(ax, signal.times, places, high, label, style)
        ax.set_ylabel(name)
    elif len(high) <= MOST_LINES and signal.kind not in ROWS:
        step = float(np.nanmax(high) - np.nanmin(low)) or 1.0
        for row in range(len(high)):
            _line(ax, signal.times, low[row] + row * step, high[row] + row * step, style)
        ax.set_yticks(step * np.arange(len(high)), [f"{place:.0f}" for place in places])
        ax.set_ylabel(f"{name}\n{label}: {step:.2g} a row")
    else:
        if signal.kind is Kind.WAVEFORM:
            high, label = np.fmax(high, -low), "Peak amplitude"
        elif signal.kind in (Kind.FRAMES, Kind.CURVE_FRAMES):
            high = np.where(high >= -low, high, low)
        is_log = name.endswith("(Hz)") and places[-1] > 0 and signal.kind is not Kind.FLUCTUATION
        image(ax, signal.times, places, high, label, is_log, **_colours(signal.kind, high, style))
        ax.set_ylabel(name)


def _labelled(
    ax: "Axes", signal: Signal, low: Array, high: Array, label: str, style: Style
) -> None:
    """A feature whose rows have names: as lines if they are few, and else as an image."""
    names = [name.replace("_", " ") for name in signal.labels or ()]
    if len(names) <= MOST_LINES:
        for name, lower, upper in zip(names, low, high, strict=True):
            _line(ax, signal.times, lower, upper, {"label": name} | style)
        ax.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))
        ax.set_ylabel(label)
        return
    values = np.where(high >= -low, high, low)
    rows = np.arange(len(names))
    image(ax, signal.times, rows, values, label, False, **_colours(signal.kind, values, style))
    ax.set_yticks(rows, names, size="x-small" if len(names) > 13 else None)


def _rows(signal: Signal, count: int) -> tuple[Array, str]:
    """Where each row lies, and what that axis is called."""
    if signal.axis is None or len(signal.axis) != count or (np.diff(signal.axis) <= 0).any():
        return np.arange(count), "Channel"
    return signal.axis, ROWS.get(signal.kind, "Band (Hz)")


def _line(ax: "Axes", times: Array, low: Array, high: Array, style: Style) -> None:
    if not np.array_equal(low, high, equal_nan=True):
        times, high = np.repeat(times, 2), np.column_stack([low, high]).ravel()
    marker = "." if np.isfinite(high).sum() <= FEW else ""
    ax.plot(times, high, **_with(style, linewidth=0.8, marker=marker))
    ax.set_xmargin(0 if len(times) > FEW else 0.03)


def _colours(kind: Kind, values: Array, style: Style) -> Style:
    """A logarithmic scale for spectra, and one that is white at zero for values of both signs."""
    from matplotlib.colors import LogNorm, Normalize

    if "norm" in style:
        return style
    style, known = dict(style), values[~np.isnan(values)]
    if kind is Kind.SPECTRUM and known.min() >= 0 and known.max() > 0:
        scale: type[Normalize] = LogNorm
        high, cmap = known.max(), "magma"
        loudness = np.nansum(values, axis=0)
        loud = values[:, loudness >= np.median(loudness)]  # pauses must not use up the colours
        low = np.clip(np.percentile(loud[loud > 0], FAINTEST), DEPTH * high, high / 10)
    elif known.min() < 0 < known.max():
        high = np.percentile(np.abs(known), DARKEST) or np.abs(known).max()
        scale, low, cmap = Normalize, -high, "RdBu_r"
    else:
        scale, low, high, cmap = Normalize, known.min(), np.percentile(known, DARKEST), "viridis"
        high = next(top for top in (high, known.max(), low + 1 + abs(low)) if top > low)
    norm = scale(style.pop("vmin", low), style.pop("vmax", high), clip=True)
    return {"cmap": cmap, "norm": norm} | style


def _dots(ax: "Axes", x: Array, y: Array, values: Array, label: str, style: Style) -> None:
    rows, columns = np.nonzero(~np.isnan(values))
    style = {"s": 14} | style
    dots = ax.scatter(x[columns], y[rows], c=values[rows, columns], **style)
    ax.figure.colorbar(dots, ax=ax, label=label, pad=0.02)


def _stems(ax: "Axes", x: Array, heights: Array, style: Style) -> None:
    [tips] = ax.plot(x, heights, **_with(style, linestyle="", marker="o", markersize=3))
    ax.vlines(x, 0, heights, colors=tips.get_color(), linewidth=0.6, alpha=0.6)


def _events(ax: "Axes", signal: Signal, label: str, style: Style) -> None:
    values, times = signal.values.astype(float), signal.times
    if values.ndim == 1:
        _stems(ax, times, values, style)
        ax.set_ylabel(label)
        return
    values = values.reshape(-1, signal.width)
    rows = np.arange(len(values))
    if not all(len(set(row[row != 0])) == 1 and row.min() >= 0 for row in values):
        _dots(ax, times, rows, values, label, {"marker": "s"} | style)
        ax.set_ylabel("Channel")
        ax.locator_params("y", integer=True, min_n_ticks=1)
        return
    for row, members in enumerate(values > 0):
        marks = _with(style, linestyle="", marker="|", markersize=16)
        ax.plot(times[members], np.full(members.sum(), row), **marks)
    ax.set_yticks(rows, [str(row + 1) for row in rows])
    ax.set(ylim=(len(rows) - 0.5, -0.5), ylabel="Cluster")


# Signals that describe the whole audio.


def _timeless(ax: "Axes", signal: Signal, label: str, style: Style) -> None:
    if not signal.shape:
        style = {"width": 0.4} | style
        ax.bar_label(ax.bar([0], [float(signal)], **style), fmt="%.4g")
        ax.set(xlim=(-1, 1), xticks=[], ylabel=label, ymargin=0.15)
        return
    if signal.labels and len(signal.labels) == signal.values.size:
        ax.bar([name.replace("_", " ") for name in signal.labels], signal.values.ravel(), **style)
        ax.tick_params("x", labelrotation=90 if sum(map(len, signal.labels)) > 60 else 0)
        ax.set_ylabel(label)
        return
    values = signal.values.reshape(-1, signal.width)
    places, name = _rows(signal, signal.width)
    ax.set(xlabel=name, ylabel=label)
    if len(values) > MOST_LINES:
        colours = _colours(signal.kind, values, style)
        image(ax, places, np.arange(len(values)), values, label, False, **colours)
        ax.set_ylabel("Channel")
        return
    if signal.kind is Kind.SPECTRUM and signal.width > MOST_BINS:
        firsts = np.arange(0, signal.width, signal.width // MOST_BINS)
        places, values = places[firsts], np.fmax.reduceat(values, firsts, axis=1)
    if signal.kind is Kind.HISTOGRAM and _are_tempi(places):
        places = 60 / places
        tempo_axis(ax, places.min(), places.max())
    elif signal.width <= FEW and len(values) == 1 and signal.kind is not Kind.AUTOCORRELATION:
        _stems(ax, places, values[0], style)
        return
    for row, curve in enumerate(values):
        named = {"label": str(row)} if len(values) > 1 else {}
        ax.plot(places, curve, **_with(style, marker="." * (signal.width <= FEW), **named))
    ax.set_xmargin(0)
    if len(values) > 1:
        ax.legend(title="Channel", fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))


def _are_tempi(lags: Array) -> bool:
    """Whether lags were laid out as tempi: in whole BPM, or in equal small ratios."""
    if len(lags) < 4 or lags[0] <= 0:
        return False
    ratios = lags[1:] / lags[:-1]
    is_geometric = len(lags) > FEW and np.allclose(ratios, ratios[0], rtol=1e-9, atol=0)
    return bool(is_geometric or np.allclose(np.diff(60 / lags), -1))
