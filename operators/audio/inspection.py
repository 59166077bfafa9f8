"""What is wrong or doubtful about a recording, as seen while it is read."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from operators.audio import flaws
from operators.errors import MirpyError
from operators.graph import Array, FrameClock, Kind, SampleClock, Signal
from operators.graph.doubts import Doubt
from operators.limits import MAX_AMPLITUDE

# Our choices.
LATE_START = 1.0  # seconds of digital silence before the sound that earn a warning
CLICK_EXCESS = 10.0  # times the power of the music's own peaks
CLICK_SHARE = 0.15  # of the envelope's squared changes, by which pulse clarity falls too
OFFSET_SHARE = 0.5  # of the sound's RMS
MOMENT = 10  # segments
MOST_TIMES = 3  # named in one warning
MEASURES = (Kind.VALUE, Kind.EVENTS, Kind.AUTOCORRELATION, Kind.HISTOGRAM)


class Inspection:
    """Takes the chunks of a recording in turn, refuses unusable samples, and names the flaws."""

    def __init__(self, name: str, clock: SampleClock) -> None:
        self.name, self.clock = name, clock
        self.length = flaws.segment_length(clock.rate)
        self.read, self.sound = 0, -1  # samples so far; the first that is not zero
        self.left = np.empty(0)  # the samples that do not fill a segment yet
        self.segments: list[Array] = []  # their means and mean squares

    def add(self, chunk: Array) -> None:
        """Look at the next samples."""
        from operators.kernels.energy import segment_moments

        missing = -len(self.left) % self.length
        joined, body = np.concatenate([self.left, chunk[:missing]]), chunk[missing:]
        parts = [segment_moments(samples, self.length) for samples in (joined, body)]
        unfinished = body if len(body) else joined
        self.left = unfinished[len(unfinished) // self.length * self.length :].copy()
        self.segments += parts
        squares = self.length * sum(part[1].sum() for part in parts) + np.abs(self.left).sum()
        if not squares <= MAX_AMPLITUDE:
            self._refuse_unusable(chunk)
        if self.sound < 0 and (squares or chunk.any()) and chunk[first := np.argmax(chunk != 0)]:
            self.sound = self.read + int(first)
        self.read += len(chunk)

    def _refuse_unusable(self, chunk: Array) -> None:
        index = int(np.argmin(np.abs(chunk) <= MAX_AMPLITUDE))
        if not abs(chunk[index]) <= MAX_AMPLITUDE:
            what = "an absurdly large" if np.isfinite(chunk[index]) else "a non-finite"
            time = self.clock.origin + (self.read + index) / self.clock.rate
            raise MirpyError(
                f"{self.name} has {what} sample ({chunk[index]:g}) at {time:.3f} s. "
                "Repair or cut that part."
            )

    def doubts(self) -> Iterator[str]:
        """Sentences for the user, once all has been read."""
        if self.sound < 0:
            yield f"{self.name} is silent, so its measures are 0 or NaN."
            return
        if (late := self.sound / self.clock.rate) > LATE_START:
            yield (
                f"{self.name} begins with {late:.1f} s of digital silence, which the toolbox's "
                f"measures include. Audio(..., start={self.clock.origin + late:.2f}) leaves it out."
            )
        means, squares = np.concatenate(self.segments, axis=1)
        if len(means) >= 2 * MOMENT:
            sounding = flaws.moments(means, MOMENT)[flaws.moments(squares > 0, MOMENT) == 1]
            offset = float(np.median(sounding)) if len(sounding) else 0.0
            powers = np.maximum(squares - offset * (2 * means - offset), 0) * (squares > 0)
            yield from self._offset(offset, powers)
            yield from self._clicks(powers)
            yield from self._rests(powers)

    def _time(self, segment: float) -> float:
        return self.clock.origin + segment * self.length / self.clock.rate

    def _offset(self, offset: float, powers: Array) -> Iterator[str]:
        rms = np.sqrt(powers.mean())
        if 1e-6 * abs(offset) < rms < abs(offset) / OFFSET_SHARE:
            yield Doubt.about(
                _is_measure,
                f"{self.name} has a constant offset of {offset:.2g} from {self._time(0):g} s on, "
                f"beside sound with an RMS of {rms:.2g}. It distorts the toolbox's measures, so "
                "subtract it for those. Speed, onsets and the listener models leave it out.",
            )

    def _clicks(self, powers: Array) -> Iterator[str]:
        found = list(flaws.clicks(powers, CLICK_EXCESS))
        without = powers.copy()
        for start, stop in found:
            without[start:stop] = 0
        if found and _changes(without) < (1 - CLICK_SHARE) * _changes(powers):
            times = [self._time(start + int(powers[start:stop].argmax())) for start, stop in found]
            named = ", ".join(f"{time:.1f} s" for time in times[:MOST_TIMES])
            yield Doubt.about(
                _is_measure,
                f"{self.name} has a click far louder than the music at {named}"
                f"{' and later' * (len(times) > MOST_TIMES)}. It dominates the toolbox's measures, "
                "so repair it for those. Speed, onsets and the listener models leave it out.",
            )

    def _rests(self, powers: Array) -> Iterator[str]:
        levels, step = flaws.moments(powers, MOMENT), self._time(MOMENT) - self._time(0)
        rests = [
            (self._time(MOMENT * (start + 2)), self._time(MOMENT * (stop - 2)))
            for start, stop in flaws.runs(flaws.is_quiet(levels, 1 / step))
            # Digital silence is told by the operators, whose results it makes 0 or NaN.
            if (stop - start) * step >= flaws.SHORTEST_REST and levels[start:stop].any()
        ]
        if rests:
            named = ", ".join(f"from {a:.0f} to {b:.0f} s" for a, b in rests[:MOST_TIMES])
            yield Doubt.about(
                partial(_has_frames_within, rests),
                f"{self.name} is all but silent {named}{' and later' * (len(rests) > MOST_TIMES)}, "
                f"over {flaws.DEPTH:g} dB quieter than the music. The frames there measure only "
                "noise or dither. gate=True makes them NaN.",
            )


def _changes(powers: Array) -> float:
    """The energy of the differences of a power envelope, which is the default onset curve."""
    return float(np.sum(np.convolve(powers, np.diff(np.hanning(20) ** 2)) ** 2))


def _is_measure(result: Signal) -> bool:
    return result.kind in MEASURES


def _has_frames_within(rests: list[tuple[float, float]], result: Signal) -> bool:
    """Whether some frame lies in a rest, and has a value that is not plainly undefined or 0."""
    clock = result.clock
    if result.kind is not Kind.VALUE or not isinstance(clock, FrameClock):
        return False
    has_value = np.nan_to_num(result.values).reshape(-1, result.width).any(axis=0)
    starts, ends = np.add(clock.spans(np.flatnonzero(has_value)), clock.origin)
    return any(((starts >= start) & (ends <= end)).any() for start, end in rests)
