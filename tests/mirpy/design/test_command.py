import gzip
import json

import numpy as np
import pandas as pd
import pytest
import soundfile

import mirpy as mp
from mirpy.cli import main
from tests.mirpy.design.test_regressors import step_response
from tests.operators.audio import films
from tests.signals import clicks


@pytest.fixture
def song(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("song.wav", clicks().source, 16000)
    return "song.wav"


@pytest.mark.parametrize("late", [0, 7])
def test_a_film_gives_a_design_in_step_with_its_picture(tmp_path, capsys, late):
    noise = np.random.default_rng(0).normal(0, 0.1, 12 * films.RATE)
    film = films.write(tmp_path / "film.mkv", "flac", [(late, noise)], seconds=12 + late)
    output = tmp_path / "design.tsv"
    flags = ["--features", "alluri2012", "--interval", "2", "--hrf", "spm", "-o", str(output)]
    assert main(["regressors", str(film), *flags]) == 0
    table, about = (
        pd.read_csv(output, sep="\t"),
        json.loads(output.with_suffix(".json").read_text()),
    )
    assert table.shape == ((13 + late) // 2, 25)
    assert table.notna().all().all()
    assert (about["SamplingFrequency"], about["StartTime"]) == (0.5, 0)
    assert about["Columns"] == list(table)
    assert about["centroid"]["Units"] == "Hz"
    expected = 0.1 * step_response(2.0 * table.index.to_numpy() - late)
    np.testing.assert_allclose(table["rms"], expected, atol=5e-4)
    said = capsys.readouterr().err
    assert said.count("warning:") <= 1
    assert "start=" not in said and "damaged" not in said


def test_the_flags_are_the_keywords(song, capsys):
    flags = "--rate 2 --volumes 30 --onset 1 --slice-time-ref .5 --hrf glover --high-pass .05"
    more = "--standardize --fill zero --gate 0 --frame 0.2 --hop 0.1"
    assert main(["regressors", song, "-f", "rms,zerocross", *flags.split(), *more.split()]) == 0
    header, *rows = capsys.readouterr().out.splitlines()
    run = {"rate": 2, "volumes": 30, "onset": 1, "slice_time_ref": 0.5, "hrf": "glover"}
    rest = {"high_pass": 0.05, "standardize": True, "fill": "zero", "gate": False}
    expected = mp.regressors(song, header.split("\t"), frame=0.2, hop=0.1, **run, **rest)
    np.testing.assert_array_equal(np.loadtxt(rows), expected)


def test_a_compressed_table_is_a_bids_recording(song, tmp_path):
    for _ in range(2):  # our own sidecar may be replaced
        mp.regressors(song, ["rms", "tempo"], rate=10, fill="nan", output="a_stim.tsv.gz")
    rows = gzip.decompress((tmp_path / "a_stim.tsv.gz").read_bytes()).decode().splitlines()
    assert len(rows) == 80 and rows[0].endswith("\tn/a")
    assert json.loads((tmp_path / "a_stim.json").read_text())["Columns"] == ["rms", "tempo"]


def test_another_file_is_not_overwritten_by_the_sidecar(song, tmp_path, capsys):
    (tmp_path / "bold.json").write_text('{"RepetitionTime": 2}')
    assert main(["regressors", song, "-f", "rms", "--rate", "1", "-o", "bold.tsv"]) == 2
    assert "would overwrite" in capsys.readouterr().err
    assert not (tmp_path / "bold.tsv").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-f rms", "either --interval in seconds, or --rate in Hz"),
        ("-f rsm --rate 1", "Did you mean"),
        ("-f rms --rate 1 -o design.csv", "must end in .tsv"),
    ],
)
def test_wrong_usage_is_told_before_the_file_is_read(flags, words, capsys):
    assert main(["regressors", "missing.wav", *flags.split()]) == 2
    assert words in capsys.readouterr().err
