"""Curves on one time grid, such as that of an EEG recording or of a scanner."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from operators.errors import MirpyError
from operators.graph import Array, FrameClock, Kind, Node, Positive, Signal
from operators.graph.doubts import named_notes
from operators.graph.evaluation import evaluate, warn
from operators.graph.parameters import conform
from operators.limits import MAX_GRID

if TYPE_CHECKING:
    import pandas as pd

Edges = Literal["nan", "hold"]


def on_grid(
    curves: Mapping[str, Node | Signal] | Node | Signal,
    *,
    rate: float | None = None,
    interval: float | None = None,
    start: float | None = None,
    end: float | None = None,
    times: Any = None,
    edges: Edges = "nan",
) -> "pd.DataFrame":
    """Put curves on one time grid: a table indexed by ``time``, with a column for each.

    Each grid time stands for the cell that reaches halfway to its neighbours. A curve that is finer
    than the grid is averaged over the cell; a coarser one is linearly interpolated. Events, such as
    onsets, are counted. Averaging only weakens what is faster than the grid, so a beat can still
    alias into a slow wave. `regressors` filters that out.

    Parameters
    ----------
    curves
        Results or nodes by name. Nodes are computed together. Channels become ``name.0`` and so on,
        and the elements of a feature ``name.C`` or ``name.1``, by their labels.
    rate, interval, times
        The grid, by one of: points a second, seconds between points, or the increasing times.
    start, end
        The limits of a regular grid in seconds of the recording: by default 0, and the end of the
        latest frame, or the cell of the latest event.
    edges
        What lies before and after a curve, whose first frame is centred half a frame in: ``"nan"``,
        or ``"hold"`` for its nearest value.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> clicks = mp.Audio(1.0 * (np.arange(160_000) % 8000 == 0), rate=16000)
    >>> table = mp.on_grid({"bpm": mp.tempo(clicks, frame=5)}, interval=2, end=8, edges="hold")
    >>> table["bpm"].round().tolist()
    [120.0, 120.0, 120.0, 120.0, 120.0]
    """
    import pandas as pd

    hold = conform("edges", edges, Edges) == "hold"
    signals = _computed(curves if isinstance(curves, Mapping) else {"value": curves})
    if [rate, interval].count(None) + (times is None) != 2:
        raise MirpyError("Give the grid by exactly one of rate=, interval= and times=.")
    if times is None:
        step = (
            conform("interval", interval, Positive)
            if rate is None
            else 1 / conform("rate", rate, Positive)
        )
        latest = max(_end(signal, step) for signal in signals.values())
        grid = _regular(
            step,
            conform("start", start or 0, float),
            conform("end", latest if end is None else end, float),
        )
        bounds = np.append(grid - step / 2, grid[-1] + step / 2)
    elif start is not None or end is not None:
        raise MirpyError("start= and end= are for a regular grid, and times= is complete without.")
    else:
        grid, bounds = _irregular(times)
    columns = {}
    for name, signal in signals.items():
        if signal.kind is Kind.EVENTS:
            columns[name] = np.diff(np.searchsorted(signal.times, bounds)).astype(float)
            continue
        for label, row in rows_of(name, signal).items():
            columns[label] = sampled(signal.times, row.astype(float), grid, bounds, hold)
    return pd.DataFrame(columns, index=pd.Index(grid, name="time"))


def rows_of(name: str, signal: Signal) -> dict[str, Array]:
    """Each row of a result over time, by the name of its column."""
    if len(signal.shape) == 1:
        return {name: signal.values}
    rows = signal.values.reshape(math.prod(signal.shape[:-1]), signal.width)
    elements = signal.rows() if signal.labels else range(len(rows))
    return {f"{name}.{element}": row for element, row in zip(elements, rows, strict=True)}


def _computed(curves: Mapping[str, Any]) -> dict[str, Signal]:
    nodes = {name: curve for name, curve in curves.items() if isinstance(curve, Node)}
    results = dict(zip(nodes, evaluate(nodes.values()), strict=True))
    warn(named_notes(results))
    signals = dict(curves) | results
    if not signals:
        raise MirpyError("There is no curve to put on the grid.")
    for name, signal in signals.items():
        if not isinstance(signal, Signal) or signal.clock is None:
            raise MirpyError(f"{name!r} has no time axis. Ask for it with frame=, to get a curve.")
        if np.iscomplexobj(signal.values):
            raise MirpyError(f"{name!r} is complex. Leave out phase=True.")
    return signals


def _end(signal: Signal, step: float) -> float:
    clock = signal.timing
    if signal.kind is Kind.EVENTS and signal.width:
        return float(signal.times[-1]) + step / 2  # so that the last event has a cell
    if isinstance(clock, FrameClock):
        return float(clock.spans(np.array([signal.width - 1]))[1][0]) + clock.origin
    return float(signal.times.max(initial=0))


def _regular(step: float, start: float, end: float) -> Array:
    count = (end - start) / step + 1e-9  # the end counts, though the division may fall just short
    if not 0 <= count < MAX_GRID:
        raise MirpyError(
            f"A grid from {start:g} to {end:g} s in steps of {step:g} s must have from 1 to "
            f"{MAX_GRID:,} points."
        )
    return start + step * np.arange(int(count) + 1)


def _irregular(times: Any) -> tuple[Array, Array]:
    grid = np.array(conform("times", list(times) if np.ndim(times) else [times], tuple[float, ...]))
    if not len(grid) or (np.diff(grid) <= 0).any():
        raise MirpyError("times must be one or more increasing times in seconds.")
    around = np.pad(grid, 1, "reflect", reflect_type="odd")
    return grid, (around[1:] + around[:-1]) / 2


def sampled(times: Array, values: Array, grid: Array, bounds: Array, hold: bool) -> Array:
    """A curve's mean over each cell of `grid`, or where the curve is coarser, its value there."""
    outside = None if hold else np.nan
    points = np.interp(grid, times, values, outside, outside)
    if len(times) < 2:
        return points
    defined = np.isfinite(values[1:] + values[:-1])
    low, high = np.where(defined, values[:-1], 0), np.where(defined, values[1:], 0)
    area = np.diff(_integral(times, low, high, bounds))
    span = np.diff(_integral(times, 1.0 * defined, 1.0 * defined, bounds))
    is_finer = np.diff(bounds) > 1.001 * np.diff(times).max()
    return np.divide(area, span, out=points, where=is_finer & (span > 1e-9))


def _integral(times: Array, low: Array, high: Array, until: Array) -> Array:
    """The area up to each of `until`, under segments that run from `low` to `high`."""
    widths = np.diff(times)
    whole = np.append(0, np.cumsum(widths * (low + high) / 2))
    until = until.clip(times[0], times[-1])
    i = (np.searchsorted(times, until, "right") - 1).clip(max=len(widths) - 1)
    part = until - times[i]
    return whole[i] + part * (low[i] + (high[i] - low[i]) * part / widths[i] / 2)
