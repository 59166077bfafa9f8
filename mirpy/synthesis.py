"""Drum loops and tunes with a known rhythm, for the demo, the tests and the benchmarks."""

from collections.abc import Iterable

import numpy as np

from operators.graph import Array

SCALE = (57, 60, 62, 64, 67, 69, 72)  # MIDI notes of a pentatonic tune
LEAD = 0.2  # seconds before the first sound
NOISE_RATE = 25600  # Hz; noise is drawn at one rate, so that a drum sounds the same at any other


def drums(rate: int, kit: int = 0) -> dict[str, Array]:
    """A kick ``k``, a snare ``s``, a hi-hat ``h`` and a click ``c``. Kits but 0 are random ones."""
    random = np.random.default_rng(kit)
    t = np.arange(int(0.3 * rate)) / rate

    def varied(value: float, optional: bool = False) -> float:
        is_absent = optional and random.random() < 0.5
        return value if not kit else 0.0 if is_absent else value * 2 ** random.uniform(-1, 1)

    def decay(seconds: float) -> Array:
        return np.exp(-t / varied(seconds)) * np.minimum(1, t[::-1] / 0.05)

    def hiss(level: float, low: float, high: float) -> Array:
        return level * _noise(low, high, len(t), rate)

    kick = np.sin(2 * np.pi * (55 * t + varied(3, True) * (1 - np.exp(-t / 0.02)))) * decay(0.06)
    shell = varied(0.4, True) * np.sin(2 * np.pi * 190 * t)
    return {
        "k": kick + hiss(varied(0.3, True), 100, 2000) * decay(0.005),
        "s": (hiss(varied(0.35), 200, varied(5000)) + shell) * decay(0.04),
        "h": hiss(varied(0.15), varied(3500), 12000) * decay(0.015),
        "c": hiss(0.5, 100, 12000) * decay(0.005),
    }


def _noise(low: float, high: float, length: int, rate: int) -> Array:
    seconds = length / rate
    bins = np.arange(length // 2 + 1)
    phases = np.resize(np.random.default_rng(0).random(NOISE_RATE), len(bins))
    spectrum = np.exp(2j * np.pi * phases) * ((bins >= low * seconds) & (bins < high * seconds))
    return np.fft.irfft(spectrum, length) * length / np.sqrt(2 * (high - low) * seconds)


def loop(
    bpm: float,
    pattern: str = "kh h sh h",
    *,
    steps: int = 2,
    rate: int = 22050,
    duration: float = 10.0,
    kit: int = 0,
    jitter: float = 0.0,
    rubato: float = 0.0,
) -> Array:
    """A pattern of `drums`, with `steps` words to a beat and ``.`` for a rest.

    Each step is off by about `jitter` seconds, and the tempo sways by the share `rubato`.
    """
    sounds, words = drums(rate, kit), pattern.split()
    count = np.arange(int(2 * duration * bpm / 60 * steps))
    lengths = 60 / bpm / steps * (1 + rubato * np.sin(count * 60 / bpm / steps * 1.1))
    times = LEAD + np.cumsum(lengths) - lengths[0]
    times += jitter * np.random.default_rng(1).standard_normal(len(times))
    hits = (
        (time, sounds[letter])
        for n, time in enumerate(times)
        for letter in words[n % len(words)].strip(".")
    )
    return _mix(hits, rate, duration)


def tune(lengths: Iterable[float], *, rate: int = 22050, duration: float = 10.0) -> Array:
    """Soft notes of these lengths in seconds, none at the pitch of the one before."""
    random, notes, start, degree = np.random.default_rng(2), [], LEAD, 0
    for length in lengths:
        degree = (degree + int(random.integers(1, len(SCALE)))) % len(SCALE)
        t = np.arange(int((length + 0.05) * rate)) / rate
        phase = 2 * np.pi * 440 * 2 ** ((SCALE[degree] - 69) / 12) * t
        swell = np.minimum(1, np.minimum(t / 0.03, t[::-1] / 0.1))
        notes.append((start, 0.3 * swell * sum(np.sin(n * phase) / n for n in (1, 2, 3, 4))))
        start += length
    return _mix(notes, rate, duration)


def riff(
    bpm: float, kit: int = 0, *, level: float = 0.6, rate: int = 22050, duration: float = 10.0
) -> Array:
    """A kick on every beat, under a plucked note of this `level` on every third sixteenth."""
    t = np.arange(int(0.2 * rate)) / rate
    phase = 2 * np.pi * 440 * 2 ** ((SCALE[kit % len(SCALE)] - 69) / 12) * t
    decay = np.exp(-t / 0.06) * np.minimum(1, t[::-1] / 0.02)
    note = level * decay * sum(np.sin(n * phase) / n for n in range(1, 7))
    notes = _mix(((time, note) for time in np.arange(LEAD, duration, 45 / bpm)), rate, duration)
    return loop(bpm, "k", steps=1, rate=rate, duration=duration, kit=kit) + notes


def _mix(sounds: Iterable[tuple[float, Array]], rate: int, duration: float) -> Array:
    track = np.zeros(int(duration * rate))
    for time, sound in sounds:
        place = track[max(0, round(time * rate)) :][: len(sound)]
        place += sound[: len(place)]
    return 0.5 * track
