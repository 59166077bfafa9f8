"""Statistics, the sets, and the features in tables, models and the command line."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile
from pytest import approx

import mirpy as mp
from mirpy.cli import main
from operators.graph import Kind
from tests.operators.given import curve
from tests.signals import chords, tones

MUSIC = chords()


@pytest.fixture(autouse=True)
def song(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("song.wav", MUSIC.source, 16000, "DOUBLE")


def test_statistics_of_a_ramp_a_wave_and_a_constant():
    ramp = mp.mirstat(curve([0, 1, np.nan, 3, 4]))
    assert (ramp["Mean"], ramp["Std"]) == approx((2, (10 / 3) ** 0.5))
    assert ramp["Slope"] == approx(4 / ramp["Std"])
    wave = mp.mirstat(curve(np.sin(2 * np.pi * np.arange(200) / 20)))
    assert (wave["PeriodFreq"], wave["PeriodAmp"]) == approx((5, 0.9))
    constant = mp.mirstat(curve([0.1] * 9, kind=Kind.VALUE))
    assert constant["Std"] == 0 and np.isnan([constant["Slope"], constant["PeriodFreq"]]).all()
    assert mp.mirstat(0.5) == {"Mean": 0.5}


def test_mirfeatures_has_the_toolboxs_columns_and_ignores_the_level():
    found = mp.mirfeatures(MUSIC)
    names = list(found)
    assert (len(names), names[0], names[-1]) == (
        376,
        "dynamics_rms_Mean",
        "tonal_hcdf_PeriodEntropy",
    )
    assert names[6:9] == [
        *("fluctuation_peak_PeakPosMean", "fluctuation_peak_PeakMagMean"),
        "fluctuation_centroid_Mean",
    ]
    scaled = mp.Audio(MUSIC.source / np.sqrt(np.mean(MUSIC.source**2)), 16000)
    expected = {
        "dynamics_rms_Mean": mp.rms(scaled, "Frame").values.mean(),
        "spectral_roughness_Mean": mp.roughness(scaled, "Frame", 0.05, 0.5).values.mean(),
        "spectral_dmfcc_Std_3": mp.mfcc(scaled, "Delta").values[2].std(ddof=1),
        "tonal_mode_Mean": mp.mode(scaled, "Frame", 0.2, 0.05).values.mean(),
        "rhythm_tempo_Mean": 120,
    }
    assert {name: found[name] for name in expected} == approx(expected, rel=2e-3)


def test_mirfeatures_of_silence():
    with pytest.warns(mp.MirpyWarning, match="silent"):
        found = mp.mirfeatures(mp.Audio(np.zeros(64000), 16000))
    assert {value for value in found.values() if not np.isnan(value)} == {0}
    assert np.isnan([found["rhythm_attack_time_Mean"], found["spectral_mfcc_Mean_1"]]).all()


def test_the_set_after_alluri_has_25_curves():
    table = mp.extract([chords(32000)], "alluri2012", statistics="Mean", workers=0)
    assert table.select_dtypes(float).count().sum() == 25
    level = mp.rms(chords(32000), "Frame", 0.025, 0.5).values.mean()
    assert table["alluri2012.rms.Mean"].item() == approx(level)


def test_a_vector_has_a_column_for_each_element():
    row = mp.extract(["song.wav"], ["chromagram", "mfcc(Rank, 2:3)"], workers=0).iloc[0]
    assert row["chromagram.F#"] == approx(mp.chromagram(MUSIC).values[6])
    assert row["mfcc(Rank, 2:3).3"] == approx(mp.mfcc(MUSIC).values[2])


def test_statistics_keep_one_row_a_file_and_resume(monkeypatch):
    def run():
        return mp.extract(
            ["song.wav"], ["rms", "mfcc"], statistics=["Mean", "Std"], output="out.csv", workers=0
        )

    first = run()
    assert first.shape == (1, 2 * 14 + 2)
    assert first["mfcc.Std.13"].item() == approx(mp.mfcc(MUSIC, "Frame").values[12].std(ddof=1))
    mp.cache.clear()
    monkeypatch.setattr(mp.Audio, "blocks", lambda *_: pytest.fail("it was analysed again"))
    pd.testing.assert_frame_equal(run(), first)


def test_a_grid_names_the_elements():
    curves = {"key": mp.key.node(MUSIC, "Frame"), "chroma": mp.chromagram.node(MUSIC, "Frame")}
    grid = mp.on_grid(curves, times=[1, 3])
    assert list(grid.columns[:3]) == ["key", "chroma.C", "chroma.C#"]
    assert grid["chroma.E"].iloc[0] > 5 * grid["chroma.E"].iloc[1]


def test_a_model_computes_its_columns_for_new_audio():
    ratings = {f"{pitch}.wav": pitch / 500 for pitch in range(500, 3500, 250)}
    for name, rating in ratings.items():
        soundfile.write(name, tones([500 * rating], 0.5, duration=0.3), 16000)
    table = mp.extract(list(ratings), ["zerocross", "mfcc"], statistics="Mean", workers=0)
    predictors = ["zerocross.Mean", "mfcc.Mean.2"]
    model = mp.fit_ratings(table, pd.Series(ratings), "mlr", predictors=predictors, boxcox=False)
    assert model.predict("1500.wav").item() == approx(3, abs=0.05)


def test_the_command_line():
    assert main(["analyze", "song.wav", "-f", "mirfeatures", "-o", "all.csv"]) == 0
    assert len(Path("all.csv").read_text("utf-8").splitlines()) == 2
    assert pd.read_csv("all.csv")["rhythm_tempo_Mean"].item() == approx(120, abs=1)
    assert (
        main(["analyze", "song.wav", "-f", "rms,key", "--statistics", "Mean,Std", "-o", "some.csv"])
        == 0
    )
    row = pd.read_csv("some.csv").iloc[0]
    assert row["rms.Std"] == approx(mp.rms(MUSIC, "Frame").values.std(ddof=1))
