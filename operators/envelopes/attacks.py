"""How steeply an envelope rises: ATT1 and ATT2 of Lartillot et al. (2008), section 3.

Attacks are found on the whole curve, and belong to the frames that they start in.
"""

import math
from typing import Literal

import numpy as np

from operators.curves.channels import one_channel
from operators.curves.peaks import CONTRAST, peaks_of
from operators.curves.summaries import Summary, between, mean_or_nan, scaled
from operators.errors import MirpyError
from operators.graph import CURVES, Array, EventClock, Kind, Node, Operator, Signal

# Both the toolbox's.
ATTACK_CONTRAST = 0.05
ATTACK_GAP = 0.5  # how far down the envelope's range a valley must lie to part two attacks


class AttackSlope(Summary):
    """ATT1: the mean slope of the attacks, in peak amplitudes per second. NaN if there is none.

    Parameters
    ----------
    source
        The envelope whose deep valleys part one attack from the next.
    detail
        The envelope on which the slopes are read: the same one, or a finer one of the same audio.
    """

    detail: Node

    def check(self) -> None:
        super().check()
        self.expect(self.detail, *CURVES)

    def apply(self, envelope: Signal, detail: Signal) -> Signal:
        starts, _, slopes = _attacks(self, envelope, detail, True)
        starts, slopes = starts[~np.isnan(slopes)], slopes[~np.isnan(slopes)]
        places = np.searchsorted(envelope.times[1:], starts, side="right")
        return self.summarize(envelope, lambda *span: mean_or_nan(between(slopes, places, *span)))


class Attacks(Operator):
    """The ``"time"`` in seconds or the ``"slope"`` of each attack, at the time of its start.

    The inputs are those of `AttackSlope`. Without `trim`, an attack keeps its shallow ends.
    """

    source: Node
    detail: Node
    measure: Literal["time", "slope", "log time"] = "time"
    trim: bool = True

    accepts = CURVES
    makes = Kind.VALUE

    def apply(self, envelope: Signal, detail: Signal) -> Signal:
        starts, ends, slopes = _attacks(self, envelope, detail, self.trim)
        values, origin = slopes if self.measure == "slope" else ends - starts, detail.timing.origin
        if self.measure == "log time":
            values = np.log10(np.where(values > 0, values, np.nan))
        return Signal(values, EventClock(starts - origin, origin))


def _attacks(reader: Node, envelope: Signal, detail: Signal, trim: bool) -> tuple[Array, ...]:
    """When each attack starts and ends, and its slope."""
    from operators.kernels.attacks import find_attacks

    times, curve = detail.times, scaled(reader, detail)
    gaps = envelope.times[_gaps(scaled(reader, envelope))]
    cuts = np.concatenate([[0], np.searchsorted(times, gaps), [len(curve)]])
    peaks = peaks_of(curve, ATTACK_CONTRAST, ends=False)
    # As in the toolbox, a peak at the very time of a gap belongs to the piece before it.
    pieces, firsts = np.unique(np.searchsorted(gaps, times[peaks]), return_index=True)
    starts, ends = find_attacks(curve, peaks[firsts], cuts[pieces], cuts[pieces + 1], float(trim)).T
    lengths = np.where(ends > starts, times[ends] - times[starts], np.nan)
    return times[starts], times[ends], (curve[ends] - curve[starts]) / lengths


class AttackSharpness(Summary):
    """ATT2: the mean height of the local maxima of an envelope's derivative. NaN if there is none.

    The paper gives no more than that, and the toolbox lacks it. By our choice the unit is that of
    `AttackSlope`, peak amplitudes per second, and the maxima are the `Peaks` of the rises alone,
    at the default contrast.

    Parameters
    ----------
    source, envelope
        ``Sum(Diff(levels))`` and ``Sum(levels)``.
    """

    envelope: Node

    accepts = (Kind.ONSET_CURVE,)
    remedy = "Use AttackSharpness(Sum(Diff(envelope)), Sum(envelope))."

    def check(self) -> None:
        super().check()
        self.expect(self.envelope, Kind.ENVELOPE)

    def apply(self, changes: Signal, envelope: Signal) -> Signal:
        if changes.rate != envelope.rate:
            raise MirpyError(
                f"The inputs of AttackSharpness differ: {changes} and {envelope}. {self.remedy}"
            )
        rises = np.maximum(one_channel(self, changes), 0, dtype=float)
        level = np.abs(one_channel(self, envelope)).max()
        peaks = peaks_of(rises, CONTRAST, ends=False)
        slopes = rises[peaks] * changes.rate / (level if level > 0 else math.nan)
        return self.summarize(envelope, lambda *span: mean_or_nan(between(slopes, peaks, *span)))


def _gaps(curve: Array) -> Array:
    """The indices of the valleys that are deep enough to part two attacks."""
    valleys = peaks_of(-curve, ATTACK_CONTRAST, ends=False)
    low, high = np.fmin.reduce(curve), np.fmax.reduce(curve)
    return valleys[high - curve[valleys] >= ATTACK_GAP * (high - low)]
