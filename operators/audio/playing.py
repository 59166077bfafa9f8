"""A waveform as a player in a notebook."""

import base64
import io
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from operators.errors import MirpyError
from operators.graph import Kind, Node, Process, Signal, Streaming

# Our choices.
LONGEST = 600.0  # seconds; the sound is saved inside the notebook, at some 3 MB a minute
RATES = (8000, 48000)  # Hz; the lowest and the highest that are passed on as they are


@dataclass(frozen=True, repr=False)
class Player:
    """Sound as FLAC, which a notebook shows with controls."""

    data: bytes
    seconds: float

    def _repr_html_(self) -> str:
        source = f"data:audio/flac;base64,{base64.b64encode(self.data).decode()}"
        return f'<audio controls src="{source}"></audio>'

    def __repr__(self) -> str:
        return f"<a player of {self.seconds:.3g} s, which a notebook shows>"


class Brief(Streaming):
    """A waveform, refused as soon as it proves too long to play."""

    source: Node

    def start(self, head: Signal) -> Process:
        return _brief


def _brief(block: Signal) -> Iterable[Signal]:
    if block.first + block.width > LONGEST * block.rate:
        raise MirpyError(
            f"A player holds at most {LONGEST / 60:g} minutes. Play an excerpt, as "
            "Audio(path, start=, duration=), or save() the sound."
        )
    return [block]


def play(sound: Node | Signal) -> Player:
    """At its own level, so that parts compare; only what would clip is turned down."""
    import soundfile
    import soxr

    if sound.kind is not Kind.WAVEFORM:
        raise MirpyError(f"Only a waveform can be played, not this {sound.kind}. Use plot().")
    [signal] = [Brief(sound).compute()] if isinstance(sound, Node) else _brief(sound)
    samples = signal.values.reshape(-1, signal.width).sum(axis=0, dtype=float)  # of the bands
    rate = int(np.clip(round(signal.rate), *RATES))
    if rate != signal.rate:
        samples = soxr.resample(samples, signal.rate, rate)
    file = io.BytesIO()
    soundfile.write(file, samples / np.abs(samples).max(initial=1), rate, "PCM_16", format="FLAC")
    return Player(file.getvalue(), signal.width / signal.rate)
