"""A few synthesised clips with contrasting rhythm, to try mirpy without any audio at hand."""

from collections.abc import Iterable

import numpy as np

from operators.audio import Audio
from operators.graph import Array

RATE = 22050  # Hz
DURATION = 10.0  # seconds
SCALE = (57, 60, 62, 64, 67, 69, 72)  # MIDI notes of a pentatonic tune

_t = np.arange(int(0.3 * RATE)) / RATE


def clips() -> dict[str, Audio]:
    """The clips by name, from the clearest pulse to none."""
    random = np.random.default_rng(2008)
    noise = 0.1 * random.standard_normal(int(DURATION * RATE))
    signals = {
        "fast drums": _drums(150, random, hats=True),
        "slow drums": _drums(72, random, hats=False),
        "sloppy drums": _drums(110, random, hats=False, jitter=0.04),
        "free melody": _melody(random),
        "noise": noise,
    }
    return {name: Audio(samples, RATE) for name, samples in signals.items()}


def _drums(bpm: float, random: np.random.Generator, hats: bool, jitter: float = 0.0) -> Array:
    """Kick and snare on alternate beats, each up to about `jitter` seconds off."""
    noise = random.standard_normal(len(_t) + 1)
    kick = np.sin(2 * np.pi * (55 * _t + 3 * (1 - np.exp(-_t / 0.02)))) * np.exp(-_t / 0.06)
    snare = (0.4 * noise[1:] + 0.4 * np.sin(2 * np.pi * 190 * _t)) * np.exp(-_t / 0.04)
    hat = 0.06 * np.diff(noise) * np.exp(-_t / 0.015)
    grid = np.arange(0.2, DURATION, 60 / bpm)
    beats = grid + jitter * random.standard_normal(len(grid))
    hits = [(time, snare if n % 2 else kick) for n, time in enumerate(beats)]
    return _mix(hits + [(time + 30 / bpm, hat) for time in grid if hats])


def _melody(random: np.random.Generator) -> Array:
    """Soft notes of irregular length."""
    lengths = random.uniform(0.4, 1.6, 16)
    notes = []
    for start, length in zip(np.cumsum(lengths) - lengths, lengths, strict=True):
        t = np.arange(int((length + 0.2) * RATE)) / RATE
        phase = 2 * np.pi * 440 * 2 ** ((random.choice(SCALE) - 69) / 12) * t
        swell = np.minimum(1, np.minimum(t / 0.08, t[::-1] / 0.2))
        notes.append((start, 0.3 * swell * (np.sin(phase) + 0.4 * np.sin(2 * phase))))
    return _mix(notes)


def _mix(sounds: Iterable[tuple[float, Array]]) -> Array:
    track = np.zeros(int(DURATION * RATE))
    for time, sound in sounds:
        place = track[max(0, round(time * RATE)) :][: len(sound)]
        place += sound[: len(place)]
    return 0.5 * track
