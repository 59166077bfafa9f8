import tracemalloc

import numpy as np
import pytest

from operators.errors import MirpyError
from operators.graph import FrameView
from operators.periodicity import lagged_products as autocorrelation
from operators.periodicity.lagged_products import (
    RunningAutocorrelation,
    autocorrelate,
    autocorrelate_frames,
)


def by_definition(curves, lags):
    curves = np.nan_to_num(curves.astype(float))
    y = (curves - curves.mean(axis=1, keepdims=True)) / np.abs(curves).max(axis=1, keepdims=True)
    products = [(y[:, : y.shape[1] - lag] * y[:, lag:]).sum(axis=1) for lag in lags]
    return np.transpose(products) / (y**2).sum()


def drifting(channels, width, dtype=float):
    """Curves of very different sizes, whose start says little about their mean or their peak."""
    random = np.random.default_rng(channels)
    curves = random.random((channels, width)) ** 4 + np.linspace(3, 5, width)
    return (curves * 10 ** random.uniform(-25, 25, (channels, 1))).astype(dtype)


def in_blocks(curves, lags, summed, size):
    running = RunningAutocorrelation(lags.stop + 1)
    for first in range(0, curves.shape[1], size):
        running.add(curves[:, first : first + size], first + size >= curves.shape[1])
    return running.finish(lags, summed)


@pytest.fixture
def short_segments(monkeypatch):
    monkeypatch.setattr(autocorrelation, "SEGMENT_VALUES", 1)


@pytest.mark.parametrize("size", [1, 333, 2001])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(
    ("channels", "lags", "dtype", "tolerance"),
    [
        (1, range(30, 151), float, 1e-12),
        (1, range(400), float, 1e-12),
        (5, range(30, 151), np.float32, 1e-12),
        (70, range(30, 151), np.float32, 2e-6),
    ],
)
def test_every_route_gives_the_definition(
    short_segments, channels, lags, dtype, tolerance, order, size
):
    curves = np.asarray(drifting(channels, 2001, dtype), order=order)
    curves[0, [0, 700]] = np.nan
    expected = by_definition(curves, lags)
    for summed in (False, True):
        wanted = expected.sum(axis=0, keepdims=True) if summed else expected
        values, is_constant = in_blocks(curves, lags, summed, size)
        np.testing.assert_allclose(values, wanted, rtol=0, atol=tolerance * wanted.max())
        assert not is_constant


@pytest.mark.parametrize("width", range(41, 50))
def test_the_longest_lag_does_not_wrap_round(width):
    curves, lags = drifting(2, width), range(20)
    values = autocorrelate(curves, lags, False)[0]
    np.testing.assert_allclose(values, by_definition(curves, lags), atol=1e-12)


@pytest.mark.parametrize("size", [100, 1000])
@pytest.mark.parametrize("level", [0, 1e-320, 0.1, -3e9])
def test_rounding_noise_is_no_rhythm(short_segments, level, size):
    flat = level * (1 + 1e-7 * np.sin(np.arange(1000.0)))[None]
    values, is_constant = in_blocks(flat, range(3, 20), False, size)
    assert is_constant
    assert not values.any()
    curve = drifting(1, 1000)
    values, _ = in_blocks(np.r_[flat, curve], range(3, 20), True, size)
    np.testing.assert_allclose(values, by_definition(curve, range(3, 20)))


@pytest.mark.parametrize("lags", [range(5, 50), range(300)])
@pytest.mark.parametrize("channels", [1, 3])
def test_each_frame_is_taken_alone(channels, lags):
    curves, starts = drifting(channels, 2000), np.array([0, 77, 500, 1400])
    curves[:, 1400:] = 1
    values, constant = autocorrelate_frames(FrameView(curves, starts, 600), lags, False)
    expected = [by_definition(curves[:, start : start + 600], lags) for start in starts[:-1]]
    np.testing.assert_allclose(values[..., :-1], np.stack(expected, axis=-1), atol=1e-12)
    assert constant == 1
    assert not values[..., -1].any()


def test_memory_does_not_grow_with_length():
    def peak(blocks):
        running, random = RunningAutocorrelation(150), np.random.default_rng(0)
        tracemalloc.start()
        for _ in range(blocks):
            running.add(random.random((500, 600), np.float32), False)
        running.finish(range(30, 151), True)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(2)  # loads the kernels
    assert peak(30) < 1.2 * peak(6)


def test_infinity_is_refused():
    with pytest.raises(MirpyError, match="infinite"):
        autocorrelate(np.array([[0, np.inf, 1, 2]]), range(2), False)
