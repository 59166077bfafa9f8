import pickle

import numpy as np
import pytest

from operators.audio.source import Audio
from operators.curves.arithmetic import Diff, Log, Mix
from operators.curves.frames import Frames
from operators.envelopes.rms import RMS
from operators.errors import MirpyError
from operators.graph import Switch, switch
from operators.graph.switch import expand

A = Audio()


def test_a_switch_in_any_parameter_gives_one_node_a_path():
    graph = RMS(Frames(A, Switch("length", np.array([0.1, 0.2])), Switch("hop", {"fine": 0.01})))
    assert expand(graph) == [
        ({"length": 0.1, "hop": "fine"}, RMS(Frames(A, 0.1, 0.01))),
        ({"length": 0.2, "hop": "fine"}, RMS(Frames(A, 0.2, 0.01))),
    ]


def test_an_optional_stage():
    assert expand(Switch.optional(RMS(A), Log, mu=5)) == [
        ({"log": "nolog"}, RMS(A)),
        ({"log": "log"}, Log(RMS(A), 5)),
    ]


def test_a_switch_that_is_met_twice_is_chosen_once():
    levels = Switch.optional(RMS(A), Log)
    nodes = [node for _, node in expand(Mix(Diff(levels), levels))]
    assert nodes == [Mix(Diff(e), e) for e in (RMS(A), Log(RMS(A)))]


def test_a_switched_graph_prints_pickles_and_binds():
    graph = Diff(Switch.optional(RMS(A), Log))
    assert "Switch('log'" in repr(graph)
    assert pickle.loads(pickle.dumps(graph)) == graph
    assert graph.bind("a.wav") == Diff(Switch.optional(RMS("a.wav"), Log))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Switch("x", []), "one or more"),
        (lambda: Switch("x", [1, 1]), "its own label"),
        (lambda: Switch("x", "IIR"), "list or a mapping"),
        (lambda: Switch("x", [RMS(A), Log(RMS(A))]), "Label the alternatives"),
        (lambda: Switch("x", {"a": RMS(A), "b": 1}), "all nodes, or all values"),
        (lambda: expand(Frames(A, Switch("x", [1, -1]))), "above 0"),
        (lambda: Switch.optional(RMS(A), Log).compute(), "sweep"),
    ],
)
def test_mistakes(attempt, message):
    with pytest.raises(MirpyError, match=message):
        attempt()


def test_too_many_paths_are_refused(monkeypatch):
    monkeypatch.setattr(switch, "MAX_PATHS", 50)
    with pytest.raises(MirpyError, match="more than 50 paths"):
        expand(Frames(A, Switch("length", range(1, 11)), Switch("hop", range(1, 11))))
