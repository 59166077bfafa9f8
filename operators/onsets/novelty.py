"""Novelty (Foote, 2000): how far the frames before an instant differ from those after it."""

import numpy as np

from operators.errors import MirpyError
from operators.graph import Array, Count, Kind, Local, Node, Operator, Positive, Signal
from operators.graph.signal import real_values
from operators.tonality.pitch_periods import PitchAutocor

WIDTH = 0.16  # seconds; the toolbox's 16 frames, at the hop of its pitch frames
TAPER = 4.0  # the toolbox's: the checkerboard falls to exp(-4) at its edge
MOST_FRAMES = 1024  # in the width; our choice, which bounds the memory that the band takes
ROUNDING = 1e-5  # our choice: similarities that span less than this differ by rounding alone

_SOUND = (Kind.WAVEFORM, Kind.FRAMES)
_FEATURES = (
    Kind.SPECTRUM,
    Kind.WAVE_AUTOCORRELATION,
    Kind.CHROMAGRAM,
    Kind.FLUCTUATION,
    Kind.VALUE,
)


class Similarity(Local):
    """The similarity matrix near its diagonal: ``(distances, frames)``.

    Row j of column i is ``exp(cos θ)``, where θ is the angle between frames i and i + j, or NaN
    past the last frame. Channels count as one long frame. Silent frames are at no angle to one
    another, and at a right angle to any other. A waveform first goes through `PitchAutocor`.

    Parameters
    ----------
    width
        The greatest distance between two frames that are compared, in seconds.
    frames
        The same distance in frames, in place of `width`.
    """

    source: Node
    width: Positive = WIDTH
    frames: Count | None = None

    accepts = (*_FEATURES, *_SOUND)
    makes = Kind.SIMILARITY

    def rewrite(self) -> Node | None:
        if self.source.kind in _SOUND:
            return self.replace(source=PitchAutocor(self.source))
        return None

    def context(self, head: Signal) -> tuple[int, int]:
        if len(head.shape) < 2 and self.source.kind is Kind.VALUE:
            raise MirpyError(
                "Frames are compared by their angle, so each needs several values. Use a spectrum, "
                "a chromagram or MFCCs with 'Frame'."
            )
        frames = self.frames or self.width * head.rate + 0.5
        if not 1 <= frames < MOST_FRAMES + 1:
            raise MirpyError(
                f"Similarity width must span 1 to {MOST_FRAMES} hops of {1 / head.rate:.3g} s, "
                f"not {self.width:g} s. Change the width or the hop."
            )
        return 0, int(frames)

    def apply(self, block: Signal) -> Signal:
        from numpy.lib.stride_tricks import sliding_window_view

        from operators.kernels.novelty import near_products

        reach = self.context(block)[1]
        frames = np.moveaxis(np.nan_to_num(real_values(block)), -1, 0).reshape(block.width, -1)
        products = near_products(np.require(frames, np.float32, ["C", "W"]), reach)
        norms = np.sqrt(products[0])
        later = sliding_window_view(np.append(norms, np.full(reach, np.nan)), block.width)
        scales = norms * later
        cosines = np.where(scales == 0, norms == later, products / np.where(scales > 0, scales, 1))
        band = np.exp(cosines).astype(np.float32)
        return block.replace(band, axis=np.arange(reach + 1) / block.rate)


class Novelty(Operator):
    """A checkerboard slid along the diagonal of a `Similarity`: an onset curve from 0 to 1.

    Any other source first goes through `Similarity`, so the novelty of a waveform is that of its
    pitches. At both ends the checkerboard hangs over the matrix, and the slopes that this causes
    are NaN, as in the toolbox. Where nothing changes, as in silence, the curve is all zeros.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> t = np.arange(32000) / 16000
    >>> two_notes = mp.Audio(t * np.where(t < 1, 200, 300) % 1 - 0.5, rate=16000)
    >>> novelty = mp.Novelty(two_notes).compute()
    >>> print(f"{novelty.times[np.nanargmax(novelty.values)]:.1f} s")
    1.0 s
    """

    source: Node

    accepts = (Kind.SIMILARITY, *_FEATURES, *_SOUND)
    makes = Kind.ONSET_CURVE

    def rewrite(self) -> Node | None:
        return None if self.source.kind is Kind.SIMILARITY else Novelty(Similarity(self.source))

    def apply(self, similarity: Signal) -> Signal:
        band = similarity.values
        flat = similarity.replace(np.zeros(similarity.width), axis=None)
        if np.nanmax(band) - np.nanmin(band) < ROUNDING:
            return flat
        curve = _along_diagonal(band)
        span = _trusted_span(curve)
        if span is None:
            return flat.noting(
                "The novelty curve has no peak between its ends, so it is all zeros."
            )
        result = np.full(len(curve), np.nan)
        result[span] = (curve[span] - curve[span].min()) / np.ptp(curve[span])
        return flat.replace(result)


def _along_diagonal(band: Array) -> Array:
    """The checkerboard's response between each frame and the next, to similarities in [-1, 1]."""
    reach, count = len(band) - 1, band.shape[1]
    low, high = float(np.nanmin(band)), float(np.nanmax(band))
    curve = np.zeros(count)
    for distance, (row, weights) in enumerate(zip(band, _checkerboard(reach), strict=True)):
        scaled = np.nan_to_num(2 * (row.astype(float) - low) / (high - low) - 1)
        if distance == 0:
            scaled[-1] = 0  # the toolbox never compares the last frame with itself
        curve += np.correlate(np.pad(scaled, (2 * reach - 1, reach)), weights)
    return curve


def _checkerboard(reach: int) -> Array:
    """The weight of each pair of frames, by their distance and the place of the earlier one.

    Pairs on one side of the instant count for novelty, and pairs across it against. A pair stands
    on both sides of the diagonal, so it counts once for each of its frames that is within reach.
    """
    earlier = np.arange(-2 * reach, reach) + 0.5
    later = earlier + np.arange(reach + 1)[:, None]
    taper = np.exp(-TAPER * (earlier**2 + later**2) / (reach + 0.5) ** 2)
    copies = (np.abs(later) < reach).astype(int)
    copies[1:] += np.abs(earlier) < reach
    return np.sign(earlier * later) * taper * copies


def _trusted_span(curve: Array) -> slice | None:
    """The part of a novelty curve that its ends have not shaped, or None if it has no peak."""
    steps = np.diff(curve)
    rises, falls = np.flatnonzero(steps > 0), np.flatnonzero(steps < 0)
    if not (len(rises) and len(falls) and rises[0] < falls[-1]):
        return None
    # The toolbox keeps the foot of the opening fall, but not that of the closing rise.
    first, last = rises[0], falls[-1]
    first_peak, last_peak = falls[falls > first][0], rises[rises < last][-1] + 1
    floor = curve[first_peak - 1 : last_peak + 1].min()
    kept = first + np.flatnonzero(curve[first : last + 1] >= floor)
    return slice(kept[0], kept[-1] + 1) if np.ptp(curve[kept]) > 0 else None
