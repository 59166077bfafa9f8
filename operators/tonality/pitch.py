"""The pitches of a sound (Tolonen and Karjalainen 2000), and its inharmonicity.

The constants are the toolbox's.
"""

from collections.abc import Iterator

import numpy as np

from operators.curves.peaks import CONTRAST, refined
from operators.curves.rows import by_frame, like_frames, padded, ranks
from operators.errors import MirpyError
from operators.graph import (
    Array,
    Count,
    FrameClock,
    FrameView,
    Kind,
    Local,
    Node,
    Operator,
    Process,
    Signal,
    Streaming,
)
from operators.graph.doubts import is_of_silence
from operators.spectral.spectrum import frequencies
from operators.spectral.whole import MOST_SAMPLES

LOWEST, HIGHEST = 75.0, 2400.0  # Hz
LONGEST = 0.05  # seconds of lag
LEAST_HEIGHT = 0.4  # of the range of all frames


class OneFrame(Streaming):
    """All of a waveform as a single frame."""

    source: Node

    accepts = (Kind.WAVEFORM,)
    makes = Kind.FRAMES

    def start(self, head: Signal) -> Process:
        held: list[Array] = []

        def process(block: Signal) -> Iterator[Signal]:
            held.append(block.values)
            if (length := block.first + block.width) > MOST_SAMPLES:
                raise MirpyError("This audio is too long to have one pitch. Add 'Frame'.")
            if block.last:
                frame = FrameView(np.concatenate(held, axis=-1), np.zeros(1, np.int64), length)
                yield Signal(frame, FrameClock(block.timing, length, length))

        return process


class PitchSalience(Local):
    """A waveform autocorrelation, enhanced, on a rising axis of frequencies from 75 to 2400 Hz."""

    source: Node

    accepts = (Kind.WAVE_AUTOCORRELATION,)
    makes = Kind.SPECTRUM

    def apply(self, block: Signal) -> Signal:
        from operators.kernels.enhancement import enhance_rows

        lags = np.array(block.lags)
        kept = np.flatnonzero((1 / lags[1:] >= LOWEST) & (1 / lags[1:] <= HIGHEST))[::-1] + 1
        if len(kept) < 3:
            raise MirpyError(f"Lags up to {lags[-1]:.3g} s hold no pitch. Use longer frames.")
        enhanced = enhance_rows(by_frame(block).astype(float), lags)
        return like_frames(block, enhanced[:, kept].astype(np.float32), axis=1 / lags[kept])


class FramePitches(Streaming):
    """The pitches in Hz of each frame of a `PitchSalience`, strongest first, then NaN."""

    source: Node
    extent: Node
    total: Count | None = None

    makes = Kind.VALUE

    def start(self, head: Signal, extent: Signal) -> Process:
        from operators.kernels.peaks import pick_peaks

        low, high = extent.values
        found: list[Array] = []

        def process(block: Signal) -> Iterator[Signal]:
            for row in by_frame(block).astype(float):
                peaks = pick_peaks(row, CONTRAST, low, high, False)
                peaks = peaks[row[peaks] - low >= LEAST_HEIGHT * (high - low)]
                peaks = peaks[np.argsort(-row[peaks], kind="stable")][: self.total]
                found.append(refined(row, peaks, frequencies(block))[0])
            if block.last:
                values = padded(found)
                yield Signal(
                    values[0] if self.total == 1 else values, block.clock, labels=ranks(len(values))
                )

        return process


class OnlyFrame(Operator):
    """The result for `OneFrame`, without its time axis."""

    source: Node

    def apply(self, feature: Signal) -> Signal:
        result = feature.replace(np.asarray(feature.values[..., 0]), clock=None)
        if np.isnan(result.values).all() and not is_of_silence(result):
            return result.noting("The sound has no clear pitch, which gives NaN.")
        return result


class Inharmonicity(Local):
    """How far a spectrum lies from the multiples of a `pitch`: 0 on them, and 1 halfway between."""

    source: Node
    pitch: Node

    accepts = (Kind.SPECTRUM,)
    makes = Kind.VALUE
    whole = 1

    def apply(self, block: Signal, pitch: Signal) -> Signal:
        rows, pitches = by_frame(block), pitch.values
        if pitch.clock is not None:
            pitches = np.resize(pitches[block.first :][: block.width], len(rows))[:, None]
        multiples = frequencies(block) / pitches
        sums = rows.sum(axis=1, dtype=float)
        away = (2 * np.abs(multiples - np.round(multiples)) * rows).sum(axis=1)
        return like_frames(block, away / np.where(sums > 0, sums, np.nan))
