"""What a node computes: values that carry their kind and their axes.

The dimensions are ``([channels], [lags or frequencies], [time])``. Time is last where there is
any. While a graph runs, a `Signal` may be one block of a longer one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from operators.arrays import Array
from operators.errors import MirpyError
from operators.graph.arraylike import ArrayLike
from operators.graph.clock import Clock
from operators.graph.hooks import provided


class Kind(StrEnum):
    """What a signal is. Operators check it when they are built."""

    WAVEFORM = "waveform"
    FRAMES = "framed waveform"
    SPECTRUM = "spectrum"
    CHROMAGRAM = "chromagram"
    FLUCTUATION = "fluctuation"
    ENVELOPE = "envelope"
    ONSET_CURVE = "onset curve"
    CURVE_FRAMES = "framed curve"
    AUTOCORRELATION = "autocorrelation"
    WAVE_AUTOCORRELATION = "waveform autocorrelation"
    SIMILARITY = "similarity"
    EVENTS = "events"
    HISTOGRAM = "histogram"
    VALUE = "value"


CURVES = (Kind.ENVELOPE, Kind.ONSET_CURVE)


@dataclass(frozen=True, eq=False)
class FrameView:
    """Overlapping frames that have not been copied out of `samples` ``([channels], time)``."""

    samples: Array
    starts: Array
    length: int

    @property
    def shape(self) -> tuple[int, ...]:
        return (*self.samples.shape[:-1], self.length, len(self.starts))

    def rows(self, first: int = 0, stop: int | None = None) -> Array:
        """A copy of some frames, one a row: ``([channels], frames, length)``."""
        windows = sliding_window_view(self.samples, self.length, axis=-1)
        return windows[..., self.starts[first:stop], :]

    def viewed(self, first: int, stop: int) -> Array:
        """The same, but read-only and with no copy if the frames are evenly spaced."""
        starts = self.starts[first:stop]
        if len(hops := np.diff(starts)) == 0 or hops.min() != hops.max() or hops[0] < 1:
            return self.rows(first, stop)
        windows = sliding_window_view(self.samples, self.length, axis=-1)
        return windows[..., starts[0] : starts[-1] + 1 : hops[0], :]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self.rows().swapaxes(-1, -2), dtype)


@dataclass(frozen=True, eq=False, repr=False)
class Signal(ArrayLike):
    """The result of a node. `numpy.asarray` gives its values, and `float` a single one.

    It has the length, the indexing, the arithmetic and the usual methods of its values, all of
    which give plain arrays. `to_pandas` keeps the times.

    Attributes
    ----------
    values : numpy.ndarray
        ``([channels], [lags or frequencies], [time])``, read-only.
    kind : str
        ``"waveform"``, ``"envelope"``, ``"spectrum"``, ``"onset curve"``, ``"autocorrelation"``...
    times, rate
        The time of each column in seconds from the start of the recording, and columns a second.
    axis : numpy.ndarray or None
        The lags (s) or frequencies (Hz) of the last dimension that is not time.
    labels : tuple of str or None
        What each row is called, in the order of ``values.reshape(rows, -1)``.
    title, unit : str
        What a feature's values are, in words.
    notes : tuple of str
        What was doubtful on the way to this result.
    """

    data: Array | FrameView
    clock: Clock | None = None
    axis: Array | None = None
    notes: tuple[str, ...] = ()
    # The evaluator fills these in, so operators need not.
    kind: Kind = Kind.VALUE
    first: int = 0  # the index of this block's first column in the whole signal
    last: bool = True  # whether no block follows
    labels: tuple[str, ...] | None = None
    title: str = ""
    unit: str = ""
    prelude: Array | None = None  # of an excerpt of audio: the samples just before it

    def __post_init__(self) -> None:
        if not isinstance(self.data, np.ndarray | FrameView):
            self.__dict__["data"] = np.asarray(self.data)

    @property
    def values(self) -> Array:
        return np.asarray(self.data)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.data.shape

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.data.shape[-1]

    @property
    def timing(self) -> Clock:
        """The clock, of a signal that must have one."""
        if self.clock is None:
            raise MirpyError(f"This {self.kind} has no time axis: it describes the whole audio.")
        return self.clock

    @property
    def rate(self) -> float:
        return self.timing.rate

    @property
    def times(self) -> Array:
        return self.timing.times(np.arange(self.first, self.first + self.width))

    @property
    def lags(self) -> Array:
        """The lag axis in seconds."""
        lagged = (Kind.AUTOCORRELATION, Kind.WAVE_AUTOCORRELATION, Kind.HISTOGRAM)
        if self.axis is None or self.kind not in lagged:
            raise MirpyError(f"This {self.kind} has no lag axis.")
        return self.axis

    def rows(self) -> dict[str, Array]:
        """Each row's values by its label; or else by its place on the axis, or its number."""
        frames = self.shape[-1:] * (self.clock is not None)
        rows = self.values.reshape(math.prod(self.shape[: len(self.shape) - len(frames)]), *frames)
        labels = self.labels
        if labels is None or len(labels) != len(rows):
            is_placed = self.axis is not None and len(self.axis) == len(rows)
            places = self.axis if is_placed and self.axis is not None else 1 + np.arange(len(rows))
            labels = tuple(f"{place:.8g}" for place in places)
        return dict(zip(labels, rows, strict=True))

    def replace(self, data: Array | FrameView | None = None, **changes: Any) -> "Signal":
        """A signal like this one, with other values or attributes."""
        other = object.__new__(Signal)  # dataclasses.replace would double a small node's cost
        other.__dict__.update(self.__dict__, **changes)
        if data is not None:
            other.__dict__["data"] = data
            other.__post_init__()
        return other

    def read_only(self) -> "Signal":
        """This signal, safe from changes in place, which other readers would see."""
        if isinstance(self.data, FrameView):
            return self  # its values are copied out for each reader
        view = self.data.view()
        view.flags.writeable = False
        return self.replace(view)

    def noting(self, note: str) -> "Signal":
        """This signal with a doubt attached. It reaches the user as a `MirpyWarning`."""
        return self.replace(notes=(*self.notes, note))

    def between(self, first: int, stop: int) -> "Signal":
        """The columns from `first` up to `stop`, counted in the whole signal."""
        first = max(first, self.first)
        return self.replace(self.values[..., first - self.first : stop - self.first], first=first)

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """Draw it, on matplotlib axes if given. Returns the axes."""
        return provided("plot_signal")(self, ax, **style)

    def to_pandas(self) -> Any:
        """A Series indexed by time, or a DataFrame if there are several values at each time.

        A result for the whole recording is indexed by its labels, lags or frequencies.
        """
        return provided("to_pandas")(self)

    def play(self) -> Any:
        """A player of this waveform, which a notebook shows."""
        return provided("play")(self)

    def _repr_html_(self) -> str:
        return provided("signal_html")(self)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.data, dtype, copy=copy)

    def __float__(self) -> float:
        if self.values.size != 1:
            raise MirpyError(f"This {self.kind} has {self.values.size} values, not one.")
        return float(self.values.item())

    def __repr__(self) -> str:
        name = (self.title or self.kind) + f" ({self.unit})" * bool(self.unit)
        if not self.shape:
            return f"<{name} {float(self):.6g}>"
        rate = f" at {self.rate:g} Hz" if self.clock is not None and self.rate > 0 else ""
        return f"<{name} of shape {self.shape}{rate}>"


def join(blocks: Sequence[Signal]) -> Signal:
    """Consecutive blocks as one."""
    if len(blocks) == 1:
        return blocks[0]
    values = np.concatenate([block.values for block in blocks], axis=-1)
    return blocks[-1].replace(values, first=blocks[0].first)


def real_values(spectrum: Signal) -> Array:
    """The values of a spectrum, as magnitudes if it has kept its phase."""
    values = spectrum.values
    return np.abs(values) if np.iscomplexobj(values) else values
