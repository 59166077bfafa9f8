import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile

import mirpy as mp
from mirpy.mapping.dataset import predictor_table
from tests.mirpy.corpus import hazards
from tests.signals import clicks

GOOD = ["music/a.wav", "music/b.FLAC", "music/more/c.ogg"]


def test_a_folder_of_mixed_rates_and_bad_files(folder):
    with pytest.warns(mp.MirpyWarning, match="empty.wav") as caught:
        table = mp.extract(folder, ["tempo", "pulseclarity(Min, min_tempo=60)"])
    assert len(caught) == 1
    assert list(table.index) == [*GOOD[:2], "music/empty.wav", GOOD[2], "music/text.mp3"]
    np.testing.assert_allclose(table.tempo, [80, 100, np.nan, 120, np.nan], rtol=0.01)
    assert table.iloc[0, 1] == mp.pulseclarity(GOOD[0], "Min", min_tempo=60)
    assert [name in error for name, error in table.error.items()] == [0, 0, 1, 0, 1]


def test_every_kind_of_source(folder):
    sources = [
        "music/**/*.ogg",
        Path(GOOD[0]),
        mp.Audio(GOOD[0], start=1, duration=3.5),
        clicks(),
        GOOD[0],
    ]
    table = mp.extract(sources, mp.tempo, workers=0)
    assert list(table.index) == [GOOD[2], GOOD[0], "music/a.wav [1:4.5]", "array 4"]
    assert table.tempo.round().tolist() == [120, 80, 80, 120]


def test_files_with_unknown_extensions_are_not_passed_over_in_silence(folder):
    Path("music/more/d.take2").write_bytes(Path(GOOD[0]).read_bytes())
    with pytest.warns(mp.MirpyWarning, match="d.take2"):
        mp.extract("music/more", "lowenergy")


def test_a_file_that_kills_its_worker_costs_one_row(folder, tmp_path):
    (tmp_path / "die 8000").touch()
    (tmp_path / "raise 22050").touch()
    with pytest.warns(mp.MirpyWarning, match="died"):
        table = mp.extract(GOOD, hazards.features(tmp_path), workers=1)
    np.testing.assert_array_equal(table.rate, [np.nan, 44100, np.nan])
    assert "MemoryError" in table.error.iloc[2]


def test_a_script_needs_no_main_guard_even_for_its_own_operators(folder):
    Path("script.py").write_text(
        "import mirpy as mp\n"
        "class Rate(mp.Operator):\n"
        "    source: mp.Node\n"
        "    makes = mp.Kind.VALUE\n"
        "    def apply(self, audio): return mp.Signal(audio.rate)\n"
        f"print(mp.extract({GOOD}, {{'rate': Rate}}, workers=2).rate.tolist())\n"
    )
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[8000.0, 44100.0, 22050.0]\n", "")


def test_framed_results_are_long():
    table = mp.extract({"x": clicks()}, ["pulseclarity", "tempo"], frame=4, hop=2)
    curve = mp.tempo(clicks(), frame=4, hop=2)
    assert list(table) == ["feature", "time", "value", "warning", "error"]
    np.testing.assert_array_equal(
        table[table.feature == "tempo"][["time", "value"]].T, [curve.times, curve.values]
    )


@pytest.mark.parametrize("suffix", ["csv", "tsv", "json", "parquet"])
def test_odd_names_survive_every_format(tmp_path, monkeypatch, suffix):
    monkeypatch.chdir(tmp_path)
    names = ["=cmd.wav", "<b>.wav", 'a, "b"; c.wav', "Ünï 曲[1].wav"]
    for name in names:
        soundfile.write(name, clicks(duration=4).source, 16000)
    table = mp.extract(names, ["pulseclarity", "lowenergy"], output=f"out.{suffix}", workers=0)
    saved = predictor_table(f"out.{suffix}")
    pd.testing.assert_frame_equal(
        saved.iloc[:, :2], table.iloc[:, :2], check_exact=True, check_index_type=False
    )
    assert not Path(f"out.{suffix}").read_bytes().count(b"\n=")
    record = json.loads(Path(f"out.{suffix}.run.json").read_text())
    assert (record["mirpy"], list(record["columns"])) == (
        mp.__version__,
        ["pulseclarity", "lowenergy"],
    )
    assert any("min_tempo=40.0" in line for line in record["graph"])


@pytest.mark.parametrize(
    ("sources", "keywords", "message"),
    [
        ([], {}, "nothing to analyse"),
        ("music/*.aiff", {}, "matches no file"),
        (np.zeros(99), {}, "no sampling rate"),
        (mp.RMS("a.wav"), {}, "Sources are"),
        ("music", {"features": ["tempi"]}, "Did you mean 'tempo'"),
        ("music", {"features": ["beatstrength"], "frame": 5}, "no value for each frame"),
        ("music", {"features": {"tempo": "tempo(Spectro)"}}, "means something else"),
        ("music", {"features": {"x": mp.tempo}, "cut": "audio"}, "no effect"),
        ("music", {"output": "out.xls"}, "extension"),
        ("music", {"output": "nowhere/out.csv"}, "folder is missing"),
        ("music", {"worker": 2}, "Did you mean 'workers'"),
        ("music", {"workers": 2, "client": object()}, "no effect"),
    ],
)
def test_mistakes(folder, sources, keywords, message):
    with pytest.raises(mp.MirpyError, match=message):
        mp.extract(sources, **keywords)


def test_a_file_without_events_keeps_its_row_and_its_warning(tmp_path):
    soundfile.write(tmp_path / "silent.wav", np.zeros(24000), 8000)
    table = mp.extract(tmp_path / "silent.wav", ["onsets"])
    assert list(table.feature) == ["onsets"]
    assert table[["time", "value"]].isna().all(axis=None)
    assert "silent" in table.warning.iloc[0]
