"""Mel-frequency cepstral coefficients, on Slaney's (1998) bank. The constants are the toolbox's."""

import math
from typing import Annotated

import numpy as np

from operators.curves.rows import by_frame, like_frames
from operators.errors import MirpyError
from operators.graph import FrameClock, Kind, Local, Node, Signal
from operators.graph.parameters import within
from operators.spectral.spectrum import Spectrum, fft_size, frequencies

BANDS = 40
_LINEAR = 133.3333 + 66.66666666 * np.arange(13)  # Hz
EDGES = np.append(_LINEAR, _LINEAR[-1] * 1.0711703 ** np.arange(1, BANDS + 2 - 12))
RESOLUTION = 66.0  # Hz
FLOOR = 2e-16
Rank = Annotated[int, within(0, BANDS - 1)]


class FineSpectrum(Spectrum):
    """A `Spectrum` whose short frames are padded until each mel band holds a bin."""

    def _size(self, clock: FrameClock) -> int:
        return fft_size(max(clock.length, math.ceil(clock.parent.rate / RESOLUTION)))


class MFCC(Local):
    """The cosine transform of the logarithms of 40 mel bands of magnitudes, at these `ranks`."""

    source: Node
    ranks: tuple[Rank, ...]

    accepts = (Kind.SPECTRUM,)
    makes = Kind.VALUE

    def check(self) -> None:
        if not self.ranks or len(set(self.ranks)) < len(self.ranks):
            raise MirpyError(f"Ask for one or more ranks, each once; not {list(self.ranks)}.")

    def apply(self, block: Signal) -> Signal:
        from operators.kernels.shape import triangle_sums

        bins = np.array(frequencies(block), float)
        bands = triangle_sums(by_frame(block), bins, EDGES, bins.searchsorted(EDGES))
        ranks = np.array(self.ranks)
        cosines = np.cos(np.pi * np.outer(np.arange(BANDS) + 0.5, ranks) / BANDS)
        values = np.log10(bands + FLOOR) @ (cosines * np.sqrt(np.where(ranks, 2, 1) / BANDS))
        result = like_frames(block, values, labels=tuple(map(str, self.ranks)))
        if bins[-1] > EDGES[-3]:
            return result
        return result.noting(
            f"The spectrum ends at {bins[-1]:g} Hz, so the highest mel bands are empty, and that "
            "dominates the MFCCs. They need audio at 12 kHz or more."
        )
