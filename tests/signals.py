"""Synthetic audio with known rhythm."""

import numpy as np

from operators.audio.source import Audio


def bursts(times, rate=16000, duration=8.0, seed=0, floor=1e-4):
    """Decaying noise bursts at `times`, over faint noise."""
    random = np.random.default_rng(seed)
    samples = floor * random.standard_normal(int(duration * rate))
    burst = 0.3 * random.standard_normal(rate // 8) * np.exp(-np.arange(rate // 8) / (0.015 * rate))
    for time in times:
        place = samples[round(time * rate) :][: len(burst)]
        place += burst[: len(place)]
    return samples


def clicks(bpm=120, rate=16000, duration=8.0, jitter=0.0, seed=0):
    """A pulse, each beat off by about `jitter` seconds."""
    times = np.arange(0.25, duration, 60 / bpm)
    times += jitter * np.random.default_rng(seed).standard_normal(len(times))
    return Audio(bursts(np.abs(times), rate, duration, seed), rate)


def rain(rate=16000, duration=8.0, seed=0):
    """Bursts at random times."""
    times = np.random.default_rng(seed).uniform(0, duration, int(4 * duration))
    return Audio(bursts(times, rate, duration, seed), rate)


def tones(frequencies, heights=1.0, rate=16000, duration=2.0):
    """The samples of a sum of sines."""
    phases = 2 * np.pi * np.outer(np.arange(round(duration * rate)) / rate, frequencies)
    return (heights * np.sin(phases + 0.3)).sum(axis=1)


def chords(rate=16000, duration=4.0):
    """C major, then F sharp major, struck twice a second over faint noise."""
    triad = np.array([261.63, 329.63, 392.0, 523.25])
    samples = np.concatenate([tones(triad * k, 0.1, rate, duration / 2) for k in (1, 2**0.5)])
    samples *= np.exp(-6 * (np.arange(len(samples)) / rate % 0.5))
    return Audio(samples + 1e-3 * np.random.default_rng(0).standard_normal(len(samples)), rate)
