"""Telling a sound that begins with the audio from one that the audio begins in the middle of."""

from collections.abc import Iterator

import numpy as np

from operators.graph import Array, Kind, Node, Operator, Process, Signal, Streaming
from operators.onsets.events import kept

# All our choices.
OPENING = 0.03  # seconds
RISE = 1.5  # in RMS, from before an excerpt to its opening, that makes a new sound
HELD = 0.6  # of its opening RMS, which a sound that is not a hit still has three openings later
ABRUPT = 0.1  # of the RMS: a larger first sample was cut out of a wave


class OpensMidway(Streaming):
    """1 if a waveform begins inside a sound, and else 0.

    Of an excerpt, the samples before it decide. With `guess`, a whole file does if its first sample
    is far from zero, and the sound neither swells nor dies away like a hit.
    """

    source: Node
    guess: bool = False

    accepts = (Kind.WAVEFORM,)
    makes = Kind.VALUE

    def start(self, head: Signal) -> Process:
        size, opening = round(OPENING * head.rate), np.empty(0)

        def process(block: Signal) -> Iterator[Signal]:
            nonlocal opening
            if len(opening) < 4 * size:
                samples = block.values.reshape(-1, block.width)[:, : 4 * size].sum(axis=0)
                opening = np.concatenate([opening, samples])[: 4 * size]
            if block.last:
                is_known = self.guess or head.prelude is not None
                yield Signal(
                    np.asarray(1.0 * (is_known and _is_midway(head.prelude, opening, size)))
                )

        return process


def _is_midway(prelude: Array | None, opening: Array, size: int) -> bool:
    level = opening[:size].std()
    if prelude is not None:
        return bool(level < RISE * prelude.std())
    if len(opening) < 4 * size:
        return False
    is_abrupt = np.abs(opening[0] - opening.mean()) > ABRUPT * level
    return bool(is_abrupt and HELD * level < opening[-size:].std() < level / HELD)


class WithoutOpening(Operator):
    """Onsets, less one at the very start if the audio `OpensMidway`."""

    source: Node
    midway: Node

    accepts = (Kind.EVENTS,)

    def apply(self, onsets: Signal, midway: Signal) -> Signal:
        is_opening = onsets.timing.at(np.arange(onsets.width)) < OPENING
        return kept(onsets, ~is_opening) if float(midway) else onsets
