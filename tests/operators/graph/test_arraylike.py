import operator
import pickle

import numpy as np
import pandas as pd
import pytest

import mirpy as mp
from tests.signals import chords, clicks


@pytest.fixture(scope="module")
def curve():
    return mp.tempo(clicks(jitter=0.02), frame=4)


def test_a_result_is_read_like_its_values(curve):
    values = curve.values
    assert (len(curve), curve[0], list(curve)) == (len(values), values[0], list(values))
    assert (curve.ndim, curve.size, curve.dtype) == (1, values.size, values.dtype)
    assert (curve.mean(), curve.std(ddof=1)) == (values.mean(), values.std(ddof=1))
    assert (np.mean(curve), np.argmax(curve)) == (values.mean(), values.argmax())
    np.testing.assert_array_equal(curve[curve > 120], values[values > 120])
    np.testing.assert_array_equal(curve == curve[0], values == values[0])
    np.testing.assert_array_equal(-abs(curve), -values)
    np.testing.assert_array_equal(pd.Series(curve), values)
    assert pd.DataFrame({"a": curve, "b": curve}).shape == (len(values), 2)


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "mod", "pow", "lt", "ge"])
def test_arithmetic_gives_plain_arrays(curve, name):
    do, values = getattr(operator, name), curve.values
    for found, expected in [
        (do(curve, 2), do(values, 2)),
        (do(2, curve), do(2, values)),
        (do(curve, curve), do(values, values)),
        (do(values - 1, curve), do(values - 1, values)),
    ]:
        assert type(found) is np.ndarray
        np.testing.assert_array_equal(found, expected)


def test_curves_at_other_times_are_not_combined():
    first, second = (mp.rms(clicks().replace(start=n, duration=2), "Frame") for n in (0, 1))
    assert first.shape == second.shape
    with pytest.raises(mp.MirpyError, match="on_grid"):
        first - second


def test_what_held_in_the_first_release_still_does(curve):
    copy, nothing = pickle.loads(pickle.dumps(curve)), mp.Signal(np.empty(0))
    assert curve and nothing and mp.Signal(0.0)
    assert {curve: 1, copy: 2}[curve] == 1
    assert [None, copy, curve].index(curve) == 2
    assert (curve != copy) is True
    assert type(np.log(curve)) is np.ndarray
    assert np.array([mp.Signal(1.0), mp.Signal(2.0)]).tolist() == [1, 2]
    assert f"{curve}" == repr(curve)


def test_a_single_value_is_a_number():
    value = mp.Signal(0.256)
    assert (f"{value:.2f}", value * 2) == ("0.26", 0.512)
    with pytest.raises(TypeError, match="float"):
        len(value)


def test_a_curve_becomes_a_series_of_its_own(curve):
    series = curve.to_pandas()
    assert (series.name, series.index.name) == ("Tempo", "time")
    np.testing.assert_array_equal(series.index, curve.times)
    series.iloc[0] = 0
    assert curve[0] > 0


def test_axes_become_indices():
    chroma = mp.chromagram(chords(), "Frame")
    np.testing.assert_array_equal(chroma.to_pandas()["E"], chroma.values[4])
    assert mp.keystrength(chords().replace(duration=2)).to_pandas().idxmax() == "C_major"
    assert mp.spectrum(chords().replace(duration=2), "Min", 480).to_pandas().idxmax() == (
        pytest.approx(523.25, abs=1)
    )
    bands = mp.Envelope(mp.Filterbank(clicks(), "Scheirer"))
    assert mp.Autocor(bands).compute().to_pandas().index.name == "lag"
    framed = mp.Autocor(mp.Frames(bands, 4, 2)).compute()
    table = framed.to_pandas()
    assert table.columns.names == ["channel", "lag"]
    np.testing.assert_array_equal(table[3].T, framed.values[3])
