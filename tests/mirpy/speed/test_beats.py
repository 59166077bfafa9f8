"""Beats, the metrical level, and tempo and speed over time, on music whose beats are known."""

import numpy as np
import pytest
import soundfile

import mirpy as mp
from mirpy.cli import main
from mirpy.synthesis import LEAD, drums, loop, riff
from operators.graph import Plan

RATE = 22050
pytestmark = pytest.mark.filterwarnings("ignore:.*(silen|quiet|rest|NaN):mirpy.MirpyWarning")


def played(times, sounds="ks", tail=0.3):
    kit, samples = drums(RATE), np.zeros(round((times[-1] + tail) * RATE) + RATE)
    for n, time in enumerate(times):
        sound = kit[sounds[n % len(sounds)]]
        samples[round(time * RATE) :][: len(sound)] += 0.5 * sound
    return mp.Audio(samples[:-RATE], RATE)


def errors(found, true):
    return found[np.abs(found[:, None] - true).argmin(axis=0)] - true


def glide(first, last, seconds):
    times = [0.3]
    while times[-1] < seconds:
        times.append(times[-1] + 60 / (first + (last - first) * times[-1] / seconds))
    return np.array(times)


TWO_TEMPI = np.r_[np.arange(0.3, 16, 60 / 96), np.arange(24, 40, 60 / 132)]


@pytest.mark.parametrize("bpm", [60, 97, 170])
def test_clicks_get_one_beat_each_without_bias(bpm):
    true = np.arange(0.3, 10, 60 / bpm)
    assert mp.beats(played(true, "c")) == pytest.approx(true, abs=0.005)


def test_two_tempi_around_a_silence():
    audio = played(TWO_TEMPI)
    assert mp.beats(audio) == pytest.approx(TWO_TEMPI, abs=0.02)
    curve = mp.perceived_tempo(audio, frame=5, hop=1)
    assert curve.values[curve.times < 14] == pytest.approx(96, rel=0.01)
    assert curve.values[curve.times > 26] == pytest.approx(132, rel=0.01)
    assert np.isnan(curve.values[np.abs(curve.times - 20) < 1]).all()


@pytest.mark.parametrize(
    "true",
    [
        glide(90, 150, 30),
        glide(150, 80, 30),
        0.3 + np.cumsum(0.55 * (1 + 0.12 * np.sin(np.arange(40) / 2.5))),
    ],
    ids=["accelerando", "ritardando", "rubato"],
)
@pytest.mark.parametrize("sounds", ["c", "ks"])
def test_the_beats_follow_a_changing_tempo(true, sounds):
    assert mp.beats(played(true, sounds)) == pytest.approx(true, abs=0.02)


def test_the_tempo_curve_follows_an_accelerando():
    curve = mp.perceived_tempo(played(glide(90, 150, 30)), frame=5)
    assert curve.values == pytest.approx(90 + 2 * curve.times, rel=0.03)


def test_a_missing_hit_keeps_its_beat_but_fits_badly():
    true = np.arange(0.3, 12, 0.5)
    found = mp.beats.node(played(np.delete(true, 10), "c")).compute()
    assert found.times == pytest.approx(true, abs=0.03)
    assert found.values[10] < 0.1 < 0.7 < np.delete(found.values, 10).min()


def test_the_fit_is_high_where_there_is_a_pulse():
    times = np.r_[np.arange(0.3, 12, 0.5), np.sort(np.random.default_rng(0).uniform(12, 24, 24))]
    beats = mp.beats.node(played(times, "c"))
    steady, random = beats.fit(frame=11, hop=12).compute().values
    assert steady > 0.8 > 0.6 > random
    assert random < float(beats.fit().compute()) < steady


def test_beats_are_in_the_recordings_time_and_ignore_the_level():
    samples, true = loop(110, duration=14), np.arange(LEAD, 14, 60 / 110)
    excerpt = mp.beats(mp.Audio(samples / 100, RATE, start=3.2))
    assert excerpt == pytest.approx(true[true > 3.2], abs=0.015)


def test_the_block_size_does_not_matter():
    node = mp.beats.node(played(TWO_TEMPI[10:40] - 6))
    [small] = Plan([node]).run(block_size=20_000)
    assert small.times == pytest.approx(node.compute().times, abs=1e-4)


@pytest.mark.parametrize("samples", [np.zeros(3 * RATE), np.eye(1, 3 * RATE, RATE)[0]])
def test_without_a_pulse_there_are_no_beats(samples):
    with pytest.warns(mp.MirpyWarning):
        assert len(mp.beats(mp.Audio(samples, RATE))) == 0
        assert np.isnan(float(mp.beats.node(mp.Audio(samples, RATE)).fit().compute()))


@pytest.mark.parametrize(
    ("limits", "bpm"), [({"min_tempo": 140}, 174), ({"max_tempo": 60}, 43.5), ({}, 87)]
)
def test_a_range_settles_the_level(limits, bpm):
    audio = mp.Audio(loop(87, duration=14), RATE)
    assert mp.perceived_tempo(audio, **limits) == pytest.approx(bpm, rel=0.01)
    assert 60 / np.median(np.diff(mp.beats(audio, **limits))) == pytest.approx(bpm, rel=0.02)
    assert mp.perceived_tempo(audio, frame=8, **limits).values == pytest.approx(bpm, rel=0.02)


@pytest.mark.parametrize("limits", [{"min_tempo": 120, "max_tempo": 100}, {"min_tempo": 300}])
def test_an_empty_range_is_refused(limits):
    with pytest.raises(mp.MirpyError, match="no room for a tempo"):
        mp.beats(mp.Audio(loop(87), RATE), **limits)


@pytest.mark.parametrize("bpm", [121, 138])
def test_a_kick_on_every_beat_wins_over_a_dotted_riff(bpm):
    assert mp.perceived_tempo(mp.Audio(riff(bpm, level=0.7), RATE)) == pytest.approx(bpm, rel=0.01)


def test_candidates_come_best_first_and_add_up():
    audio = mp.Audio(loop(150, "k h s h k kh s h", jitter=0.02), RATE)
    found = mp.tempo_candidates(audio)
    assert len(found) > 1
    assert [*found.values()] == sorted(found.values(), reverse=True)
    assert sum(found.values()) == pytest.approx(1, abs=0.005)
    assert next(iter(found)) == mp.perceived_tempo(audio)


@pytest.mark.parametrize("model", ["paper5", "paper8", "listeners"])
def test_each_part_of_a_piece_has_the_speed_that_it_has_alone(model):
    slow, fast = loop(80, duration=15), loop(140, duration=15)
    curve = mp.speed(mp.Audio(np.r_[slow, fast], RATE), model=model, frame=15, hop=15)
    alone = [mp.speed(mp.Audio(part, RATE), model=model) for part in (slow, fast)]
    assert curve.times == pytest.approx([7.5, 22.5], abs=0.01)
    assert curve.values == pytest.approx(alone, abs=0.15)


def test_features_over_time_count_what_is_in_each_frame():
    audio = played(np.r_[np.arange(0.25, 10, 0.5), np.arange(10.125, 20, 0.25)], "s")
    density = mp.speed_features(audio, frame=10, hop=10)["harmonic_density"]
    assert density.values == pytest.approx([2, 4], rel=0.06)


def test_a_clip_shorter_than_the_frame_is_one_frame_with_a_warning():
    with pytest.warns(mp.MirpyWarning, match="less than one frame"):
        curve = mp.perceived_tempo(mp.Audio(loop(120, duration=6), RATE), frame=10)
    assert curve.values == pytest.approx([120], rel=0.01)


def test_events_on_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    true = np.arange(0.3, 6, 0.5)
    music = np.asarray(played(true))
    soundfile.write("a.wav", music, RATE, "FLOAT")
    assert main(["events", "a.wav", "-o", "e.tsv", "--offset", "10", "--clicks", "c.wav"]) == 0
    header, *rows = (line.split("\t") for line in (tmp_path / "e.tsv").read_text().splitlines())
    assert header[:3] == ["onset", "duration", "trial_type"]
    assert [float(row[0]) for row in rows] == pytest.approx(true + 10, abs=0.015)
    clicks = soundfile.read("c.wav")[0] - music / 2
    assert mp.onsets(mp.Audio(clicks, RATE)) == pytest.approx(true, abs=0.02)

    assert main(["events", "a.wav", "--kind", "onsets", "--format", "audacity"]) == 0
    start, end, label = capsys.readouterr().out.splitlines()[0].split("\t")
    assert (float(start), end, label) == (pytest.approx(0.3, abs=0.015), start, "onset")
    assert main(["events", "a.wav", "--kind", "onsets", "--min-tempo", "90"]) == 2
    assert main(["events", "a.wav", "--clicks", "a.wav"]) == 2


def test_beats_outside_the_range_are_told():
    audio, limits = played(np.arange(0.3, 10, 0.5)), {"min_tempo": 130, "max_tempo": 140}
    with pytest.warns(mp.MirpyWarning, match=r"about 1[12]\d BPM, below min_tempo=130"):
        mp.beats(audio, **limits)
    with pytest.warns(mp.MirpyWarning, match="above max_tempo=112"):
        mp.perceived_tempo(audio, frame=5, min_tempo=100, max_tempo=112)
    assert len(mp.beats(audio, min_tempo=120, max_tempo=140)) == 20


def test_a_held_tone_is_told_why_it_has_no_beats():
    with pytest.warns(mp.MirpyWarning, match="No beats were found"):
        assert len(mp.beats(mp.Audio(np.sin(0.1 * np.arange(4 * RATE)), RATE))) == 0


def test_frames_without_beats_are_told_in_the_users_words():
    with pytest.warns(mp.MirpyWarning, match="tempo is NaN in frames with fewer than two beats"):
        mp.perceived_tempo(played(np.arange(0.3, 6, 0.5)), frame=0.4)


@pytest.mark.parametrize("model", ["paper5", "paper8", "listeners"])
def test_frames_too_short_for_speed_are_refused(model):
    with pytest.raises(mp.MirpyError, match="frames of 2 s or more"):
        mp.speed.node(mp.Audio(), model=model, frame=1)


@pytest.mark.parametrize("function", [mp.speed, mp.perceived_tempo, mp.beats])
def test_matlab_style_words_are_refused_with_the_remedy(function):
    with pytest.raises(mp.MirpyError, match="as keywords"):
        function(mp.Audio(), "Frame", 4, 0.5)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--kind", "onsets", "--min-tempo", "90"], "--min-tempo needs --kind beats"),
        (["--detector", "bass"], "--detector needs --kind onsets"),
    ],
)
def test_a_flag_of_the_other_kind_of_event_is_named(flags, message, tmp_path, capsys):
    soundfile.write(tmp_path / "a.wav", np.zeros(RATE), RATE)
    assert main(["events", str(tmp_path / "a.wav"), *flags]) == 2
    assert message in capsys.readouterr().err


def test_a_range_without_a_pulse_is_doubted():
    with pytest.warns(mp.MirpyWarning, match="no pulse from 130 to 140 BPM"):
        mp.perceived_tempo(mp.Audio(loop(120), RATE), min_tempo=130, max_tempo=140)
