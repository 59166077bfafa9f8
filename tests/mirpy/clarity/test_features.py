import json

import numpy as np
import pytest

import mirpy as mp
from tests.signals import bursts, clicks, rain

# Calls that crash, are ignored or give artefacts in MIRtoolbox.
REPAIRED = [
    ("Sum", "After"),
    ("Sum", "Adjacent"),
    ("Filter", "Sum", "After"),
    ("FilterType", "HalfHann"),
    ("Log",),
    ("Mu", 10),
    ("HalfwaveDiff",),
    ("Mel", "Log"),
    ("Resonance", "vanNoorden"),
    ("Klapuri99",),
    ("Scheirer",),
    ("RMS",),
]


@pytest.mark.parametrize("options", REPAIRED, ids=str)
def test_repaired_calls_hear_a_steady_pulse(options):
    # 16 equal beats overlap in 15 at a lag of one beat; noise in the gaps takes a little away.
    steady = mp.pulseclarity(clicks(120), *options)
    assert 0.75 < steady <= 15 / 16 + 0.01
    assert steady != mp.pulseclarity(clicks(120))
    assert mp.pulseclarity(rain(), *options) < 0.3


def test_the_papers_best_predictor_is_its_table_row():
    audio = clicks()
    levels = mp.Envelope(mp.Filterbank(mp.Pad(audio), "Klapuri"), "HalfHann")
    curve = levels.pipe(mp.Log).pipe(mp.Diff).pipe(mp.HWR).pipe(mp.Sum)
    by_hand = mp.Minimum(mp.Resonance(mp.Autocor(curve)))
    assert mp.pulseclarity(audio, "Min", "Klapuri99") == float(by_hand)
    assert float(by_hand) > 2 * mp.pulseclarity(rain(), "Min", "Klapuri99")


def test_harmonicity_falls_with_a_second_unrelated_pulse():
    both = mp.Audio(bursts(np.r_[0.25:8:0.5, 0.3:8:0.7]), 16000)
    assert mp.pulseclarity(clicks(120), "InterfAutocor") == pytest.approx(1)
    assert mp.pulseclarity(both, "InterfAutocor") < 0.95


def test_the_models_are_their_formulas():
    audio = clicks(100, jitter=0.02)
    harmonicity = mp.pulseclarity(
        audio, "HARM1", "Filterbank", 20, "Mu", 0, "Lambda", 0.8, "Sum", "After", "Resonance", 0
    )
    one, two = 2.2015 * mp.pulseclarity(audio) ** 0.1, 3.5982 * harmonicity**1.87
    models = [mp.pulseclarity(audio, "Model", number) for number in (1, 2, [1, 2])]
    assert models == pytest.approx([one, two, one + two])


@pytest.mark.parametrize("bpm", [84, 120, 150])
@pytest.mark.parametrize("options", [(), ("Spectro",), ("SpectralFlux",), ("Klapuri99",)])
def test_tempo_of_clicks(bpm, options):
    assert mp.tempo(clicks(bpm), *options) == pytest.approx(bpm, rel=0.02)


def test_counts_and_shares_of_clicks():
    assert mp.eventdensity(clicks(120)) == pytest.approx(2, rel=0.02)
    assert 0.75 < mp.lowenergy(clicks(120)) < 0.9
    assert mp.attackslope(clicks()) == mp.pulseclarity(clicks(), "Attack")


def test_any_suitable_stage_is_a_source():
    audio = clicks(100, jitter=0.01)
    for options in [(), ("Filter", "Mu", 0)]:
        graph = mp.pulseclarity.node(audio, *options)
        later = [
            node
            for node in graph.walk()
            if node.kind in ("envelope", "onset curve", "autocorrelation")
        ]
        assert [mp.pulseclarity(node) for node in later] == pytest.approx(
            [float(graph)] * len(later)
        )
    bank = mp.Filterbank(audio, "Scheirer")
    assert mp.pulseclarity(bank) == pytest.approx(mp.pulseclarity(audio, "Filter"))


@pytest.mark.parametrize("stage", [mp.Spectrum, mp.Autocor])
def test_an_unsuitable_stage_names_the_missing_step(stage):
    with pytest.raises(mp.MirpyError, match="Envelope"):
        mp.pulseclarity(stage(clicks()))


CALLS = [
    *REPAIRED,
    (),
    ("Pitch",),
    ("SpectralFlux",),
    ("Model", [1, 2]),
    ("Frame", 4),
    *[(name,) for name in ("MIN", "KURT", "TEMP", "ENTR2", "HARM2", "ART", "ATT1", "ATT2", "VAR")],
]


@pytest.mark.parametrize("options", CALLS, ids=str)
def test_block_size_changes_nothing(options):
    node = mp.pulseclarity.node(clicks(100, rate=11025, duration=6, jitter=0.02), *options)
    whole = node.compute()
    mp.cache.clear()
    np.testing.assert_allclose(mp.compute(node, block_size=3001)[0], whole, rtol=1e-5)


@pytest.mark.parametrize("options", CALLS, ids=str)
def test_silence_is_zero_or_nan_with_one_warning(options):
    with pytest.warns(mp.MirpyWarning, match="silent") as caught:
        value = mp.pulseclarity(mp.Audio(np.zeros(48000), 8000), *options)
    assert len(caught) == 1
    assert not np.nan_to_num(value).any()


def test_short_clips_warn_of_the_usable_range_or_are_refused():
    with pytest.warns(mp.MirpyWarning, match="BPM"):
        assert mp.pulseclarity(clicks(duration=2)) > 0.5
    with pytest.raises(mp.MirpyError, match="short"):
        mp.pulseclarity(clicks(duration=0.3))


def test_single_results_are_plain_floats():
    features = mp.pulseclarity, mp.tempo, mp.eventdensity, mp.lowenergy, mp.attackslope
    results = [feature(clicks()) for feature in features]
    assert {type(result) for result in results} == {float}
    assert json.loads(json.dumps(results)) == results


def test_options_cannot_deny_or_repeat_a_stage_of_the_source():
    levels = mp.Log(mp.Envelope(clicks()))
    enhanced = mp.Enhance(mp.Autocor(mp.Diff(levels)))
    assert mp.pulseclarity(levels, "Log") == mp.pulseclarity(levels)
    for source, options in [(levels, ("Log", 0)), (enhanced, ("ENTR1",)), (enhanced, ("MIN",))]:
        with pytest.raises(mp.MirpyError, match="conflict"):
            mp.pulseclarity(source, *options)


def test_a_steady_tone_has_no_pulse_in_any_frame():
    tone = mp.Audio(np.sin(2 * np.pi * 440 * np.arange(12 * 44100) / 44100), 44100)
    with pytest.warns(mp.MirpyWarning, match="constant"):
        assert mp.pulseclarity(tone, frame=5, hop=3).values.max() < 0.01
