"""Modulation, against the equations."""

import numpy as np
import pytest

import mirpy as mp
from tests.operators.given import curve


def test_modulation_is_a_share_of_amplitude():
    t = np.arange(1020) / 100
    waves = curve(3 * np.sin(2 * np.pi * 9 * t) + 4 * np.sin(2 * np.pi * t))
    assert float(mp.Modulation(waves, 9)) == pytest.approx(3 / 5, abs=1e-4)
    with pytest.warns(mp.MirpyWarning, match="fluctuate"):
        assert np.isnan(float(mp.Modulation(curve(np.ones(500)), 9)))
