import json

import numpy as np
import pytest

import mirpy as mp
from mirpy.synthesis import loop, tune
from tests.mirpy.speed.test_published import TABLE_1

MODELS = ["paper5", "paper8", "listeners"]


def drums(bpm=120, pattern="kh h sh h", rate=22050, **keywords):
    return mp.Audio(loop(bpm, pattern, rate=rate, **keywords), rate)


@pytest.mark.parametrize("model", MODELS)
def test_kick_snare_is_faster_than_kick_kick_snare_kick(model):
    alternating, spread = (drums(130, pattern, steps=1) for pattern in ("k s", "k k s k"))
    assert mp.speed(alternating, model=model) > mp.speed(spread, model=model)


@pytest.mark.parametrize("model", MODELS)
def test_hi_hats_and_tempo_each_raise_speed(model):
    plain = [mp.speed(drums(bpm, "k . s ."), model=model) for bpm in (80, 100, 120, 140)]
    with_hats = [mp.speed(drums(bpm), model=model) for bpm in (80, 100, 120, 140)]
    assert (np.diff([plain, with_hats], axis=0) > 0).all()
    assert (np.diff([plain, with_hats], axis=1) > 0).all()


@pytest.mark.parametrize("bpm", range(126, 135))
def test_the_tempo_of_a_loop_is_exact(bpm):
    rate, gain = (11025, 16000, 44100, 48000, 96000)[bpm % 5], (1, 1e-4)[bpm % 2]
    assert mp.perceived_tempo(mp.Audio(gain * loop(bpm, rate=rate), rate)) == pytest.approx(
        bpm, rel=0.002
    )


@pytest.mark.parametrize("kit", range(100, 106))  # none of the kits that the tempo was fitted on
@pytest.mark.parametrize("pattern", ["k . s .", "kh h sh h", "k .", "c ."])
def test_plain_beats_keep_their_own_tempo_on_any_kit(kit, pattern):
    bpm = 90 + 12 * (kit - 100)
    assert mp.perceived_tempo(drums(bpm, pattern, kit=kit)) == pytest.approx(bpm, rel=0.002)


def test_a_short_clip_warns_of_the_tempi_that_it_can_show():
    with pytest.warns(mp.MirpyWarning, match=r"only tempi from \d+ to 260 BPM"):
        mp.perceived_tempo(drums(duration=1.5))


def test_rate_and_level_hardly_change_speed():
    speeds = [mp.speed(drums(rate=rate)) for rate in (11025, 22050, 44100, 96000)]
    assert np.ptp(speeds) < 0.15
    assert mp.speed(mp.Audio(1e-4 * loop(120), 22050)) == pytest.approx(speeds[1], abs=1e-3)


def test_music_low_passed_at_1_khz_keeps_its_tempo():
    assert mp.perceived_tempo(mp.Resample(drums(112), 2000)) == pytest.approx(112, rel=0.005)


def test_a_tune_without_drums_has_a_tempo_a_speed_and_a_flag():
    melody = mp.Audio(tune([0.6] * 20), 22050)
    assert mp.perceived_tempo(melody) == pytest.approx(100, rel=0.005)
    with pytest.warns(mp.MirpyWarning, match="little percussion") as caught:
        assert mp.speed(melody) < mp.speed(drums())
    with pytest.warns(mp.MirpyWarning):
        assert not mp.speed_features(melody).percussive
    assert len(caught) == 1


def test_candidates_are_the_metrical_levels():
    ambiguous = drums(140, "k k s k", steps=1)
    candidates = mp.tempo_candidates(ambiguous)
    assert next(iter(candidates)) == mp.perceived_tempo(ambiguous)
    assert sorted(list(candidates)[:2]) == pytest.approx([70, 140], rel=0.01)
    assert sum(candidates.values()) == pytest.approx(1, abs=0.01)


def test_features_of_a_plain_loop():
    features = mp.speed_features(drums(120, "k . s ."))
    assert len(json.loads(json.dumps(features))) == 8
    assert features.percussive
    assert features["harmonic_density"] == pytest.approx(20 / 9.5, rel=0.01)
    assert features["strong_ioi"] == pytest.approx(1, rel=0.01)  # each drum comes once a second


def test_the_model_is_the_published_sum():
    slow, fast = (mp.speed_features(drums(bpm)) for bpm in (90, 140))
    scales = mp.fitted.constants("speed_scales")["scales"]
    gain = sum(
        beta * (fast[name] - slow[name]) / scales[name][1] for name, (beta, _) in TABLE_1.items()
    )
    assert mp.speed(drums(140), model="paper8") - mp.speed(
        drums(90), model="paper8"
    ) == pytest.approx(gain)


@pytest.mark.parametrize(("hits", "message"), [(0, "silent"), (1, "no two onsets"), (2, "too few")])
def test_too_few_onsets_give_values_and_one_warning(hits, message):
    samples = np.zeros(48000)
    samples[8000 : 8000 + 8000 * hits : 8000] = 1
    for function in (mp.speed, mp.speed_features):
        with pytest.warns(mp.MirpyWarning, match=message) as caught:
            result = function(mp.Audio(samples, 16000), k=3)
        assert len(caught) == 1
    assert np.isnan(result.pop("tempo_s_curve")) == (hits < 2)
    assert np.isnan(result.pop("percussiveness")) == (hits == 0)
    assert np.isfinite(list(result.values())).all()
    assert (result["harmonic_density"] == 0) == (hits < 2)


def test_block_size_changes_nothing():
    nodes = mp.speed.node(drums(duration=20, jitter=0.01), model="paper8"), mp.onsets.node(drums())
    speed, onsets = mp.compute(*nodes)
    mp.cache.clear()
    other_speed, other_onsets = mp.compute(*nodes, block_size=7001)
    assert float(other_speed) == pytest.approx(float(speed), abs=1e-5)
    np.testing.assert_allclose(other_onsets.times, onsets.times, atol=1e-6)


def test_a_sweep_equals_the_functions():
    audio = drums(jitter=0.01, duration=6)
    row = mp.sweep(audio, "speed").iloc[0]
    functions = {"speed": mp.speed, "perceived_tempo": mp.perceived_tempo}
    for name in np.random.default_rng(0).choice(row.index, 12, replace=False):
        settings = mp.paths("speed")[name].settings
        feature = settings.pop("feature")
        alone = (
            functions[feature](audio, **settings)
            if feature in functions
            else mp.speed_features(audio, **settings)[feature]
        )
        assert row[name] == pytest.approx(alone), name
    assert len(mp.paths("all")) == 3561 + len(row)
    assert mp.paths("all").node_count == mp.paths("speed").node_count + mp.paths().node_count - 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mp.speed("a.wav", model="paper6"), "Valid: paper5, paper8"),
        (lambda: mp.speed("a.wav", k=5), "Unknown k"),
        (lambda: mp.speed(mp.RMS("a.wav")), "starts from audio"),
        (lambda: mp.onsets("a.wav", separation=1), "no effect"),
        (lambda: mp.hpss("a.wav", stages=1), "Unknown keyword"),
    ],
)
def test_mistakes(call, message):
    with pytest.raises(mp.MirpyError, match=message):
        call()
