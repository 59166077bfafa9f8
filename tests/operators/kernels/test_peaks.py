import numpy as np
import pytest
from scipy.signal import find_peaks

from operators.kernels.peaks import pick_peaks, refine_peak


def pick(values, contrast=0.1, ends=False):
    values = np.array(values, float)
    return pick_peaks(values, contrast, values.min(), values.max(), ends).tolist()


@pytest.mark.parametrize("contrast", [0.01, 0.1, 0.4])
@pytest.mark.parametrize("ends", [False, True])
def test_contrast_is_prominence_where_no_heights_tie(contrast, ends):
    random = np.random.default_rng(0)
    for _ in range(200):
        walk = random.standard_normal(random.integers(2, 80)).cumsum()
        z = (walk - walk.min()) / np.ptp(walk)
        padded = np.r_[-9, z, -9] if ends else z
        expected = find_peaks(padded, height=contrast, prominence=contrast)[0] - ends
        assert pick(walk, contrast, ends) == expected.tolist()


def test_the_first_of_equal_heights_wins():
    assert pick([0, 1, 1, 1, 0]) == [1]
    assert pick([0, 1, 0.95, 1, 0]) == [1]
    assert pick([0, 1, 0.5, 1, 0], contrast=0.5) == [1, 3]


@pytest.mark.parametrize("values", [[], [1], [1, 1, 1]])
def test_a_flat_curve_has_no_peak_in_any_range(values):
    assert not len(pick_peaks(np.array(values, float), 0.1, 0.0, 1.0, True))


def test_a_shared_range_hides_the_peaks_of_a_weak_curve():
    weak = np.array([0, 0.05, 0, 0.2, 0])
    assert pick(weak) == [1, 3]
    assert pick_peaks(weak, 0.1, 0.0, 1.0, False).tolist() == [3]


def test_refinement_finds_the_vertex_of_a_parabola():
    parabola = 2 - (np.arange(5) - 2.3) ** 2
    assert refine_peak(parabola, 2) == pytest.approx((2.3, 2))
    assert refine_peak(-parabola, 2) == pytest.approx((2.3, -2))
    assert refine_peak(parabola, 4) == (4, parabola[4])
