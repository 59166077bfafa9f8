import numpy as np
import pytest

import mirpy as mp
from operators.graph import EventClock, SampleClock
from tests.signals import clicks


def curve(values, rate, start=0.0):
    return mp.Signal(np.asarray(values, float), SampleClock(rate, start=start))


def test_a_coarse_curve_is_interpolated_and_undefined_outside():
    table = mp.on_grid({"x": curve([0, 2, 4], 1, start=1)}, rate=2, end=3.5)
    np.testing.assert_array_equal(table.index, np.arange(8) / 2)
    np.testing.assert_array_equal(table.x, [np.nan, np.nan, 0, 1, 2, 3, 4, np.nan])
    assert mp.on_grid(curve([1, 2], 1, start=1), times=[0, 1.5, 2], edges="hold").value[0] == 1


def test_a_fine_curve_is_averaged_and_does_not_alias():
    t = np.arange(2001) / 100
    table = mp.on_grid(curve(t + np.cos(2 * np.pi * t), 100), interval=2, start=2, end=18)
    np.testing.assert_allclose(table.value, table.index, atol=1e-9)


def test_undefined_stretches_are_left_out_of_the_mean():
    values = np.where(np.arange(100) // 10 % 5 == 2, np.nan, 3.0)
    assert mp.on_grid(curve(values, 10), interval=4).value.tolist() == pytest.approx([3, 3, 3])


def test_events_are_counted():
    events = mp.Signal(np.ones(4), EventClock(np.array([0.1, 1.2, 2.9, 3.1])), kind=mp.Kind.EVENTS)
    assert mp.on_grid(events, interval=2, end=4).value.tolist() == [1, 2, 1]


def test_nodes_and_results_share_a_grid():
    audio = clicks()
    bands = mp.Envelope(mp.Filterbank(audio, bands=2))
    table = mp.on_grid({"clarity": mp.pulseclarity(audio, frame=4), "band": bands}, rate=32)
    assert list(table) == ["clarity", "band.0", "band.1"]
    assert table.clarity[4.0] > 0.8


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "exactly one"),
        ({"rate": 2, "interval": 1}, "exactly one"),
        ({"rate": -1}, "above 0"),
        ({"rate": 1e12}, "points"),
        ({"times": [2, 1]}, "increasing"),
        ({"times": [1, 2], "end": 4}, "regular grid"),
        ({"rate": 1, "edges": "zero"}, "Unknown edges"),
    ],
)
def test_mistakes(keywords, message):
    with pytest.raises(mp.MirpyError, match=message):
        mp.on_grid(curve([1, 2], 1), **keywords)


def test_a_single_value_is_no_curve():
    with pytest.raises(mp.MirpyError, match="frame="):
        mp.on_grid({"clarity": 0.5}, rate=1)
