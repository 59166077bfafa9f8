"""Events as clicks over the music, since listening is how people check them."""

import numpy as np

from operators.graph import Kind, Local, Node, Signal
from operators.graph.operator import Replay

# Our choices.
PITCH, LENGTH, DECAY = 2000.0, 0.04, 0.008  # Hz, seconds, seconds
LOUDNESS = 0.5  # the amplitude of a click, and the gain of the music, so that neither clips


class WithClicks(Node):
    """A waveform at half its level, with a click at each of the `events`. `save` it, and listen.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> audio = mp.Audio(1.0 * (np.arange(32000) % 8000 == 4000), rate=16000)
    >>> mp.WithClicks(audio, mp.onsets.node(audio)).compute()
    <waveform of shape (32000,) at 16000 Hz>
    """

    source: Node
    events: Node

    accepts = (Kind.WAVEFORM,)

    def check(self) -> None:
        self.expect(self.events, Kind.EVENTS)

    def rewrite(self) -> Node:
        return _Clicked(Replay(self.source), self.events)


class _Clicked(Local):
    source: Node
    events: Node

    whole = 1

    def apply(self, block: Signal, events: Signal) -> Signal:
        times, instants, samples = block.times, events.times, block.values.astype(float)
        for instant in instants[slice(*instants.searchsorted([times[0] - LENGTH, times[-1]]))]:
            part = slice(*times.searchsorted([instant, instant + LENGTH]))
            since = times[part] - instant
            samples[..., part] += np.sin(2 * np.pi * min(PITCH, block.rate / 4) * since) * np.exp(
                -since / DECAY
            )
        return block.replace(LOUDNESS * samples)
