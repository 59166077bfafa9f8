"""The compiled loops against their definitions in plain numpy."""

import numpy as np
import pytest
from pytest import approx

from operators.kernels import partials, shape

ROWS = np.random.default_rng(0).random((5, 101)).astype(np.float32) + 0.1
BINS = 20.0 * np.arange(101)
PEAKS = np.array([5, 8, 40, 42, 44, 90])
HEIGHTS = np.array([1.0, 0.5, 0.9, 0.7, 0.6, 0.2])
LINES = np.zeros((1, 101))
LINES[0, PEAKS] = HEIGHTS


def test_moments():
    weights = ROWS.astype(float) + ROWS.min(axis=1, keepdims=True)
    weights /= weights.sum(axis=1, keepdims=True)
    centre = weights @ BINS
    second, third, fourth = ((weights * (BINS - centre[:, None]) ** n).sum(1) for n in (2, 3, 4))
    expected = np.c_[centre, second**0.5, third / second**1.5, fourth / second**2]
    assert shape.moments(ROWS, BINS) == approx(expected)


def test_sums():
    rows, others = ROWS.astype(float), ROWS[::-1].copy()
    expected = np.array([rows, rows * others, others]).sum(axis=2)
    assert shape.products(ROWS, others) == approx(expected)
    amounts = 0.85 * rows.sum(axis=1)
    reached = (rows.cumsum(axis=1) >= amounts[:, None]).argmax(axis=1)
    assert shape.first_reaching(ROWS, amounts).tolist() == reached.tolist()


def test_sums_of_logarithms_at_any_size():
    rows = (10 ** np.random.default_rng(0).uniform(-30, 30, (4, 4097))).astype(np.float32)
    rows[0], rows[1, 7], rows[2, 9] = 1.9999999, 0, 1e-42
    with np.errstate(divide="ignore"):
        assert shape.log_sums(rows) == approx(np.log(rows.astype(float)).sum(axis=1), rel=1e-10)


def test_weighted_logarithms():
    rows = np.append(ROWS**8, np.zeros((5, 1), np.float32), axis=1)
    scales = 1 / rows.sum(axis=1, dtype=float)
    expected = (rows * np.log(rows * scales[:, None] + 1e-12)).sum(axis=1)
    assert shape.weighted_logs(rows, scales, 1e-12) == approx(expected, rel=2e-7)


def test_triangles():
    edges = np.array([110.0, 300, 650, 1500, 2500])
    triangles = [
        np.interp(BINS, edges[i : i + 3], [0, 2 / (edges[i + 2] - edges[i]), 0]) for i in range(3)
    ]
    found = shape.triangle_sums(ROWS, BINS, edges, BINS.searchsorted(edges))
    assert found == approx(ROWS @ np.transpose(triangles))


def test_passing_through_an_exact_zero_is_no_crossing():
    samples = np.array([1.0, -1, 0, 1, -1, 1, 1])
    assert shape.crossings(samples, np.array([0, 3]), 4).tolist() == [1, 2]


@pytest.mark.parametrize("weighting", range(3))
def test_roughness(weighting):
    low, high = np.triu_indices(len(PEAKS), 1)
    f, a, b = BINS[PEAKS], HEIGHTS[low], HEIGHTS[high]
    apart, least = 0.24 * (f[high] - f[low]) / (0.0207 * f[low] + 18.96), np.minimum(a, b)
    weights = [a * b, least, 0.5 * (a * b) ** 0.1 * (2 * least / (a + b)) ** 3.11][weighting]
    expected = weights @ (np.exp(-3.51 * apart) - np.exp(-5.75 * apart))
    assert partials.roughness(LINES, BINS, 0.0, 1.0, weighting) == approx([expected])


@pytest.mark.parametrize(("sign", "kept"), [(1, [0, 1, 2, 5]), (-1, [0, 1, 4, 5])])
def test_irregularity_drops_peaks_near_a_better_one_even_if_that_is_dropped(sign, kept):
    expected = np.sum(np.diff(HEIGHTS[kept]) ** 2) / np.sum(HEIGHTS[kept] ** 2)
    assert partials.irregularity(LINES, BINS, 0.0, 1.0, sign * LINES[0]) == approx([expected])
