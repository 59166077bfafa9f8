"""A result as a pandas Series or DataFrame, with its axes as the index and the columns."""

from typing import Any

from operators.graph.signal import Kind, Signal

# What the axis of each kind holds. For the others it is a frequency, or that of a band.
AXES = dict.fromkeys(
    (Kind.AUTOCORRELATION, Kind.WAVE_AUTOCORRELATION, Kind.HISTOGRAM, Kind.SIMILARITY), "lag"
) | {Kind.CHROMAGRAM: "pitch"}


def to_pandas(signal: Signal) -> Any:
    """Time runs down the rows. Without time, the last dimension does."""
    import pandas as pd

    name, values = signal.title or str(signal.kind), signal.values
    if signal.clock is not None:
        index, columns = pd.Index(signal.times, name="time"), _places(signal, signal.shape[:-1])
    elif not signal.shape or (signal.labels and len(signal.labels) == values.size):
        return pd.Series(values.ravel(), signal.labels and [*signal.labels], name=name, copy=True)
    else:
        index = _places(signal, signal.shape[-1:])
        columns = _places(signal.replace(axis=None, labels=None), signal.shape[:-1])
    if columns is None:
        return pd.Series(values, index, name=name, copy=True)
    return pd.DataFrame(values.reshape(len(columns), len(index)).T, index, columns, copy=True)


def _places(signal: Signal, shape: tuple[int, ...]) -> Any:
    """An index over these dimensions, of which the last may be the signal's axis."""
    import pandas as pd

    if not shape:
        return None
    levels: list[Any] = [pd.RangeIndex(size, name="channel") for size in shape]
    if signal.axis is not None and len(signal.axis) == shape[-1]:
        levels[-1] = pd.Index(signal.axis, name=AXES.get(signal.kind, "frequency"))
    elif signal.kind in (Kind.FRAMES, Kind.CURVE_FRAMES):
        levels[-1] = levels[-1].rename("sample")
    index = levels[0] if len(levels) == 1 else pd.MultiIndex.from_product(levels)
    return pd.Index(signal.labels) if signal.labels and len(signal.labels) == len(index) else index
