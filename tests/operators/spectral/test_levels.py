"""Sound levels, against the equations."""

import numpy as np

import mirpy as mp


def test_each_band_spans_30_db_below_its_own_maximum():
    t = np.arange(24000) / 8000
    steps = 10 ** -np.interp(t, [0.9, 1.1, 1.9, 2.1], [0, 1, 1, 2])  # no jump, so no click
    tones = steps * np.sin(2 * np.pi * 300 * t) + 0.1 * np.sin(2 * np.pi * 2000 * t)
    for power in (1, 2):
        bands = mp.BandSums(
            mp.Spectrum(mp.Audio(tones, 8000), "hann", power), (100, 1000, 3000, 5000, 6000)
        )
        levels = np.asarray(mp.SoundLevel(bands))[:, [20, 60, 100]]
        np.testing.assert_allclose(
            levels, [[0, -20, -30], [0, 0, 0], [-30] * 3, [-30] * 3], atol=0.05
        )
