import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile

import mirpy as mp
from mirpy.cli import main
from mirpy.speed.pipeline import FEATURES
from tests.signals import clicks


@pytest.fixture(autouse=True)
def song(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("song.wav", clicks().source, 16000)


@pytest.fixture
def mirpy(capsys):
    def run(line, code=0):
        assert main(line.split()) == code
        return capsys.readouterr()

    return run


def test_the_demo_orders_its_clips(mirpy):
    out, err = mirpy("demo")
    rows = {
        line[:14].strip(): list(map(float, line[14:].split())) for line in out.splitlines()[1:6]
    }
    assert rows["fast drums"][0] > 2 * rows["sloppy drums"][0]
    assert (rows["fast drums"][2], rows["slow drums"][2]) == pytest.approx((150, 72), abs=0.2)
    assert rows["fast drums"][3] > rows["slow drums"][3]
    assert not err


def test_analyze_has_every_column_and_goes_on_after_a_bad_file(mirpy):
    out, err = mirpy("analyze no.wav song.wav -j 0", code=1)
    table = pd.read_csv(io.StringIO(out))
    assert list(table) == [
        "file",
        "pulseclarity",
        "speed",
        "tempo",
        "perceived_tempo",
        *FEATURES,
        "pulseclarity(model=listeners2)",
        "warning",
        "error",
    ]
    assert table.pulseclarity[1] == pytest.approx(mp.pulseclarity("song.wav"), rel=1e-12)
    assert table.error[0] in err


def test_chosen_features_and_frames(mirpy):
    [row] = json.loads(
        mirpy("analyze song.wav -f tempo,pulseclarity(Min,Klapuri99) --format json").out
    )
    assert row["pulseclarity(Min,Klapuri99)"] == mp.pulseclarity("song.wav", "Min", "Klapuri99")
    lines = mirpy("analyze song.wav -f tempo --frame 4 --hop 2 --format tsv").out.splitlines()
    assert (lines[0], len(lines)) == ("file\tfeature\ttime\tvalue\twarning\terror", 4)


def test_from_sweep_to_predictions(mirpy):
    Path("clips").mkdir()
    for n in range(12):
        soundfile.write(f"clips/{n:03}.wav", clicks(duration=5, jitter=0.003 * n).source, 16000)
    ratings = 9 - np.arange(12) / 2
    pd.DataFrame({"clip": range(12), "clarity": ratings}).to_csv(
        "ratings.csv", index=False, sep=";", decimal=","
    )
    assert (
        "12 files"
        in mirpy("sweep clips --only curve=flux,rms --only descriptor=MAX -j 0 -o t.parquet").err
    )
    assert "Cross-validated" in mirpy("fit t.parquet ratings.csv -o model.json --plot fit.png").out
    predicted = pd.read_csv(io.StringIO(mirpy("predict model.json clips -j 0").out)).prediction
    assert np.corrcoef(predicted, ratings)[0, 1] > 0.9
    assert Path("fit.png").stat().st_size > 1000
    summary = mirpy("fit t.parquet ratings.csv --method ridge --repeats 3 --plot fit.png").out
    assert "Ridge regression" in summary
    assert "mean of 3 repeats" in summary


def test_remedies_name_flags(mirpy):
    Path("two.csv").write_text("file,speed,beat\na.wav,1,2\nb.wav,2,3\n")
    assert "with --rating," in mirpy("fit two.csv two.csv", code=1).err


def test_counting_and_reporting(mirpy):
    assert mirpy("sweep --count").out.startswith("3561 paths")
    mirpy("report song.wav -o page.html")
    assert "song.wav" in Path("page.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("analyze song.wav -f tempi", 2, "Did you mean 'tempo'"),
        ("analyze song.wav -o out.doc", 2, "extension"),
        ("analyze song.wav -f beatstrength --frame 5", 2, "each frame"),
        ("sweep song.wav --only sum=all", 2, "before, adjacent, after"),
        ("sweep", 2, "PATH"),
        ("report song.wav -o song.wav", 2, ".html"),
        ("predict no.json song.wav", 1, "no.json"),
        ("fit no.csv no.csv", 1, "no.csv"),
    ],
)
def test_mistakes_go_to_standard_error(mirpy, line, code, message):
    out, err = mirpy(line, code)
    assert not out
    assert message in err


@pytest.mark.parametrize("command", ["demo", "analyze", "sweep", "fit", "predict", "report"])
def test_help_has_examples(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"  mirpy {command} " in capsys.readouterr().out


def test_pulse_clarity_loads_no_heavy_library():
    heavy = {"pandas", "matplotlib", "statsmodels", "sklearn", "av", "scipy.signal", "scipy.stats"}
    code = (
        "import sys, mirpy.cli; assert not {'numba', 'scipy', 'soundfile'} & set(sys.modules)\n"
        "mirpy.cli.main(['analyze', 'song.wav', '-f', 'pulseclarity'])\n"
        f"print({heavy} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "set()"
