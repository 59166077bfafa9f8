import dataclasses
import pickle

import numpy as np
import pytest
import soundfile

from operators.audio.source import Audio
from operators.curves.arithmetic import HWR, Diff, Log
from operators.curves.channels import Sum
from operators.curves.frames import Frames
from operators.envelopes.envelope import Envelope
from operators.envelopes.rms import RMS
from operators.errors import MirpyError
from operators.graph import Kind, Plan
from operators.spectral.spectrum import Spectrum
from tests.signals import clicks


def test_building_reads_nothing(tmp_path):
    node = Diff(Envelope(tmp_path / "later.wav", "Spectro"))
    assert node.kind == "onset curve"
    with pytest.raises(MirpyError, match=r"later\.wav"):
        node.compute()
    soundfile.write(tmp_path / "later.wav", np.ones(8000), 8000)
    assert node.compute().kind is Kind.ONSET_CURVE


def test_identity_is_structural_with_defaults_filled_in():
    one = Log(Envelope("a.wav"))
    other = Log(source=Envelope(Audio("a.wav"), "iir"), mu=np.int64(100))
    assert one == other
    assert len({one, other, Log(one.source, 10), Log(Envelope("b.wav"))}) == 3


def test_chains_built_apart_share_their_prefix():
    plan = Plan([Diff(RMS("a.wav")), Log(RMS(Frames("a.wav")))])
    assert [type(step.node) for step in plan.steps] == [Audio, Frames, RMS, Diff, Log]


def test_nodes_are_immutable():
    with pytest.raises(dataclasses.FrozenInstanceError):
        Frames("a.wav").hop = 1


def test_a_graph_is_printed_with_its_sharing():
    node = HWR(Diff(RMS(Frames("a.wav", hop=0.01))))
    assert repr(node) == "HWR(Diff(RMS(Frames(Audio('a.wav'), hop=0.01))))"
    assert str(node).splitlines()[:2] == ["n0 = Audio('a.wav')", "n1 = Frames(n0, hop=0.01)"]


def test_a_graph_survives_pickling():
    node = Sum(Envelope(clicks(), "Bands"), adjacent=5)
    copy = pickle.loads(pickle.dumps(node))
    assert copy == node
    assert hash(copy) == hash(node)


def test_a_graph_is_built_before_its_audio():
    graph, audio = Diff(RMS(Audio())), clicks()
    assert graph.bind(audio) == Diff(RMS(audio))
    with pytest.raises(MirpyError, match="bind"):
        graph.compute()
    with pytest.raises(MirpyError, match="has its audio already"):
        graph.bind(audio).bind(audio)


def test_pipe_is_a_call():
    assert RMS("a.wav").pipe(Log, mu=10).pipe(Diff) == Diff(Log(RMS("a.wav"), 10))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Diff("a.wav"), "takes an envelope.*gives a waveform. Take its Envelope"),
        (lambda: Spectrum(RMS("a.wav")), "RMS gives an envelope"),
        (lambda: Envelope("a.wav", "HalfHan"), "Did you mean 'HalfHann'"),
        (lambda: Frames("a.wav", lenght=1), "Did you mean 'length'"),
        (lambda: Frames("a.wav", -1), "length must be above 0"),
        (lambda: Frames("a.wav", np.nan), "finite number"),
        (lambda: Frames("a.wav", "long"), "finite number"),
        (lambda: Sum(RMS("a.wav"), 1.5), "whole number"),
        (lambda: Diff(RMS(clicks()).compute()), "is a result"),
    ],
)
def test_mistakes_are_refused_when_built(build, message):
    with pytest.raises(MirpyError, match=message):
        build()


def test_a_pickle_keeps_the_title_and_the_unit():
    node = Diff(RMS(clicks()).captioned("Loudness", "Pa"))
    copy = pickle.loads(pickle.dumps(node))
    assert (copy.caption, copy.inputs[0].caption) == (Diff.caption, ("Loudness", "Pa"))
