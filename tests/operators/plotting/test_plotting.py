import subprocess
import sys
import tracemalloc
import warnings

import numpy as np
import pytest
from matplotlib.figure import Figure

import mirpy as mp
from mirpy.speed.pipeline import Pipeline
from mirpy.synthesis import loop
from operators.graph import Kind, Origin, SampleClock, Signal
from operators.plotting.diagram import draw_graph
from operators.plotting.outline import LINE_COLUMNS, Outline, outline
from tests.operators.given import curve

RATE = 16000


def new_axes():
    return Figure((8, 3), 40).subplots()


def gallery(audio):
    """A node of every kind and shape, and the labels of its x and y axes."""
    bands = mp.Filterbank(audio, "Scheirer")
    rises = mp.Diff(mp.Envelope(bands))
    many = mp.Diff(mp.Envelope(mp.Filterbank(audio, "Gammatone", 20)))
    frames = mp.Frames(mp.Sum(rises), 4, 0.5)
    plain, framed = mp.Autocor(mp.Sum(rises)), mp.Autocor(frames)
    speed = Pipeline(audio, lambda _, choices: choices.get(2) or next(iter(choices.values())))
    time, lag, tempo = "Time (s)", "Lag (s)", "Tempo (BPM)"
    return {
        "waveform": (audio, time, "Amplitude"),
        "bands": (bands, time, "Band (Hz)"),
        "many bands": (mp.Filterbank(audio, "Gammatone", 20), time, "Band (Hz)"),
        "frames": (mp.Frames(audio), time, "Time in the frame (s)"),
        "frames of bands": (mp.Frames(bands), time, "Time in the frame (s)"),
        "spectrum": (mp.Spectrum(audio), time, "Frequency (Hz)"),
        "spectra of bands": (mp.Spectrum(bands, power=2), time, "Frequency (Hz)"),
        "complex": (mp.STFT(audio), time, "Frequency (Hz)"),
        "constant Q": (mp.CQT(audio), time, "Frequency (Hz)"),
        "mel": (mp.Bands(mp.Spectrum(audio)), time, "Frequency (Hz)"),
        "rms": (mp.RMS(audio), time, "RMS amplitude"),
        "envelopes": (mp.Envelope(bands), time, "Band (Hz)"),
        "4097 envelopes": (mp.Envelope(mp.Spectrum(mp.Frames(audio, 0.5, 0.1))), time, "Band"),
        "levels": (mp.SoundLevel(mp.CQT(audio)), time, "Band (Hz)"),
        "onset curve": (mp.Sum(rises), time, "Onset strength"),
        "onset curves": (many, time, "Band (Hz)"),
        "curve frames": (frames, time, "Time in the frame (s)"),
        "autocorrelation": (plain, lag, "Autocorrelation"),
        "of bands": (mp.Autocor(rises), lag, "Autocorrelation"),
        "of many bands": (mp.Autocor(many), lag, "Channel"),
        "framed": (framed, time, lag),
        "framed bands": (mp.Autocor(mp.Frames(rises, 4, 0.5)), time, lag),
        "pitch": (mp.Autocor(mp.Frames(audio)), time, lag),
        "of a waveform": (mp.Autocor(audio), "", ""),
        "similarity": (mp.Similarity(audio), time, "Time between frames (s)"),
        "novelty": (mp.Novelty(audio), time, "Novelty"),
        "onsets": (speed.percussive_onsets, time, "Rise in level (dB)"),
        "sounds": (speed.sounds, time, "Channel"),
        "clusters": (speed.clusters, time, "Cluster"),
        "strong clusters": (speed.strong_clusters, time, "Cluster"),
        "peaks": (mp.Peaks(plain), lag, "Autocorrelation"),
        "framed peaks": (mp.Peaks(framed), time, lag),
        "pairs": (speed.intervals, lag, "Weight"),
        "beat histogram": (mp.BeatHistogram(framed), tempo, "Weight"),
        "tempo distribution": (speed.tempo_distribution, tempo, "Probability"),
        "chromagram": (mp.chromagram.node(audio, "Frame"), time, ""),
        "fluctuation": (mp.fluctuation.node(audio, "Summary"), "Rate of fl", "Fluctuation"),
        "centroid": (mp.centroid.node(audio, "Frame"), time, "Spectral centroid (Hz)"),
        "value": (mp.Tempo(plain), "", tempo),
        "framed value": (mp.Tempo(framed), time, tempo),
    }


DRUMS = gallery(mp.Audio(loop(120, rate=RATE)[: 6 * RATE], RATE))
SILENCE = gallery(mp.Audio(np.zeros(5 * RATE), RATE))


@pytest.mark.parametrize("name", DRUMS)
def test_every_kind_has_its_axes(name):
    node, x, y = DRUMS[name]
    ax = new_axes()
    assert node.plot(ax) is ax
    assert ax.has_data()
    assert ax.get_xlabel().startswith(x)
    assert ax.get_ylabel().startswith(y)


def test_the_gallery_has_every_kind():
    assert {node.kind for node, _, _ in DRUMS.values()} == set(Kind)


def test_silence_draws_or_says_that_there_is_nothing():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mp.MirpyWarning)
        results = mp.compute(*(node for node, _, _ in SILENCE.values()))
    for result in results:
        ax = result.plot(new_axes())
        if np.isnan(result.values).all():
            assert ax.texts[0].get_text() in ("Undefined (NaN)", "None found")
        else:
            assert ax.has_data()


def test_a_short_curve_is_drawn_exactly_at_its_times_and_in_its_style():
    [line] = curve([1, 3, 2], 10, start=5).plot(new_axes(), color="red", lw=3).lines
    assert line.get_xydata() == pytest.approx(np.array([[5, 1], [5.1, 3], [5.2, 2]]))
    assert (line.get_color(), line.get_linewidth()) == ("red", 3)


@pytest.mark.parametrize("transform", [mp.Spectrum, mp.STFT, mp.CQT])
def test_a_tone_lies_at_its_frequency(transform):
    tone = mp.Audio(np.sin(2 * np.pi * 1000 * np.arange(RATE) / RATE), RATE)
    [mesh] = transform(tone).plot(new_axes()).collections
    row = mesh.get_array().max(axis=1).argmax()
    low, high = mesh.get_coordinates()[row : row + 2, 0, 1]
    assert low <= 1000 <= high < 1.1 * low


@pytest.mark.parametrize("block_size", [777, 4096, 10**6])
def test_an_outline_is_the_extremes_of_its_stretches_whatever_the_blocks(block_size):
    samples = np.random.default_rng(0).standard_normal(32 * 3000)
    audio = mp.Audio(samples, RATE)
    [result] = mp.compute(Outline(audio), block_size=block_size)
    stretches = audio.compute().values.reshape(-1, 32)
    assert np.array_equal(result.values, [stretches.min(axis=1), stretches.max(axis=1)])
    assert result.times == pytest.approx((32 * np.arange(3000) + 15.5) / RATE)
    assert np.array_equal(outline(audio.compute()).values, result.values)


class HourWithAClick(Origin):
    makes = Kind.WAVEFORM

    def blocks(self, size):
        for second in range(0, 3600, 10):
            values = np.zeros(10 * 8000, np.float32)
            values[0] = second == 1230
            yield Signal(values, SampleClock(8000.0), first=second * 8000, last=second == 3590)


def test_an_hour_plots_in_little_memory_and_keeps_a_click():
    ax = new_axes()
    curve([1, 2]).plot(new_axes())  # what drawing imports is not to be counted
    tracemalloc.start()
    [line] = HourWithAClick().plot(ax).lines
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    times, values = line.get_data()
    assert peak < 10e6  # the samples take 115 MB
    assert len(times) <= 2 * LINE_COLUMNS
    assert (values.max(), times[values.argmax()]) == (1, pytest.approx(1230, abs=1))


def test_any_title_can_be_drawn():
    ax = curve([1, 2]).compute().plot(new_axes(), title="$\\oops{$ 音楽 é")
    ax.figure.draw_without_rendering()
    assert ax.get_title().endswith("é")


def test_other_things_than_axes_are_refused():
    with pytest.raises(mp.MirpyError, match="one matplotlib Axes"):
        curve([1, 2]).plot(Figure().subplots(2))


def boxes(ax):
    return [patch for patch in ax.patches if type(patch).__name__ == "FancyBboxPatch"]


def test_a_graph_shows_a_shared_node_once_and_marks_it():
    ax = draw_graph(mp.Mix(mp.Diff(mp.RMS("absent.wav")), mp.RMS("absent.wav")), new_axes())
    names = [text.get_text().split()[0] for text in ax.texts]
    fills = dict(zip(names, (box.get_facecolor() for box in boxes(ax)), strict=True))
    assert names == ["Audio", "RMS", "Diff", "Mix"]
    assert fills["Audio"] == fills["Diff"] == fills["Mix"] != fills["RMS"]


@pytest.mark.parametrize(
    "node",
    [
        mp.Audio(),
        mp.speed.node(mp.Audio()),
        mp.pulseclarity.node(mp.Audio(), resonance=mp.Switch("r", ["off", "vanNoorden"])),
        mp.Switch.optional(mp.Envelope(mp.Audio(), mp.Switch("s", ["IIR", "HalfHann"])), mp.Log),
    ],
    ids=["one node", "speed", "family", "switches"],
)
def test_no_boxes_overlap(node):
    places = [box.get_bbox() for box in boxes(node.draw(new_axes()))]
    assert len(places) == len(list(node.walk()))
    assert all(place.count_overlaps(places) == 1 for place in places)


def test_matplotlib_waits_until_something_is_drawn():
    code = "import sys, mirpy.plots.report; assert 'matplotlib' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
