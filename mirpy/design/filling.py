"""A value at every moment, for a feature that has none in rests, in some frames and at its edges.

Times are seconds from the start of the stimulus, and spans are ``(count, 2)``, sorted and apart.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mirpy.design.stimulus import Stimulus
from mirpy.grid import sampled
from operators.audio.flaws import SHORTEST_REST, runs
from operators.graph import Array, FrameClock, Signal

Fill = Literal["mean", "zero", "nan"]


@dataclass(frozen=True)
class Curve:
    """Straight lines through the defined frames, but for `gaps`, in which it is at its `baseline`.

    Attributes
    ----------
    hop
        The usual time between frames.
    baseline
        The value where there is nothing to measure, which holds around the stimulus too.
    unknown
        Every span without a measured value: the gaps, what was bridged, and the edges.
    filled
        How many frames lay in rests and how many others were undefined, and the seconds at the
        edges, before the first frame's centre and after the last one's.
    """

    times: Array
    values: Array
    hop: float
    is_amount: bool
    baseline: float
    gaps: Array
    unknown: Array
    filled: dict[str, float]

    def over(self, centres: Array, width: float) -> Array:
        """Its mean over cells of this width. Beyond its ends it keeps its nearest value."""
        if not len(self.times):
            return np.full(len(centres), self.baseline)
        bounds = bounds_of(centres, width)
        if width > self.hop:
            values = sampled(self.times, self.values, centres, bounds, hold=True)
        else:
            values = np.interp(centres, self.times, self.values)
        if len(self.gaps):
            share = shares(self.gaps, bounds)
            values = values * (1 - share) + self.baseline * share
        return values


def curve_of(signal: Signal, row: Array, stimulus: Stimulus, is_amount: bool, fill: Fill) -> Curve:
    """One row of `signal`. An amount is 0 where there is no sound, and anything else is unknown."""
    times, values = signal.times - stimulus.start, row.astype(float)
    is_amount = is_amount and not (values < 0).any()  # a level in decibels is not 0 in silence
    resting = _within(stimulus.rests, times, _reach(signal) if is_amount else 0.0)
    undefined = ~np.isfinite(values) & ~resting
    values[resting] = 0.0 if is_amount else np.nan
    known = np.isfinite(values)
    cells = np.r_[0.0, (times[1:] + times[:-1]) / 2, stimulus.duration].clip(0, stimulus.duration)
    holes = cells[runs(~known)] if len(times) else np.array([[0.0, stimulus.duration]])
    rests = stimulus.rests[: 0 if is_amount else None]
    first, last = times[[0, -1]].clip(0, stimulus.duration) if len(times) else (0, cells[-1])
    edges = np.array([[0.0, first], [last, stimulus.duration]])
    has_mean = known.any() and not is_amount and fill != "zero"
    return Curve(
        times[known],
        values[known],
        float(np.median(np.diff(times))) if len(times) > 1 else np.inf,
        is_amount and bool(known.any()),
        float(values[known].mean()) if has_mean else 0.0,
        _joined(rests, holes[holes[:, 1] - holes[:, 0] >= SHORTEST_REST]),
        _joined(rests, holes, edges),
        {
            "Frames": len(times),
            **({} if is_amount else {"RestFrames": int(resting.sum())}),
            "UndefinedFrames": int(undefined.sum()),
            "EdgeSeconds": round(float(np.diff(edges).sum()), 3),
        },
    )


def bounds_of(centres: Array, width: float) -> Array:
    """Where evenly spaced cells meet."""
    return np.append(centres - width / 2, centres[-1] + width / 2)


def shares(spans: Array, bounds: Array) -> Array:
    """How much of each cell the spans cover, from 0 to 1."""
    covered = np.append(0, np.cumsum(np.diff(spans))).repeat(2)[1:-1]
    share = np.diff(np.interp(bounds, spans.ravel(), covered)) / np.diff(bounds).clip(1e-12)
    return share.round(6)  # so that a cell inside a span is exactly 1


def _reach(signal: Signal) -> float:
    """How far from its time a frame can hear. A change between frames hears the one before too."""
    if not isinstance(signal.clock, FrameClock):
        return 0.0
    first, last = signal.clock.spans(np.zeros(1, np.int64))
    return float(last[0] - first[0]) / 2 + 1 / signal.rate


def _within(spans: Array, times: Array, margin: float) -> Array:
    inner = spans[spans[:, 1] - spans[:, 0] > 2 * margin] + [margin, -margin]
    return np.searchsorted(inner.ravel(), times) % 2 == 1


def _joined(*parts: Array) -> Array:
    spans = np.concatenate(parts)
    if not len(spans):
        return spans
    spans = spans[spans[:, 0].argsort()]
    ends = np.maximum.accumulate(spans[:, 1])
    is_new = np.r_[True, spans[1:, 0] > ends[:-1]]
    return np.column_stack([spans[is_new, 0], ends[np.r_[is_new[1:], True]]])
