"""One spectrum for a whole recording, as the toolbox takes it; and some of a spectrum's bins."""

from collections.abc import Iterator

import numpy as np

from operators.audio.loading import Length
from operators.errors import MirpyError
from operators.graph import (
    Array,
    Kind,
    Local,
    Node,
    NonNegative,
    Positive,
    Process,
    Signal,
    Streaming,
)
from operators.graph.operator import Replay
from operators.spectral.spectrum import fft_size, frequencies

PIECE = 5_000_000  # samples; the toolbox's
MOST_SAMPLES = 2**25  # under one window; our choice: 12 minutes of CD audio take some 2 GB
SHORTEST = 0.01  # seconds; our choice


def whole_spectrum(waveform: Node, *, rescaled: bool = False, in_pieces: bool = True) -> Node:
    """The magnitudes under one Hamming window over all of a waveform: ``([channels], bins)``.

    With `in_pieces`, a longer one is cut into pieces of five million samples, counted from its
    end, and their magnitudes are added. With `rescaled`, each piece first runs from 0 to 1.
    """
    return WholeSpectrum(Replay(waveform), Length(waveform), rescaled, in_pieces)


class WholeSpectrum(Streaming):
    """See `whole_spectrum`."""

    source: Node
    length: Node
    rescaled: bool = False
    in_pieces: bool = True

    accepts = (Kind.WAVEFORM,)
    makes = Kind.SPECTRUM

    def start(self, head: Signal, length: Signal) -> Process:
        count = int(length.values)
        if count < SHORTEST * head.rate:
            raise MirpyError(
                f"The audio lasts {count / head.rate:.3g} s, too short for a spectrum. "
                f"It needs {SHORTEST:g} s."
            )
        longest = PIECE if self.in_pieces else count
        if longest > MOST_SAMPLES:
            raise MirpyError(
                "This loaded audio is too long for one spectrum. Add 'Frame', or give the file "
                "itself, whose spectrum is taken in pieces."
            )
        size, wanted = fft_size(min(count, longest)), count % longest or longest
        total, held = np.zeros((*head.shape[:-1], size // 2 + 1)), list[Array]()

        def process(block: Signal) -> Iterator[Signal]:
            nonlocal held, wanted
            held.append(block.values)
            while sum(part.shape[-1] for part in held) >= wanted:
                piece, rest = np.split(
                    np.concatenate(held, axis=-1, dtype=float), [wanted], axis=-1
                )
                held, wanted = [rest.copy()], longest
                total[...] += self._magnitudes(piece, size)
            if block.last:
                yield Signal(total, axis=np.fft.rfftfreq(size, 1 / block.rate))

        return process

    def _magnitudes(self, piece: Array, size: int) -> Array:
        from scipy.fft import rfft

        if self.rescaled:
            piece -= piece.min(axis=-1, keepdims=True)
            tops = piece.max(axis=-1, keepdims=True)
            piece /= np.where(tops > 0, tops, 1)
        piece *= np.hamming(piece.shape[-1])
        return np.abs(rfft(piece, size))


class Bins(Local):
    """The bins of a spectrum from `low` to `high` Hz, both included."""

    source: Node
    low: NonNegative = 0.0
    high: Positive | None = None

    accepts = (Kind.SPECTRUM,)

    def apply(self, block: Signal) -> Signal:
        bins = frequencies(block)
        kept = slice(bins.searchsorted(self.low), bins.searchsorted(self.high or np.inf, "right"))
        if len(bins[kept]) < 2:
            raise MirpyError(
                f"This spectrum reaches {bins[-1]:g} Hz in steps of {bins[1] - bins[0]:.3g} Hz, so "
                f"it has under two bins from {self.low:g} to {self.high or bins[-1]:g} Hz."
            )
        values = block.values[..., kept] if block.clock is None else block.values[..., kept, :]
        return block.replace(values, axis=bins[kept])
