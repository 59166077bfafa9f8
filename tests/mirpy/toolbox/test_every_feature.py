"""What holds for all of the toolbox's functions."""

import numpy as np
import pytest

import mirpy as mp
from mirpy.toolbox import FEATURES
from operators.graph import Plan, cache, stages
from operators.spectral.spectrum import Spectrum
from tests.signals import chords

MUSIC = chords(duration=2)
UNFRAMED = ("beatspectrum", "events", "attacktime")
CALLS = [
    *((name,) for name in FEATURES),
    *((name, "Frame") for name in FEATURES if name not in UNFRAMED),
    ("flux", "SubBand"),
    ("mfcc", "Delta", 2),
    ("novelty", "KernelSize", 8),
]


def node(call, source=MUSIC):
    return getattr(mp, call[0]).node(source, *call[1:])


def assert_alike(one, other):
    assert one.shape == other.shape
    np.testing.assert_allclose(one.values, other.values, atol=1e-5 * np.nanmax(np.abs(one.values)))
    assert one.clock is None or np.allclose(one.times, other.times)


@pytest.mark.parametrize("call", CALLS, ids=str)
def test_the_block_size_changes_nothing(call):
    [whole] = mp.compute(node(call))
    cache.clear()
    assert np.isfinite(whole.values).any() and whole.title
    assert_alike(whole, *mp.compute(node(call), block_size=1777))


def test_nor_does_it_change_loaded_audio():
    loaded = mp.miraudio(MUSIC, "Extract", 0.3, 1.9, "Normal", "Trim", "Sampling", 11025)
    whole = loaded.compute()
    cache.clear()
    assert_alike(whole, *mp.compute(loaded, block_size=1777))


@pytest.mark.parametrize("call", CALLS, ids=str)
def test_silence_is_nan_with_one_warning(call):
    with pytest.warns(mp.MirpyWarning, match="silent") as caught:
        values = node(call, mp.Audio(np.zeros(32000), 16000)).compute().values
    assert len(caught) == 1
    is_zero = call[0] in ("rms", "zerocross", "spectrum")
    assert (values == 0).all() if is_zero else np.isnan(values).all()


def test_a_silent_frame_has_no_key_and_spares_the_others():
    samples = np.insert(MUSIC.source, 16000, np.zeros(16000))
    keys = mp.key(mp.Audio(samples, 16000), "Frame", 0.5, 1).values
    np.testing.assert_array_equal(keys, [1, 1, np.nan, np.nan, 7, 7])


@pytest.mark.parametrize("name", sorted(set(FEATURES) - set(UNFRAMED)))
def test_a_clip_shorter_than_a_frame_is_refused(name):
    with pytest.raises(mp.MirpyError, match="longer audio"):
        getattr(mp, name)(mp.Audio(MUSIC.source[:300], 16000), "Frame")


@pytest.mark.parametrize("name", [*FEATURES, "miraudio", "mirfeatures"])
def test_the_wrong_kind_of_source_is_refused(name):
    with pytest.raises(mp.MirpyError, match="cannot start from this autocorrelation"):
        getattr(mp, name)(mp.Autocor(mp.Envelope(MUSIC)))


@pytest.mark.parametrize(
    ("call", "source", "message"),
    [
        (("centroid", "Frame"), ("spectrum", "Frame"), "no effect"),
        (("key", "Frame", 2), ("chromagram", "Frame"), "no effect"),
        (("flux", "SubBand"), ("spectrum", "Frame"), "no effect"),
        (("centroid", "Gate"), ("spectrum",), "no effect"),
        (("centroid", "MaxEntropy", 0.5), ("fluctuation", "Summary"), "for frames"),
        (("centroid", "MinRMS", 0.1), ("spectrum",), "conflict"),
        (("flux",), ("mfcc",), "needs frames"),
        (("novelty",), ("centroid", "Frame"), "several values"),
        (("novelty", "KernelSize", 8), ("centroid", "Frame"), "several values"),
        (("chromagram", "Wrap", 0), ("chromagram",), "wrapped already"),
    ],
)
def test_nothing_is_ignored(call, source, message):
    with pytest.raises(mp.MirpyError, match=message):
        node(call, node(source)).compute()


@pytest.mark.parametrize(
    ("name", "earlier"),
    [
        ("centroid", "spectrum"),
        ("keyclarity", "chromagram"),
        ("keyclarity", "keystrength"),
        ("hcdf", "tonalcentroid"),
        ("fluctuationcentroid", "fluctuation"),
    ],
)
def test_an_earlier_feature_can_be_the_source_even_if_gated(name, earlier):
    frames = {"frame": 0.5, "hop": 0.25}
    source = getattr(mp, earlier).node(MUSIC, gate=True, **frames)
    assert_alike(getattr(mp, name)(MUSIC, **frames), getattr(mp, name)(source))


def test_events_can_start_from_an_envelope():
    assert len(mp.events(mp.Envelope(MUSIC), "Contrast", 0.3)) == 4


def test_channels_are_measured_one_by_one_or_refused():
    bands = mp.Filterbank(MUSIC, "2Channels")
    for function in (mp.rms, mp.zerocross, mp.centroid, mp.mfcc, mp.chromagram):
        alone = function(mp.Audio(bands.compute().values[1], 16000), "Frame").values
        np.testing.assert_allclose(function(bands, "Frame").values[1], alone, 1e-4, 1e-4)
    for function in (mp.beatspectrum, mp.fluctuation):
        with pytest.raises(mp.MirpyError, match="one channel"):
            function(bands)


def test_features_with_the_same_frames_share_one_spectrogram():
    names = ("centroid", "spread", "rolloff", "flatness", "flux", "regularity", "mfcc")
    plan = Plan(node((name, "Frame")) for name in names)
    assert sum(isinstance(step.node, Spectrum) for step in plan.steps) == 1


@pytest.mark.parametrize("call", [("roughness",), ("centroid",), ("inharmonicity", "Frame")])
def test_a_wide_signal_is_computed_again_and_not_kept(call, monkeypatch):
    [kept] = mp.compute(node(call), block_size=4000)
    cache.clear()
    passes, blocks = [], mp.Audio.blocks
    monkeypatch.setattr(mp.Audio, "blocks", lambda *given: passes.append(1) or blocks(*given))
    monkeypatch.setattr(stages, "SPOOL_BYTES", 10_000)
    assert_alike(kept, *mp.compute(node(call), block_size=4000))
    assert len(passes) > 1


def test_a_crossing_between_two_blocks_counts():
    zigzag = mp.Audio(np.resize([0.5, -0.5], 8000), 8000)
    assert float(mp.compute(mp.zerocross.node(zigzag), block_size=1000)[0]) == 7999 / 2


@pytest.mark.parametrize("source", [("chromagram",), ("fluctuation", "Summary")])
def test_brightness_is_refused_where_the_cutoff_is_off_the_axis(source):
    with pytest.raises(mp.MirpyError, match="cutoff of 1500"):
        mp.brightness(node(source))
    assert 0 < mp.brightness(node(source), cutoff=5) < 1
