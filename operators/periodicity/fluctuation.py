"""How loudness fluctuates in each critical band, after Pampalk, Rauber and Merkl (2002).

The constants are the toolbox's.
"""

import numpy as np

from operators.curves.rows import by_frame, like_frames
from operators.errors import MirpyError
from operators.graph import Array, FrameClock, Kind, Local, Node, Operator, Positive, Signal
from operators.spectral.spectrum import fft_size, frequencies

FRAME, RATE = 0.023, 80.0  # seconds; frames a second
BARK_EDGES = (
    100, 200, 300, 400, 510, 630, 770, 920, 1080, 1270, 1480, 1720,
    2000, 2320, 2700, 3150, 3700, 4400, 5300, 6400, 7700, 9500, 12000, 15500,
)  # fmt: skip
FLOOR = 1e-16
FEWEST_POINTS = 8000  # of the transform along time
FASTEST, STRONGEST = 10.0, 4.0  # Hz
SHORTEST = 0.9  # seconds; our choice: one of the toolbox's frames passes


class BarkLevels(Local):
    """A power spectrum as levels in dB in Bark bands, after the outer ear and masking."""

    source: Node

    accepts = (Kind.SPECTRUM,)
    makes = Kind.ENVELOPE

    def apply(self, block: Signal) -> Signal:
        if len(block.shape) != 2:
            raise MirpyError("Fluctuation takes one channel. Sum the bands first.")
        bins = frequencies(block)
        khz = np.maximum(bins, 1e-3) / 1000
        ear = -3.64 * khz**-0.8 + 6.5 * np.exp(-0.6 * (khz - 3.3) ** 2) - 1e-3 * khz**4  # Terhardt
        bands = np.arange(min(len(BARK_EDGES), np.searchsorted(BARK_EDGES, bins[-1], "right") + 1))
        members = np.searchsorted(BARK_EDGES, bins)[:, None] == bands
        apart = bands[:, None] - bands + 0.474
        masking = 15.81 + 7.5 * apart - 17.5 * np.sqrt(1 + apart**2)  # Schroeder, Atal and Hall
        weights = (members * 10 ** (ear[:, None] / 10)) @ 10 ** (masking.T / 10)
        return like_frames(block, 10 * np.log10(by_frame(block) @ weights + FLOOR))


class Fluctuation(Operator):
    """The spectrum up to 10 Hz of each band's `BarkLevels`, weighted towards 4 Hz.

    It is ``([bands], frequencies, [frames])``. With `summary` the bands are added.
    """

    source: Node
    summary: bool = False
    frame: Positive | None = None
    hop: Positive | None = None

    accepts = (Kind.ENVELOPE,)
    makes = Kind.FLUCTUATION

    def apply(self, levels: Signal) -> Signal:
        inner = levels.timing
        assert isinstance(inner, FrameClock)
        starts, ends = inner.spans(np.arange(levels.width))
        if self.frame is None or self.hop is None:
            values, axis = self._spectrum(levels.values, ends[-1] - starts[0])
            brief = (
                f"The audio lasts {ends[-1] - starts[0]:.2g} s, too short to show a rhythm. Its "
                "fluctuation is mostly the weighting towards 4 Hz."
            )
            is_brief = ends[-1] - starts[0] < SHORTEST
            return Signal(values, axis=axis, notes=(brief,) * bool(is_brief))
        seconds = starts[-1] - starts[0]
        if seconds < self.frame or min(self.frame / 2, self.hop) < 1 / RATE:
            raise MirpyError(
                f"Frames of {self.frame:g} s every {self.hop:g} s do not fit levels that last "
                f"{seconds:.3g} s, with {RATE:g} values a second. Use longer audio or other frames."
            )
        rate = levels.width / seconds
        clock = FrameClock(inner, int(self.frame * rate + 0.5), self.hop * rate)
        count, spectra = int((seconds - self.frame) / self.hop + 1e-9) + 1, []
        for first in (np.arange(count) * clock.hop + 0.5).astype(int):
            stop = min(first + clock.length, levels.width)
            values, axis = self._spectrum(
                levels.values[:, first:stop], ends[stop - 1] - starts[first]
            )
            spectra.append(values.astype(np.float32))
        return Signal(np.stack(spectra, axis=-1), clock, axis)

    def _spectrum(self, levels: Array, seconds: float) -> tuple[Array, Array]:
        from scipy.fft import rfft

        size = fft_size(max(levels.shape[1], FEWEST_POINTS))
        axis = RATE / size * np.arange(int(FASTEST * size / RATE) + 1)
        weights = np.minimum(axis / STRONGEST, 1 - 0.05 * (axis - STRONGEST)) / seconds
        values = np.abs(rfft(levels, size)[:, : len(axis)]) * weights
        return values.sum(axis=0) if self.summary else values, axis
