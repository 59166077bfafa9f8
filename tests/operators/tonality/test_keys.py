"""Chroma, keys and the tonal centroid against their definitions in plain numpy."""

import numpy as np
from pytest import approx

import mirpy as mp
from operators.graph import Kind, Signal
from operators.tonality.chroma import RescaledSpectrum, Semitones
from operators.tonality.keys import KeyStrength, TonalCentroid
from tests.operators.given import Given
from tests.signals import chords

CHROMA = np.random.default_rng(0).random(12)


def chroma(values):
    return Given(Signal(values, axis=np.arange(12.0), kind=Kind.CHROMAGRAM))


def test_each_frame_is_rescaled_before_its_spectrum():
    music = chords(duration=1)
    frame = music.source[1600:4800]
    expected = np.abs(np.fft.rfft((frame - frame.min()) / np.ptp(frame) * np.hamming(3200), 4096))
    found = RescaledSpectrum(mp.Frames(music, 0.2, 0.1)).compute()
    assert found.axis[-1] == approx(6400, abs=4)
    assert np.allclose(found.values[:, 1], expected[: len(found.axis)], atol=1e-3)


def test_semitones_are_means_over_five_octaves_with_their_ends_halved():
    flat = Given(Signal(np.ones(8001), axis=np.arange(8001) + 0.5, kind=Kind.SPECTRUM))
    found = Semitones(flat).compute()
    assert found.axis.tolist() == list(range(43, 104))
    assert found.values == approx([0.5, *[1] * 59, 0.5])


def test_key_strengths_are_correlations_that_follow_a_transposition():
    strengths = KeyStrength(chroma(CHROMA)).compute().values
    moved = KeyStrength(chroma(3 * np.roll(CHROMA, 5) + 1)).compute().values
    assert moved == approx(np.roll(strengths, 5, axis=0))
    assert strengths.sum(axis=0) == approx([0, 0])


def test_the_tonal_centroid():
    circles = [(1, 7 * np.pi / 6), (1, 3 * np.pi / 2), (0.5, 2 * np.pi / 3)]
    expected = [
        radius * CHROMA @ wave(angle * np.arange(12))
        for radius, angle in circles
        for wave in (np.sin, np.cos)
    ]
    assert TonalCentroid(chroma(CHROMA)).compute().values == approx(expected)
