import numpy as np
import pytest

from operators.errors import MirpyError, MirpyWarning
from operators.periodicity.descriptors import (
    Entropy,
    Harmonicity,
    Kurtosis,
    Maximum,
    MeanPeaks,
    Minimum,
    Tempo,
    TempoSalience,
)
from tests.operators.given import autocorrelation, bumps, curve, lags

ALL = [Maximum, Minimum, MeanPeaks, Entropy, TempoSalience, Harmonicity, Kurtosis, Tempo]
COUNTS = [49, 121, 3309]  # the lags of flux, of the default envelope, and of a filter envelope


def value(descriptor, values, *arguments):
    return float(descriptor(autocorrelation(values), *arguments))


def test_the_range_ends_count_for_extremes_but_are_no_peaks():
    values = bumps({0.3: 0.9, 0.6: 0.5, 0.9: -0.3, 1.2: 0.1})
    assert value(Maximum, values) == pytest.approx(0.9)
    assert value(Minimum, values) == pytest.approx(0.3)
    assert [value(MeanPeaks, values, n) for n in (1, 2)] == pytest.approx([0.5, 0.3])
    assert value(TempoSalience, values) == pytest.approx(np.exp((0.33 - 0.6) / 4))


def test_tempo_is_found_between_lags():
    assert value(Tempo, bumps({0.4637: 1}, width=0.04)) == pytest.approx(60 / 0.4637, abs=0.02)


def test_entropy_is_that_of_the_positive_part():
    values = np.random.default_rng(0).standard_normal(121)
    shares = values[values > 0] / values[values > 0].sum()
    assert value(Entropy, values) == pytest.approx(-shares @ np.log(shares) / np.log(121))
    assert value(Entropy, np.ones(121)) == pytest.approx(1)
    assert value(Entropy, np.eye(121)[7]) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("main", "other", "is_inharmonic"),
    [
        (0.5, 1.0, False),
        (1.2, 0.4, False),  # only the inverse division shows that these are related
        (0.5, 1.05, False),
        (0.5, 0.75, True),
        (0.75, 0.5, True),
        (0.4, 0.86, True),  # a remainder of exactly α
    ],
)
def test_harmonicity_counts_peaks_that_fail_both_divisions(main, other, is_inharmonic):
    expected = np.exp(-0.4 / 0.8 / 4) if is_inharmonic else 1
    assert value(Harmonicity, bumps({main: 0.8, other: 0.4})) == pytest.approx(expected)


def test_harmonicity_ignores_peaks_below_zero():
    values = bumps({0.5: 0.8, 0.75: 0.2})
    assert value(Harmonicity, values - 0.3) == 1
    with pytest.warns(MirpyWarning, match="no peak above zero"):
        assert np.isnan(value(Harmonicity, values - 0.9))


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize("width", [0.025, 0.08])
def test_kurtosis_tells_shape_whatever_the_width_floor_or_rate(count, width):
    x = (lags(count) - 0.81) / width
    gaussian = np.exp(-(x**2) / 2)
    assert value(Kurtosis, gaussian) == pytest.approx(0, abs=0.05)
    assert value(Kurtosis, 0.3 * gaussian - 0.1) == pytest.approx(value(Kurtosis, gaussian))
    assert value(Kurtosis, np.exp(-np.abs(x))) > 0.7
    assert value(Kurtosis, np.cos(x / 2) * np.exp(-np.abs(x) / 500)) == pytest.approx(
        -0.59, abs=0.1
    )


@pytest.mark.parametrize("count", COUNTS)
def test_kurtosis_is_of_the_main_lobe_alone(count):
    values = bumps({0.5: 0.6, 0.9: 1, 1.3: 0.8}, count, width=0.04)
    assert value(Kurtosis, values) == pytest.approx(0, abs=0.05)
    ripple = 0.003 * np.sin(2 * np.pi * 93 * lags(count))
    assert value(Kurtosis, values + ripple) == pytest.approx(0, abs=0.3)


def test_a_lobe_of_one_lag_is_a_triangle():
    assert value(Kurtosis, np.eye(49)[20]) == pytest.approx(-0.6)


def test_any_curve_with_a_peak_has_a_kurtosis():
    walks = np.random.default_rng(0).standard_normal((49, 500)).cumsum(axis=0).round()
    tempi, kurtoses = (np.asarray(d(autocorrelation(walks, True))) for d in (Tempo, Kurtosis))
    np.testing.assert_array_equal(np.isfinite(kurtoses), np.isfinite(tempi))
    assert np.nanmin(kurtoses) > -2


@pytest.mark.parametrize("descriptor", ALL)
def test_each_frame_is_described_alone(descriptor):
    loud, faint = bumps({0.5: 0.8, 0.7: 0.3}), bumps({0.9: 0.002, 0.6: -0.001})
    result = descriptor(autocorrelation(np.c_[loud, faint, np.zeros(121)], True)).compute()
    silence = 0.0 if descriptor in (Maximum, Minimum) else np.nan
    np.testing.assert_array_equal(
        result.values, [value(descriptor, loud), value(descriptor, faint), silence]
    )
    assert not np.signbit(result.values[2])
    assert result.times.tolist() == [0, 0.5, 1]


def test_a_curve_without_a_peak():
    for descriptor in (MeanPeaks, Kurtosis, Tempo, TempoSalience, Harmonicity):
        with pytest.warns(MirpyWarning, match=f"{descriptor.__name__} is NaN.*no peak"):
            assert np.isnan(value(descriptor, lags()))


def test_unsuitable_input_names_the_missing_step():
    with pytest.raises(MirpyError, match="Autocor"):
        Maximum(curve([0, 1, 0]))
    for framed in (False, True):
        with pytest.raises(MirpyError, match="Sum"):
            Maximum(autocorrelation(np.ones((3, 49, 2) if framed else (3, 49)), framed)).compute()
