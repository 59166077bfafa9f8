import math
import warnings

import numpy as np
import pytest
from scipy.stats import gamma

import mirpy as mp
from mirpy.corpus.columns import NAMES
from tests.signals import bursts, chords, clicks

RATE = 8000
LEVEL = 0.5**0.5  # the RMS of a sine


def tone(seconds, level=lambda t: 1.0, pitch=lambda t: 1000.0):
    times = np.arange(round(seconds * RATE)) / RATE
    phase = 2 * np.pi * np.cumsum(pitch(times) + 0 * times) / RATE
    return mp.Audio(level(times) * np.sin(phase), RATE)


def told(*arguments, **keywords):
    """The table, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = mp.regressors(*arguments, **keywords)
    assert [each.category for each in caught] in ([], [mp.MirpyWarning])
    return table, "".join(str(each.message) for each in caught)


def step_response(times, peak=6.0, undershoot=16.0, scale=1.0, ratio=1 / 6):
    def area(until):
        first, second = (gamma.cdf(until, mean / scale, scale=scale) for mean in (peak, undershoot))
        return first - ratio * second

    return area(np.minimum(times, 32)) / area(32)


@pytest.mark.parametrize("features", ["rms", "pulseclarity", "onsets", ["mfcc", "keyclarity"]])
@pytest.mark.parametrize(("seconds", "rows"), [(8.0, 4), (8.5, 5)])
def test_the_rows_do_not_depend_on_the_features(features, seconds, rows):
    table = mp.regressors(clicks(duration=seconds), features, interval=2)
    assert table.index.tolist() == [2.0 * n for n in range(rows)]
    assert table.index.name == "time"
    assert np.isfinite(table.to_numpy()).all()


def test_every_feature_with_a_curve_works_by_name():
    audio, without = chords(duration=6), set()
    for name in ["onsets", *NAMES]:
        try:
            table, _ = told(
                audio, "fluctuation(Summary)" if name == "fluctuation" else name, rate=1
            )
        except mp.MirpyError as error:
            assert "describes the whole recording" in str(error)
            without.add(name)
        else:
            assert len(table) == 6 and np.isfinite(table.to_numpy()).all(), name
    assert not without & {"onsets", "events", "attacktime", "mfcc", "tempo", "alluri2012"}


def test_columns_are_named_as_their_functions():
    features = [mp.rms, "rms(frame=0.2)", "chromagram", {"mine": mp.Flux, "zc": "zerocross"}]
    names = list(mp.regressors(chords(), features, rate=2))
    assert names[:4] == ["rms", "rms(frame=0.2)", "chromagram.C", "chromagram.C#"]
    assert names[14:] == ["mine", "zc"]
    table, _ = told(chords(), ["alluri2012", "rms"], rate=2)
    assert len(table.columns) == 26
    assert {"rms", "alluri2012.rms", "centroid", "flux_50Hz"} <= set(table)


def test_the_audio_is_read_once(monkeypatch):
    readings, blocks = [], mp.Audio.blocks
    monkeypatch.setattr(mp.Audio, "blocks", lambda *a: readings.append(1) or blocks(*a))
    audio = clicks()
    told(audio, ["alluri2012", "onsets", {"own": mp.RMS(audio)}], interval=2)
    assert len(readings) == 1


@pytest.mark.parametrize("grid", [{"interval": 2}, {"interval": 0.72}, {"rate": 1000}])
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_row_stands_for_its_own_time(grid, share):
    crescendo = tone(60, lambda t: 0.2 + t / 100)
    found = mp.regressors(crescendo, "rms", slice_time_ref=share, onset=3.3, **grid)["rms"]
    step = grid.get("interval") or 1 / grid["rate"]
    assert found.index[0] == share * step
    inner = found.loc[20:45]
    np.testing.assert_allclose(inner, LEVEL * (0.2 + (inner.index - 3.3) / 100), atol=2e-5)
    assert not found.loc[:3.29].any()


@pytest.mark.parametrize("tremolo", [0.26, 0.4, 0.7, 2.1, 4.05])
def test_what_is_too_fast_for_the_rows_does_not_alias(tremolo):
    audio = tone(80, lambda t: 0.5 + 0.4 * np.sin(2 * np.pi * tremolo * t))
    found = mp.regressors(audio, "rms", interval=2)["rms"].loc[16:62]
    assert np.ptp(found) / 2 < 0.01 * 0.4 * LEVEL


def test_what_is_slow_enough_keeps_its_size():
    def level(t):
        return 0.5 + 0.4 * np.sin(2 * np.pi * 0.12 * t)

    found = mp.regressors(tone(80, level), "rms", interval=2)["rms"].loc[16:62]
    np.testing.assert_allclose(found, LEVEL * level(found.index), atol=0.01 * 0.4)


def test_a_step_does_not_ring_and_the_edges_do_not_dip():
    audio = tone(40, lambda t: np.where(t < 21, 0.1, 1.0))
    found = mp.regressors(audio, "rms", interval=2)["rms"]
    np.testing.assert_allclose(found.loc[:18], 0.1 * LEVEL, rtol=1e-6)
    np.testing.assert_allclose(found.loc[24:], LEVEL, rtol=1e-6)


@pytest.mark.parametrize(("hrf", "shape"), [("spm", ()), ("glover", (6, 12, 0.9, 0.48))])
@pytest.mark.parametrize("onset", [0, 7.3, -5])
def test_a_block_of_sound_gives_the_integral_of_the_response(hrf, shape, onset):
    table = mp.regressors(
        tone(20), ["rms", "centroid"], interval=2, hrf=hrf, onset=onset, volumes=35
    )
    since = table.index.to_numpy() - onset
    expected = step_response(since, *shape) - step_response(since - 20, *shape)
    np.testing.assert_allclose(table["rms"], LEVEL * expected, atol=1e-4)
    steady = mp.centroid(tone(1), "Frame").values[0]
    np.testing.assert_allclose(table["centroid"], steady, rtol=1e-6)  # with no rise from 0 Hz


def test_events_are_counted_at_the_nearest_row():
    audio = mp.Audio(bursts([0.5, 1.25, 1.75, 6.0]), 16000)
    times = mp.onsets(audio)
    fine = mp.regressors(audio, "onsets", rate=1000, onset=1)["onsets"]
    assert len(fine) == 9000 and fine.sum() == 4
    np.testing.assert_allclose(fine.index[fine > 0], times + 1, atol=0.00051)
    assert mp.regressors(audio, "onsets", interval=2)["onsets"].tolist() == [1, 2, 0, 1]


def test_an_event_gives_the_response_itself():
    audio = mp.Audio(bursts([2.7]), 16000)
    [time] = mp.onsets(audio)
    found = mp.regressors(audio, "onsets", interval=1.5, hrf="spm", volumes=20)["onsets"]
    since = found.index.to_numpy() - time
    slope = (step_response(since + 1e-4) - step_response(since - 1e-4)) / 2e-4
    np.testing.assert_allclose(found, slope, atol=0.01 * 0.08)  # 10 ms at the steepest


def test_an_excerpt_plays_from_the_onset():
    audio = tone(30, lambda t: np.where(t < 15, 0.1, 1.0)).replace(start=10, duration=10)
    found = mp.regressors(audio, "rms", rate=100, onset=2)["rms"]
    assert len(found) == 1200
    assert found.index[found > 0.55 * LEVEL][0] == pytest.approx(7, abs=0.02)


@pytest.fixture
def interrupted():
    """500 Hz, a rest of 4 s with dither, and 1500 Hz."""
    sound = tone(12, lambda t: 1.0 * (np.abs(t - 6) > 2), lambda t: np.where(t < 6, 500, 1500))
    return mp.Audio(sound.source + np.random.default_rng(0).normal(0, 1e-5, 12 * RATE), RATE)


def test_a_rest_takes_the_mean_or_for_an_amount_zero(interrupted):
    table, message = told(interrupted, ["rms", "zerocross"], rate=10)
    np.testing.assert_allclose(table["zerocross"].loc[4.3:7.7], 1000, rtol=0.01)
    assert not table["rms"].loc[4.3:7.7].any()
    assert "1 rest (4.0 s) took the column's mean in zerocross." in message
    assert table.attrs["zerocross"]["RestFrames"] == pytest.approx(4 / 0.025, abs=2)


def test_other_fills(interrupted):
    zero, _ = told(interrupted, "zerocross", rate=10, fill="zero")
    assert not zero["zerocross"].loc[4.3:7.7].any()
    raw = mp.regressors(interrupted, "zerocross", rate=10, gate=False)
    assert raw["zerocross"].loc[4.3:7.7].min() > 1700  # noise crosses at a quarter of the rate
    table = mp.regressors(interrupted, ["rms", "zerocross"], interval=1, fill="nan", onset=0.5)
    assert table.index[table["zerocross"].isna()].tolist() == [0, 5, 6, 7, 8]
    assert table["rms"].notna().all()


def test_a_short_gap_is_bridged():
    audio = tone(9, lambda t: 1.0 * (np.abs(t - 2) > 0.5), lambda t: np.where(t < 2, 500, 1500))
    table, message = told(audio, "centroid", rate=10)
    curve, gap = mp.centroid(audio, "Frame"), table["centroid"].loc[1.7:2.3]
    known = np.isfinite(curve.values)
    line = np.interp(gap.index, curve.times[known], curve.values[known])
    np.testing.assert_allclose(gap, line, rtol=0.01)
    assert "Undefined frames were bridged" in message


def test_a_few_bridged_frames_are_counted_without_a_warning():
    table = mp.regressors(tone(30, lambda t: 1.0 * (t > 0.15)), "centroid", rate=1)
    assert table.attrs["centroid"]["UndefinedFrames"] == 5  # those that end by 0.15 s


def test_the_edges_keep_the_nearest_frame():
    audio = clicks(duration=12, jitter=0.02)
    curve, found = mp.tempo(audio, frame=5), mp.regressors(audio, "tempo", frame=5, rate=10)
    assert (found["tempo"].loc[:2] == curve.values[0]).all()
    assert (found["tempo"].loc[10:] == curve.values[-1]).all()


def test_a_clip_shorter_than_a_frame_keeps_its_other_features():
    table, message = told(chords(rate=44100, duration=2), "alluri2012", rate=4)
    assert table.shape == (8, 25)
    assert table["rms"].std() > 0 and not table["pulseclarity"].any()
    assert "less than one frame of 3 s" in message
    assert "Nothing could be measured for keyclarity, mode, pulseclarity" in message


def test_a_tempo_is_refused_for_its_frames_but_not_for_its_clip():
    table, message = told(tone(0.4), ["rms", "tempo"], rate=10)
    assert table["rms"].all() and "Nothing could be measured for tempo" in message
    with pytest.raises(mp.MirpyError, match="too short for tempi"):
        mp.regressors(clicks(), "tempo(frame=0.4)", rate=10)


def test_silence_gives_zeros_and_says_so():
    silence = mp.Audio(np.zeros(6 * RATE), RATE)
    table, message = told(silence, ["rms", "centroid", "onsets", "attacktime"], rate=1, hrf="spm")
    assert not table.to_numpy().any()
    assert "is silent" in message


def test_the_high_pass_is_a_regression_on_cosines():
    audio = tone(100, lambda t: 0.2 + t / 200 + 0.1 * np.sin(t / 2))
    plain = mp.regressors(audio, "rms", interval=2)["rms"].to_numpy()
    found = mp.regressors(audio, "rms", interval=2, high_pass=0.016)["rms"]
    drifts = np.cos(np.pi * np.outer(np.arange(50) + 0.5, range(4)) / 50)  # 0 to 0.015 Hz
    np.testing.assert_allclose(
        found, plain - drifts @ np.linalg.lstsq(drifts, plain)[0], atol=1e-12
    )


@pytest.mark.parametrize("high_pass", [None, 0.03])
def test_standardising_does_not_blow_up_a_constant(high_pass):
    audio = tone(20, pitch=lambda t: np.where(t < 10, 400, 800))
    features = ["rms", "zerocross"]
    table, message = told(audio, features, rate=1, standardize=True, high_pass=high_pass)
    assert not table["rms"].any()
    assert "no variation to standardise in rms:" in message
    assert table["zerocross"].mean() == pytest.approx(0, abs=1e-12)
    assert table["zerocross"].std(ddof=0) == pytest.approx(1)


def test_keys_are_not_averaged():
    audio = chords(duration=8)
    assert set(mp.regressors(audio, "key", rate=20)["key"]) <= set(mp.key(audio, "Frame").values)
    assert "names of keys" in told(audio, "key", rate=1, hrf="spm")[1]


@pytest.mark.parametrize(
    ("features", "keywords", "words"),
    [
        ("rms", {}, "either interval= in seconds, or rate="),
        ("rms", {"rate": 1, "interval": 1}, "not both"),
        ("rms", {"interval": 2000}, "not in milliseconds"),
        ("rms", {"interval": math.nan}, "finite"),
        ("rms", {"rate": 1e9}, "fewer rows"),
        ("rms", {"rate": 1, "volumes": 0}, "volumes"),
        ("rms", {"rate": 1, "hrf": "smp"}, "Did you mean 'spm'"),
        ("rms", {"interval": 2, "high_pass": 128}, "Give it in Hz"),
        ("rms", {"rate": 1, "fill": "nan", "hrf": "spm"}, "cannot go with"),
        ("rms", {"rate": 1, "onset": 50, "volumes": 10}, "outside the run"),
        ("rms", {"rate": 1, "onset": -50}, "outside the run"),
        ("rsm", {"rate": 1}, "Did you mean 'rms'"),
        ([], {"rate": 1}, "No feature"),
        ("mirfeatures", {"rate": 1}, "whole recording"),
        ("rms.Mean", {"rate": 1}, "whole recording"),
        ({"a": mp.rms.node(mp.Audio())}, {"rate": 1}, "whole recording"),
        ({"a": mp.RMS(tone(1))}, {"rate": 1}, "other audio"),
        ({"a": mp.RMS}, {"rate": 1, "frame": 1}, "cannot reach"),
        ({"a": 3}, {"rate": 1}, "a name or a node"),
        (["rms", {"rms": mp.Flux}], {"rate": 1}, "Two different features"),
    ],
)
def test_bad_input_is_refused(features, keywords, words):
    with pytest.raises(mp.MirpyError, match=words):
        mp.regressors(tone(2), features, **keywords)


def test_frames_that_no_feature_would_use_are_refused():
    with pytest.raises(mp.MirpyError, match="frame= has no effect"):
        mp.regressors(clicks(), ["onsets", "beats"], interval=2, frame=4)
