"""What is undefined is NaN. Only the toolbox's own words give its 0, and they say so."""

import numpy as np
import pytest

import mirpy as mp
from tests.operators.given import autocorrelation, bumps, lags

TIME = np.arange(80000) / 16000
SWELL = mp.Audio(0.3 * np.sin(2 * np.pi * 220 * TIME) * np.sin(np.pi * TIME / 5) ** 2, 16000)


@pytest.mark.parametrize(
    ("papers", "toolboxs", "values"),
    [
        ("TEMP", "TempoAutocor", lags()),
        ("HARM1", "InterfAutocor", lags()),
        ("HARM1", "InterfAutocor", bumps({0.6: 0.5}) - 1),
        ("ENTR1", "EntropyAutocor", -lags()),
    ],
)
def test_the_papers_name_gives_nan_and_the_toolboxs_word_zero(papers, toolboxs, values):
    with pytest.warns(mp.MirpyWarning, match="NaN"):
        assert np.isnan(mp.pulseclarity(autocorrelation(values), papers, resonance="off"))
    with pytest.warns(mp.MirpyWarning, match="0 is given"):
        assert mp.pulseclarity(autocorrelation(values), toolboxs, resonance="off") == 0


def test_frames_are_judged_one_by_one():
    frames = autocorrelation(np.c_[bumps({0.6: 1}), lags(), 0 * lags()], framed=True)
    with pytest.warns(mp.MirpyWarning):
        curve = mp.pulseclarity(frames, "TempoAutocor", resonance="off")
    np.testing.assert_allclose(curve, [np.exp((0.33 - 0.6) / 4), 0, np.nan])


@pytest.mark.filterwarnings("ignore::mirpy.MirpyWarning")
def test_no_stand_in_reaches_a_sweep_or_a_model():
    row = mp.sweep(SWELL, descriptor=["TEMP", "HARM1", "HARM2"], curve="Gammatone").iloc[0]
    assert row.isna().any()
    assert not (row == 0).any()
    assert np.isnan(mp.pulseclarity(SWELL, model="paper"))


@pytest.mark.filterwarnings("ignore::mirpy.MirpyWarning")
def test_silence_has_no_articulation():
    silence = mp.Audio(np.zeros(32000), 8000)
    assert np.isnan([mp.pulseclarity(silence, "ART"), mp.sweep(silence, "ART").iloc[0, 0]]).all()
    assert mp.pulseclarity(silence, "Articulation") == mp.lowenergy(silence, "ASR") == 0
