"""MIRtoolbox 1.8.1's values on four seeded signals, which are rebuilt here sample for sample."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile

import mirpy as mp

with Path(__file__).with_name("toolbox_values.csv").open() as table:
    ROWS = list(csv.DictReader(table))

SECONDS = 5


def hits(random, rate, times, gains):
    samples = 1e-3 * random.randn(SECONDS * rate)
    shape = np.exp(-np.arange(int(8 * 0.015 * rate)) / (0.015 * rate))
    for time, gain in zip(times, gains, strict=True):
        hit = gain * random.randn(len(shape)) * shape
        place = samples[round(time * rate) :][: len(hit)]
        place += hit[: len(place)]
    return samples


def violin(random, rate):
    t = np.arange(SECONDS * rate) / rate
    notes = np.take([62, 65, 69, 67, 64, 72, 71, 66, 69], (t / 0.6).astype(int))
    pitch = 440 * 2 ** ((notes - 69 + 0.3 * np.sin(2 * np.pi * 5.5 * t)) / 12)
    phase = 2 * np.pi * np.cumsum(pitch) / rate
    tone = sum(np.sin(harmonic * phase) / harmonic for harmonic in range(1, 7))
    return np.clip(np.minimum(t, SECONDS - t) / 0.05, 0, 1) * tone + 1e-3 * random.randn(len(t))


def signals():
    """They draw on one random stream, so their order matters."""
    random = np.random.RandomState(2008)
    yield "click120_44100", 44100, hits(random, 44100, np.arange(0.25, 5, 0.5), np.ones(10))
    grid = np.arange(0.2, 4.9, 60 / 97)
    times = grid + 0.02 * random.randn(len(grid))
    yield "jitter97_22050", 22050, hits(random, 22050, times, random.uniform(0.6, 1, len(grid)))
    yield "legato_vibrato_44100", 44100, violin(random, 44100)
    times = random.exponential(0.25, 60).cumsum()
    times = times[times < 4.95]
    gains, left = random.uniform(0.3, 1, len(times)), random.uniform(0.1, 0.9, len(times))
    sides = [hits(random, 48000, times, gains * share) for share in (left, 1 - left)]
    yield "poisson_48000_stereo", 48000, np.column_stack(sides)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("toolbox")
    for name, rate, samples in signals():
        pcm = np.round(samples / np.abs(samples).max() * 0.8 * 32767).astype(np.int16)
        soundfile.write(folder / f"{name}.wav", pcm, rate)
    return folder


@pytest.mark.filterwarnings("ignore:.*As in MIRtoolbox, 0 is given")
@pytest.mark.parametrize("row", ROWS, ids=lambda row: "{file}-{function}{arguments}".format(**row))
def test_matches_the_toolbox(folder, row):
    value = getattr(mp, row["function"])(folder / row["file"], *json.loads(row["arguments"]))
    assert value == pytest.approx(float(row["value"]), abs=float(row["tolerance"]))
