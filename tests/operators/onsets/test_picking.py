"""Flux, onsets, strengths and densities, against the equations."""

import numpy as np
import pytest
from scipy.ndimage import maximum_filter

import mirpy as mp
from tests.operators.given import curve, events


@pytest.mark.parametrize(
    ("step", "leak", "vibrato", "memory"), [(1, 0, 0, 1), (3, 0.2, 1, 1), (2, 0, 2, 7)]
)
def test_flux_is_equations_1_and_2(step, leak, vibrato, memory):
    levels = np.random.default_rng(0).uniform(-30, 0, (9, 50))
    earlier = maximum_filter(
        levels, (2 * vibrato + 1, memory), mode="nearest", origin=(0, (memory - 1) // 2)
    )
    change = levels[:, step:] - earlier[:, :-step]
    expected = np.r_[np.zeros(step), np.where(change > 0, change, leak * change).mean(axis=0)]
    np.testing.assert_allclose(
        mp.LevelFlux(curve(levels), step, leak, vibrato, memory), expected, atol=1e-5
    )


def test_onsets_lie_between_samples_and_above_the_threshold():
    t = np.arange(300) / 100
    bumps = sum(
        h * np.exp(-(((t - at) / 0.03) ** 2)) for at, h in [(0.504, 2), (1.2, 0.3), (2.257, 1)]
    )
    found = mp.Onsets(mp.LowPass(curve(bumps), 0.04), threshold=0.3).compute()
    np.testing.assert_allclose(found.times, [0.504, 2.257], atol=0.001)


def test_low_bands_make_stronger_onsets():
    low, high = np.asarray(mp.Strengths(events([1, 2], [[0, -30], [-30, 0]])))
    assert (low, high) == pytest.approx((2 / 3, 1 / 3))


def test_a_weak_onset_is_lowered_only_beside_a_strong_one():
    weighted = mp.PerceptualWeighting(events([0, 1, 5], [1, 0.2, 0.2]))
    np.testing.assert_allclose(weighted, [1.5, 0.14, 0.3])


def test_densities_and_percussiveness():
    onsets = events([1, 2, 5], [1, 1, 4])
    assert float(mp.Density(onsets)) == 3 / 4
    assert float(mp.Density(onsets, (events([0, 6], [1, 1]),), weighted=True)) == 1
    assert float(mp.Percussiveness(onsets)) == pytest.approx((2 + 4**1.4) / (2 + 4**0.4))
    assert float(mp.StrongDensity(events([0, 1, 2, 9, 9.5], [[1] * 5]))) == 3 / 2.5
