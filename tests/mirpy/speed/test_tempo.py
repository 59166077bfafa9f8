import pytest

import mirpy as mp
from mirpy.synthesis import loop


@pytest.mark.parametrize("bpm", [84, 112, 140])
def test_the_papers_method_finds_the_beat_between_kick_and_snare(bpm):
    audio = mp.Audio(loop(bpm, "k . s ."), 22050)
    assert mp.perceived_tempo(audio, tempo_method="paper") == pytest.approx(bpm, rel=0.01)
    features = mp.speed_features(audio, tempo_method="paper", s_curve=False)
    assert features["tempo_s_curve"] == next(iter(mp.tempo_candidates(audio, tempo_method="paper")))


def test_the_papers_method_has_none_of_our_ingredients():
    graph = mp.perceived_tempo.node("a.wav", tempo_method="paper")
    ours = (mp.AdaptiveLevel, mp.BeatSpectrum, mp.Metronome, mp.Blend)
    assert not any(isinstance(node, ours) for node in graph.walk())
    with pytest.raises(mp.MirpyError, match="no effect"):
        mp.perceived_tempo.node("a.wav", tempo_method="paper", suppress_vibrato="on")
