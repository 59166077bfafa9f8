"""How strongly a curve repeats at each beat period."""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Annotated, ClassVar

import numpy as np

from operators.curves.frames import frames_of
from operators.errors import MirpyError
from operators.graph import CURVES, Array, Clock, FrameClock, Kind, Node, Process, Signal, Streaming
from operators.graph.doubts import is_of_silence
from operators.graph.parameters import Rule
from operators.periodicity.lagged_products import RunningAutocorrelation, autocorrelate_frames

MIN_TEMPO, MAX_TEMPO = 40.0, 200.0  # BPM; the toolbox's
SLOWEST = 1.0  # BPM; our choice, since the memory needed grows with the longest lag
NEARLY = 0.96  # of the longest period, which 3 s reach; our choice: a smaller lack is not told
KEPT_AXES = 64  # lag axes and resonance curves remembered; our choice, several times a sweep's

Tempo = Annotated[float, Rule(f"{SLOWEST:g} BPM or more", lambda x: x >= SLOWEST)]


class Autocor(Streaming):
    """The autocorrelation of a curve, at the lags that are beat periods.

    A curve gives ``([channels], lags)``, and its `Frames` give ``([channels], lags, frames)``. Each
    channel of each frame is centred and weighted as if peak-normalised, and the channels add up to
    1 at lag 0. There is no window, and no lag is beyond half the curve. NaN counts as 0, and a
    constant curve gives zeros. Of a waveform, this is the autocorrelation that shows pitch.

    Parameters
    ----------
    min_tempo, max_tempo
        In BPM. The lags run from the first that reaches ``60 / max_tempo`` seconds to the first
        that reaches ``60 / min_tempo``.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> clicks = mp.Audio(1.0 * (np.arange(64000) % 4000 == 0), rate=8000)
    >>> result = mp.Autocor(mp.RMS(clicks)).compute()
    >>> print(f"{result.lags[result.values.argmax()]:.2f} s")
    0.50 s
    """

    source: Node
    min_tempo: Tempo = MIN_TEMPO
    max_tempo: Tempo = MAX_TEMPO

    accepts = (*CURVES, Kind.CURVE_FRAMES, Kind.WAVEFORM, Kind.FRAMES)
    remedy = "Take the Envelope or the Flux of a spectrum first."
    sums_channels: ClassVar[bool] = False

    @cached_property
    def kind(self) -> Kind:
        is_audio = self.source.kind in (Kind.WAVEFORM, Kind.FRAMES)
        return Kind.WAVE_AUTOCORRELATION if is_audio else Kind.AUTOCORRELATION

    def check(self) -> None:
        limits = self.min_tempo, self.max_tempo
        if self.kind is Kind.WAVE_AUTOCORRELATION and limits != (MIN_TEMPO, MAX_TEMPO):
            raise MirpyError(
                "Tempo limits do not apply to the autocorrelation of a waveform, which shows "
                "pitch. Take its Envelope first, or leave them out."
            )
        check_range(*limits)

    def rewrite(self) -> Node | None:
        if self.kind is Kind.AUTOCORRELATION:
            return None
        from operators.tonality.pitch_periods import PitchAutocor

        return PitchAutocor(self.source)

    def summed(self) -> Node | None:
        return SummedAutocor(**self.operands) if self.kind is Kind.AUTOCORRELATION else None

    def start(self, head: Signal) -> Process:
        is_framed = self.source.kind is Kind.CURVE_FRAMES
        return self._frame_by_frame(head) if is_framed else self._whole(head)

    def _whole(self, head: Signal) -> Process:
        clock = head.timing
        channels = () if self.sums_channels else head.shape[:-1]
        running = RunningAutocorrelation(_reach(clock, self.min_tempo))

        def process(block: Signal) -> Iterator[Signal]:
            running.add(block.values.reshape(-1, block.width), block.last)
            if block.last:
                kept, axis, notes = self._lags(clock, running.width, "curve")
                values, is_constant = running.finish(kept, self.sums_channels)
                if is_constant and not is_of_silence(block):
                    notes += ("The curve is constant, so its autocorrelation is 0.",)
                yield Signal(values.reshape(*channels, -1), axis=axis, notes=notes)

        return process

    def _frame_by_frame(self, head: Signal) -> Process:
        clock, constant = head.timing, 0
        assert isinstance(clock, FrameClock)
        channels = () if self.sums_channels else head.shape[:-2]
        kept, axis, notes = self._lags(clock.parent, clock.length, "frame")

        def process(block: Signal) -> Iterator[Signal]:
            nonlocal constant
            values, count = autocorrelate_frames(frames_of(block), kept, self.sums_channels)
            constant += count
            result = Signal(values.reshape(*channels, len(kept), -1), clock, axis, notes)
            if block.last and constant and not is_of_silence(block):
                result = result.noting(
                    f"The curve is silent or constant in {constant} of "
                    f"{block.first + block.width} frames, where its autocorrelation is 0."
                )
            yield result

        return process

    def _lags(self, clock: Clock, width: int, what: str) -> tuple[range, Array, tuple[str, ...]]:
        """The lags kept of `width` columns, in columns and in seconds, and a note if too few."""
        count = min((width + 1) // 2, _reach(clock, self.min_tempo) + 1)
        kept, axis = _lag_axis(clock, count, self.min_tempo, self.max_tempo)
        if kept and axis[-1] >= NEARLY * 60 / self.min_tempo:
            return kept, axis, ()
        problem = (
            f"A {what} of {width / clock.rate:.3g} s is too short for tempi of {self.min_tempo:g} "
            f"to {self.max_tempo:g} BPM, which need {120 / self.min_tempo:.3g} s"
        )
        if not kept:
            longer = "audio" if what == "curve" else "frames or audio"
            raise MirpyError(f"{problem}. None of that range is usable: use longer {longer}.")
        return (
            kept,
            axis,
            (f"{problem}. Only {60 / axis[-1]:.1f} to {60 / axis[0]:.1f} BPM is used.",),
        )


def check_range(min_tempo: float, max_tempo: float) -> None:
    """Refuse a range of tempi that is empty."""
    if min_tempo >= max_tempo:
        raise MirpyError(
            f"The lowest tempo, {min_tempo:g} BPM, must be below the highest, {max_tempo:g} BPM."
        )


class SummedAutocor(Autocor):
    """``Sum(Autocor(...))``, by adding the channels' power spectra before one inverse FFT."""

    sums_channels = True


def _reach(clock: Clock, min_tempo: float) -> int:
    """A lag, in columns, that is surely past the longest period, however its time is rounded."""
    return math.ceil(60 / min_tempo * clock.rate) + 2


@lru_cache(KEPT_AXES)
def _lag_axis(clock: Clock, count: int, min_tempo: float, max_tempo: float) -> tuple[range, Array]:
    lags = clock.lags(count)
    first, last = np.searchsorted(lags, [60 / max_tempo, 60 / min_tempo])
    lags.flags.writeable = False
    return range(count)[first : last + 1], lags[first : last + 1]
