import numpy as np
import pytest

from operators.curves.arithmetic import HWR, Diff, Log, Mix, Normalize
from operators.curves.channels import Sum
from operators.curves.smoothing import Smooth
from operators.envelopes.envelope import Envelope
from operators.envelopes.rms import RMS
from operators.errors import MirpyError
from tests.signals import clicks

AUDIO = clicks(duration=2)
BANDS = Envelope(AUDIO, "Bands")


def test_each_operator_is_its_equation():
    e = np.asarray(BANDS)
    rises = np.maximum(np.diff(e), 0)
    np.testing.assert_allclose(Log(BANDS, 10), np.log1p(10 * e) / np.log(11))
    np.testing.assert_allclose(HWR(Diff(BANDS)), rises)
    np.testing.assert_allclose(Mix(HWR(Diff(BANDS)), BANDS), 0.2 * e[:, :-1] + 0.8 * 10 * rises)
    np.testing.assert_allclose(Normalize(BANDS), e / e.max(axis=1, keepdims=True))
    np.testing.assert_allclose(Sum(BANDS, 15), np.add.reduceat(e, [0, 15, 30]))


@pytest.mark.parametrize("order", [1, 2, 5, 30, 500])
def test_smoothing_is_the_toolboxs_moving_sum(order):
    e = np.asarray(RMS(AUDIO))
    full = np.r_[np.convolve(e, np.ones(order)), 0]
    np.testing.assert_allclose(Smooth(RMS(AUDIO), order), full[(order + 1) // 2 :][: len(e)])


def test_summing_early_changes_nothing():
    for curve in (Diff(BANDS), Mix(Diff(BANDS), BANDS), Smooth(BANDS), Sum(BANDS, 7)):
        np.testing.assert_allclose(Sum(curve), np.sum(curve, axis=0), rtol=1e-5, atol=1e-3)


def test_curves_on_different_clocks_cannot_be_mixed():
    with pytest.raises(MirpyError, match="inputs of Mix differ"):
        Mix(Diff(BANDS), RMS(AUDIO)).compute()
