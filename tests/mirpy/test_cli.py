import csv
import io

import soundfile

import mirpy as mp
from mirpy.cli import main
from tests.signals import clicks


def test_the_demo_orders_its_clips(capsys):
    assert main(["demo"]) == 0
    rows = {row["file"]: row for row in csv.DictReader(io.StringIO(capsys.readouterr().out))}
    clarity = [float(rows[name]["pulseclarity"]) for name in ("fast drums", "sloppy drums")]
    assert clarity[0] > 2 * clarity[1]


def test_analyze_goes_on_after_a_bad_file(tmp_path, capsys):
    soundfile.write(tmp_path / "a.wav", clicks().source, 16000)
    assert main(["analyze", str(tmp_path / "no.wav"), str(tmp_path / "a.wav")]) == 1
    printed = capsys.readouterr()
    assert "no.wav" in printed.err
    assert f"{mp.pulseclarity(tmp_path / 'a.wav'):.6g}" in printed.out
