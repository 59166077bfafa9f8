import numpy as np
import pytest

from operators.curves.peaks import Peaks
from operators.errors import MirpyError
from tests.operators.given import autocorrelation, bumps, curve

WAVY = curve([4, 0, 2, 1.9, 3, 1, 2], rate=10, start=5)


@pytest.mark.parametrize(
    ("options", "times", "heights"),
    [
        ({}, [5.4], [3]),
        ({"contrast": 0.01}, [5.2, 5.4], [2, 3]),
        ({"ends": True}, [5, 5.4, 5.6], [4, 3, 2]),
        ({"valleys": True}, [5.1, 5.5], [0, 1]),
        ({"contrast": 1}, [], []),
    ],
)
def test_peaks_of_a_curve_are_events_in_the_recording(options, times, heights):
    events = Peaks(WAVY, **options).compute()
    assert events.kind == "events"
    assert events.times.tolist() == pytest.approx(times)
    assert events.values.tolist() == heights


def test_undefined_ends_are_left_out():
    assert Peaks(curve([np.nan, 0, 1, 0, np.nan])).compute().times.tolist() == [0.02]
    assert not Peaks(curve([np.nan] * 3)).compute().width


def test_peaks_of_an_autocorrelation_have_lags():
    peaks = Peaks(autocorrelation(bumps({0.5: 0.8, 1.0: 0.4}))).compute()
    np.testing.assert_allclose([peaks.lags, peaks.values], [[0.5, 1], [0.8, 0.4]])


def test_each_frame_is_picked_alone():
    frames = np.c_[bumps({0.5: 0.8}), bumps({1.0: 0.001}), np.zeros(121)]
    peaks = Peaks(autocorrelation(frames, framed=True)).compute()
    assert peaks.shape == frames.shape
    assert np.argwhere(~np.isnan(peaks.values)).tolist() == [[20, 0], [70, 1]]


def test_several_channels_must_be_summed():
    assert Peaks(curve([[0, 1, 0]])).compute().values.tolist() == [1]
    with pytest.raises(MirpyError, match="Sum"):
        Peaks(curve(np.eye(3))).compute()
