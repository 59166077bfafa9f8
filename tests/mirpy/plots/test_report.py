import os
import re
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import soundfile
from matplotlib.figure import Figure

import mirpy as mp
from mirpy.mapping.plot import plot_fit
from mirpy.plots.findings import Findings
from mirpy.plots.overview import demo_figure
from mirpy.plots.panels import mark_autocorrelation
from mirpy.plots.report import SECTIONS, report
from mirpy.synthesis import loop
from tests.operators.given import autocorrelation, bumps, lags

RATE = 16000
DRUMS = loop(120, rate=RATE)[: 7 * RATE]


def page_of(source, folder):
    report(source, folder / "page.html")
    return (folder / "page.html").read_text("utf-8")


def test_a_page_is_whole_and_escaped_and_reads_the_file_once(tmp_path, monkeypatch):
    song = tmp_path / ("$\\x{$ 音楽 <b>.wav" if os.name == "posix" else "$x{$ 音楽.wav")
    soundfile.write(song, np.tile(DRUMS, 2), RATE)
    reads, blocks = [], mp.Audio.blocks
    monkeypatch.setattr(mp.Audio, "blocks", lambda *given: reads.append(1) or blocks(*given))
    page = page_of(song, tmp_path)
    assert len(reads) == 1
    assert page.count('src="data:image/png;base64,') == page.count("src=") == len(SECTIONS)
    assert not re.search(r"<script|<link|href=|https?:|url\(|<b>\.wav", page)
    assert "$ 音楽" in page
    assert f"<b>{mp.pulseclarity(song):.3f}</b>" in page
    assert f"<b>{mp.speed(song):+.2f}</b>" in page


def test_shares_and_candidates_are_those_of_the_functions():
    audio = mp.Audio(DRUMS, RATE)
    found, candidates = Findings(audio), mp.tempo_candidates(audio)
    for model in ("paper5", "paper8"):
        assert sum(found.shares(model).values()) == pytest.approx(mp.speed(audio, model=model))
    assert next(iter(found.candidates())) == mp.perceived_tempo(audio)
    assert {bpm: found.candidates()[bpm] for bpm in candidates} == pytest.approx(candidates)


@pytest.mark.parametrize(
    ("samples", "reason"),
    [(np.zeros(6 * RATE), "is silent"), (DRUMS[: RATE // 5], "short"), (DRUMS[:2000], "short")],
    ids=["silence", "0.2 s", "one frame"],
)
def test_little_to_measure_gives_a_page_that_says_so(tmp_path, samples, reason):
    page = page_of(mp.Audio(samples, RATE), tmp_path)
    assert reason in page
    assert all(text in page for text in ("undefined", "Not shown.", 'alt="Waveform"'))


def test_a_failure_leaves_the_old_page(tmp_path):
    page = tmp_path / "page.html"
    page.write_text("old")
    with pytest.raises(mp.MirpyError, match=r"absent\.wav"):
        report(tmp_path / "absent.wav", page)
    assert (page.read_text(), list(tmp_path.iterdir())) == ("old", [page])


def test_a_wrong_path_or_source_is_refused(tmp_path):
    with pytest.raises(mp.MirpyError, match=r"must end in \.html"):
        report(mp.Audio(DRUMS, RATE), tmp_path / "song.wav")
    with pytest.raises(mp.MirpyError, match="starts from audio"):
        report(mp.RMS(mp.Audio(DRUMS, RATE)), tmp_path / "page.html")


def test_pyplot_and_the_settings_are_left_alone(tmp_path):
    code = """
import sys, matplotlib, numpy as np, mirpy as mp
from mirpy.plots.report import report
matplotlib.rcParams.update({"backend": "svg", "text.usetex": True, "font.size": 31})
before = dict(matplotlib.rcParams)
report(mp.Audio(np.sin(np.arange(4000.0)), 8000), sys.argv[1])
assert dict(matplotlib.rcParams) == before and "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code, tmp_path / "page.html"], check=True)


def test_the_marks_lie_on_the_extremes_and_the_main_lobe():
    ax = Figure().subplots()
    mark_autocorrelation(ax, autocorrelation(bumps({0.5: 0.4, 0.7: -0.2, 1.0: 0.8})).compute())
    marks = {line.get_label(): line.get_xdata()[0] for line in ax.lines}
    assert (marks["MAX = 0.800"], marks["MIN = 0.200"]) == pytest.approx((1.0, 0.7))
    shaded = ax.collections[0].get_paths()[0].vertices[:, 0]
    assert 0.85 < shaded.min() < 0.95 < 1.05 < shaded.max() < 1.15 < lags()[-1]


def test_a_fit_has_ratings_across_and_predictions_up():
    clips = pd.DataFrame({"rated": [1, 2, 3], "fitted": [1.1, 2, 2.8], "held_out": [1.5, 2, 2.4]})
    model = SimpleNamespace(clips=clips, r2=0.9, cv_r2=0.5, report={"rating": "$\\x{$ 速さ"})
    model.repeats = pd.DataFrame({"cv_r2": [0.5]})
    ax = plot_fit(model, Figure().subplots())
    ax.figure.draw_without_rendering()
    for dots, column in zip(ax.collections, ["fitted", "held_out"], strict=True):
        assert np.array_equal(dots.get_offsets(), clips[["rated", column]])
    assert "0.50" in ax.get_legend().get_texts()[1].get_text()


def test_the_demo_picture_is_small(tmp_path):
    demo_figure(tmp_path / "demo.png")
    picture = (tmp_path / "demo.png").read_bytes()
    assert picture.startswith(b"\x89PNG")
    assert len(picture) < 100_000
