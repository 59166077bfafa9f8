"""What users who write an operator can get wrong must not become a wrong number."""

from typing import Any

import numpy as np
import pytest

import mirpy as mp
from tests.signals import clicks

CURVE = mp.RMS(clicks())


class Apply(mp.Local):
    source: mp.Node
    function: Any

    def apply(self, block):
        return block.replace(self.function(block.values))


class Pick(mp.Operator):
    source: mp.Node
    table: np.ndarray
    makes = mp.Kind.VALUE

    def apply(self, signal):
        return mp.Signal(self.table[1000])


class Bare(mp.Operator):
    source: mp.Node

    def apply(self, signal):
        return 1.0


def test_parameters_that_print_alike_are_told_apart():
    table = np.zeros(2000)
    assert float(Pick(CURVE, table)) == 0
    table[1000] = 1
    assert float(Pick(CURVE, table)) == 1
    for gain in range(20):
        scaled = Apply(CURVE, lambda values, gain=gain: gain * values)
        np.testing.assert_array_equal(scaled, gain * np.asarray(CURVE))


def test_shared_blocks_cannot_be_changed_in_place():
    with pytest.raises(ValueError, match="read-only"):
        Apply(CURVE, lambda values: np.square(values, out=values)).compute()


def test_changed_frames_go_on_to_other_operators():
    doubled = Apply(mp.Frames(clicks()), lambda frames: 2 * frames)
    np.testing.assert_allclose(mp.RMS(doubled), 2 * np.asarray(CURVE))


@pytest.mark.parametrize(
    ("node", "message"),
    [
        (Apply(CURVE, np.diff), "made 318 columns of 319"),
        (Bare(CURVE), "must give a Signal"),
        (mp.Mix(mp.Diff(mp.RMS(mp.Pad(clicks()))), CURVE), "rate, channels or start"),
    ],
)
def test_mistakes(node, message):
    with pytest.raises(mp.MirpyError, match=message):
        node.compute()
