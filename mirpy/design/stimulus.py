"""The features of a recording, its length and its rests, from one pass over it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from mirpy.design.graphs import Wanted, timeless
from mirpy.framing import FRAME, STEP
from operators.audio.flaws import SHORTEST_REST, is_quiet, runs
from operators.audio.mending import Mend
from operators.curves.frames import Frames
from operators.envelopes.rms import RMS
from operators.errors import MirpyError
from operators.graph import Array, EventClock, Kind, Node, Process, Signal, Streaming
from operators.graph.evaluation import attempt
from operators.graph.plan import Outcome

# Notes on what is filled and counted here. Their remedies would put a regressor out of step.
SUPERSEDED = (" is NaN: ", "of digital silence", "gate=True", "In some frames: The audio is silent")


@dataclass(frozen=True)
class Stimulus:
    """What was measured. `rests` is ``(count, 2)``, in seconds from the stimulus's `start`."""

    start: float  # in the recording
    duration: float
    rests: Array
    signals: dict[str, Signal]
    notes: list[str]


class Span(Streaming):
    """When a waveform starts and ends. A file's header may be wrong about that."""

    source: Node

    accepts = (Kind.WAVEFORM,)
    makes = Kind.VALUE

    def start(self, head: Signal) -> Process:
        def process(block: Signal) -> Iterator[Signal]:
            if block.last:
                yield Signal(block.timing.times(np.array([head.first, block.first + block.width])))

        return process


def measured(source: Node, wanted: Mapping[str, Wanted], depth: float | None) -> Stimulus:
    """Compute all features together. A rest lies `depth` dB below the music, if that is given."""
    levels = [RMS(Frames(Mend(source), STEP, STEP))] if depth else []
    span, *outcomes = attempt([Span(source), *(each.node for each in wanted.values()), *levels])
    if isinstance(span, MirpyError):
        raise span
    start, end = span.values.tolist()
    rests = np.empty((0, 2))
    if depth and isinstance(loudness := outcomes.pop(), Signal):
        rests = _rests(loudness, depth, start, end) - start
    signals = {
        name: _curve(name, each, end - start) for name, each in zip(wanted, outcomes, strict=True)
    }
    notes = [note for each in (span, *signals.values()) for note in each.notes]
    kept = [note for note in notes if not any(words in note for words in SUPERSEDED)]
    return Stimulus(start, end - start, rests, signals, kept)


def _curve(name: str, outcome: Outcome, duration: float) -> Signal:
    """A feature for which the clip is too short has no frames, and spares the others."""
    if isinstance(outcome, MirpyError):
        reason = str(outcome)
        if not ("less than one frame" in reason or ("too short" in reason and duration < FRAME)):
            raise MirpyError(f"{name!r} cannot be computed. {outcome}") from outcome
        return Signal(np.empty(0), EventClock(np.empty(0)), notes=(reason,))
    if outcome.clock is None:
        raise timeless(name)
    if np.iscomplexobj(outcome.values):
        raise MirpyError(f"{name!r} is complex. Leave out phase=True.")
    return outcome


def _rests(loudness: Signal, depth: float, start: float, end: float) -> Array:
    power = np.square(np.atleast_2d(loudness.values)).sum(axis=0)
    bounds = np.r_[start, loudness.times[1:] - STEP / 2, end]
    spans = bounds[runs(is_quiet(power, loudness.rate, depth))]
    return spans[spans[:, 1] - spans[:, 0] >= SHORTEST_REST - STEP / 2]
