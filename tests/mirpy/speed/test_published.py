"""What Elowsson et al. (2013) publish: every constant, and what feeds each feature.

Sections are the ISMIR paper's, and "early" is its earlier version. Each operator is taken from the
graph that users run and fed known input, so that it has the parameters that it has there.
"""

import numpy as np
import pytest

import mirpy as mp
from mirpy.fitted import constants
from mirpy.speed.features import SpeedFeatures, build, feature_nodes
from mirpy.speed.options import FeatureOptions
from operators.graph import Kind, SampleClock, Signal
from tests.operators.given import Given, curve, events

RATE = 16000
TIMES = np.arange(RATE) / RATE
TONE, CLICKS = 0.1 * np.sin(2 * np.pi * 500 * TIMES), 1.0 * (np.arange(RATE) == RATE // 2)
AUDIO = mp.Audio(TONE + CLICKS, RATE)
PIPELINE = build(AUDIO, FeatureOptions, {}, lambda pipeline, _: pipeline)
FEATURES = feature_nodes(AUDIO)
RATIO = FEATURES.pop("percussive_ratio")
TEMPO = FEATURES["tempo_s_curve"]
PAPER_TEMPO = mp.perceived_tempo.node(AUDIO, tempo_method="paper")

TABLE_1 = {  # the betas of the models with eight and with five features
    "tempo_s_curve": (0.430, 0.404),  # first, since it reads other features
    "harmonic_density": (0.205, 0.239),
    "bass_density": (0.130, 0),
    "perceptual_density": (0.302, 0.224),
    "strong_density": (-0.155, 0),
    "strong_ioi": (0.127, 0.132),
    "percussiveness": (-0.095, 0),
    "sf_cqt": (0.107, 0.225),
}


def lineage(node):
    """A node, its first input, the first input of that, and so on."""
    return [node, *lineage(node.inputs[0])] if node.inputs else [node]


def nearest(node, operator):
    return next(each for each in lineage(node) if isinstance(each, operator))


def every(operator, *graphs):
    found = {node for graph in graphs for node in graph.walk() if isinstance(node, operator)}
    assert found
    return found


def waveform(node):
    names = {getattr(PIPELINE, name): name for name in ("audio", "harmonic", "percussive")}
    return next(names[each] for each in lineage(node) if each in names)


def fed(graph, operator, given):
    """`graph`, with `given` in place of its nearest `operator`."""
    return graph.substitute(nearest(graph, operator), given)


def value(number):
    return Given(Signal(np.array(number, float)))


# Figure 1: the wiring.


@pytest.mark.parametrize(
    ("feature", "part", "transform", "detector"),
    [
        ("harmonic_density", "audio", mp.CQT, "harmonic"),
        ("bass_density", "audio", mp.Spectrum, "bass"),
        ("perceptual_density", "percussive", mp.Spectrum, "percussive"),
        ("strong_density", "percussive", mp.Spectrum, "percussive"),
        ("strong_ioi", "percussive", mp.Spectrum, "percussive"),
        ("percussiveness", "percussive", mp.Spectrum, "percussive"),
        ("sf_cqt", "harmonic", mp.CQT, None),
    ],
)
def test_each_feature_has_its_waveform_its_transform_and_its_onsets(
    feature, part, transform, detector
):
    node = FEATURES[feature]
    assert waveform(node) == part
    assert isinstance(nearest(nearest(node, mp.SoundLevel), (mp.CQT, mp.Spectrum)), transform)
    if detector:
        assert mp.onsets.node(AUDIO, detector=detector).source in lineage(node)
        assert isinstance(nearest(nearest(node, mp.Onsets), (mp.LowPass, mp.LevelFlux)), mp.LowPass)
    else:
        assert all(each.kind is not Kind.EVENTS for each in lineage(node))


def test_percussive_onsets_are_described_by_the_percussive_waveform():
    names = "perceptual_density", "strong_density", "strong_ioi"
    for node in every(mp.AtOnsets, *map(FEATURES.get, names)):
        assert {waveform(each) for each in node.inputs} == {"percussive"}


def test_the_strong_features_share_the_strongest_clusters():
    strong = nearest(FEATURES["strong_density"], mp.StrongClusters)
    assert strong == nearest(FEATURES["strong_ioi"], mp.StrongClusters)
    times = [0, 1, 2, 3]
    clusters, strengths = events(times, np.tile(np.eye(2), 2)), events(times, [0.01, 1, 0.01, 1])
    kept = np.asarray(strong.replace(source=clusters, strengths=strengths))
    assert (kept > 0).tolist() == [[False, True, False, True]]


@pytest.mark.parametrize("tempo", [TEMPO, PAPER_TEMPO])
def test_the_tempo_has_the_ingredients_of_section_3_6(tempo):
    filters = nearest(tempo, mp.TempoDistribution).filters
    sounds = PIPELINE.sounds
    strengths = nearest(FEATURES["perceptual_density"], mp.PerceptualWeighting)
    alike, unlike = (mp.PairHistogram(sounds, strengths, alike) for alike in (True, False))
    (period,) = every(mp.PeriodWindows, *filters)
    assert alike in every(mp.PairHistogram, period)
    assert all(histogram.alike for histogram in every(mp.PairHistogram, period))
    assert mp.BeatSupport(unlike) in filters
    assert nearest(FEATURES["strong_ioi"], mp.ClusterHistogram) in [f.inputs[0] for f in filters]
    assert len(every(mp.DensityFilter, *filters)) >= 2


def test_the_papers_tempo_knows_percussive_onsets_alone():
    assert set(map(waveform, every(mp.Onsets, PAPER_TEMPO))) == {"percussive"}


# Section 2.1: separation.


def test_the_harmonic_part_has_the_tone_and_the_percussive_part_the_click():
    harmonic, percussive = mp.compute(PIPELINE.harmonic, PIPELINE.percussive)
    quiet, click = (np.abs(harmonic.times - time) < 0.02 for time in (0.25, 0.5))
    assert np.abs(harmonic.values[quiet]).max() > 0.09 > 9 * np.abs(percussive.values[quiet]).max()
    assert np.abs(percussive.values[click]).max() > 0.5 > 2 * np.abs(harmonic.values[click]).max()


@pytest.mark.parametrize("percussive", [PIPELINE.percussive, mp.hpss(AUDIO).percussive])
def test_the_second_stage_is_a_median_of_40_bins_at_60_an_octave(percussive):
    medians = {
        (type(nearest(median, (mp.STFT, mp.CQT))), median.across): median
        for median in every(mp.Median, percussive)
    }
    assert set(medians) == {(mp.STFT, "time"), (mp.STFT, "frequency"), (mp.CQT, "frequency")}
    second = medians[mp.CQT, "frequency"]
    assert second.size == 40  # early, 3.1
    assert nearest(second, mp.CQT).per_octave == 60
    assert medians[mp.STFT, "time"] in second.walk()


# Section 2.2: sound levels and their flux.


def test_each_band_spans_the_30_db_below_its_own_maximum():
    gains = np.repeat(10 ** (np.array([0, -12, -29, -31, -60]) / 20), RATE // 5)
    steps = mp.Audio(gains * (TONE + 0.09 * np.sin(2 * np.pi * 3000 * TIMES)), RATE)
    bands = mp.BandSums(mp.Spectrum(mp.Frames(steps, 0.04, 0.04), "hann"), (100, 1000, 5000))
    for node in every(mp.SoundLevel, *FEATURES.values()):
        levels = np.asarray(node.replace(source=bands, reference=None))
        np.testing.assert_allclose(levels[:, 2::5], [[0, -12, -29, -30, -30]] * 2, atol=0.01)
    assert {node.range for node in every(mp.Strengths, *FEATURES.values())} == {30}


@pytest.mark.parametrize(
    ("feature", "fall", "one_bin_glides"),
    [
        ("harmonic_density", 0, True),
        ("bass_density", 0, False),
        ("perceptual_density", 0.2, False),
        ("sf_cqt", 0, False),
    ],
)
def test_the_flux_is_equations_1_and_2(feature, fall, one_bin_glides):
    flux = nearest(FEATURES[feature], mp.LevelFlux)
    levels = np.random.default_rng(0).uniform(-30, 0, (9, 60))
    old = levels[:, : -flux.step]
    if one_bin_glides:
        old = np.array([old[max(n - 1, 0) : n + 2].max(axis=0) for n in range(9)])
    change = levels[:, flux.step :] - old
    expected = np.where(change > 0, change, fall * change).sum(axis=0)
    found = np.asarray(flux.replace(source=curve(levels)))[flux.step :]
    np.testing.assert_allclose(found / found.max(), expected / expected.max(), atol=1e-5)


def test_harmonic_onsets_come_from_single_bins_of_20_cents():
    flux = nearest(FEATURES["harmonic_density"], mp.LevelFlux)
    bins = nearest(flux, (mp.BandSums, mp.CQT)).compute().axis
    assert 1200 * np.diff(np.log2(bins[(bins > 500) & (bins < 1000)])) == pytest.approx(20)


def test_the_bass_is_one_band_from_40_to_210_hz():
    assert nearest(FEATURES["bass_density"], mp.BandSums).edges == (40, 210)


def test_percussive_onsets_are_found_and_weighed_in_13_half_octaves():
    density = FEATURES["perceptual_density"]
    for levels in (density, *nearest(density, mp.AtOnsets).curves):
        tops = nearest(levels, mp.BandSums).edges[1:]
        assert np.diff(np.log2(tops)) == pytest.approx([0.5] * (13 - 1))


# Section 2.3: clustering.

CLUSTERS = nearest(FEATURES["strong_density"], mp.Clusters)


def clustered(sounds, clusters=CLUSTERS):
    """Which cluster each sound is in, when each is played five times."""
    levels = np.tile(np.transpose(sounds), 5)
    return np.asarray(clusters.replace(source=events(range(levels.shape[1]), levels)))


def test_onsets_are_clustered_on_8_octaves_and_the_rms():
    octaves, whole = (nearest(c, mp.BandSums).edges for c in nearest(CLUSTERS, mp.AtOnsets).curves)
    assert np.diff(np.log2(octaves[1:])) == pytest.approx([1] * (8 - 1), abs=0.1)
    low, high = whole
    assert low <= octaves[0] < octaves[-1] <= high


@pytest.mark.parametrize(("sounds", "count"), [(2, 2), (3, 3), (4, 4), (5, 4), (6, 4)])
def test_there_are_2_3_or_4_clusters(sounds, count):
    levels = 30 * np.eye(sounds, 9) - 30
    levels = np.vstack([levels, levels + np.random.default_rng(0).uniform(0, 1, levels.shape)])
    assert len(clustered(levels)) == count


@pytest.mark.parametrize("k", [2, 3, 4])
def test_each_k_can_be_chosen(k):
    clusters = nearest(feature_nodes(AUDIO, k=k)["strong_density"], mp.Clusters)
    assert len(clustered(30 * np.eye(6, 9) - 30, clusters)) == k


def test_more_clusters_win_when_the_fit_is_similar():
    # The nearest of three clusters are 28.3 dB apart, and two clusters would be 30.5 dB apart.
    assert len(clustered(np.eye(3, 9) * [[20], [20], [27]] - 30)) == 3


def test_a_cluster_of_two_sounds_at_once_is_given_to_both():  # early, 3.3
    kick, hat = 30 * np.eye(2, 9) - 30
    members = clustered([kick, hat, np.maximum(kick, hat)])[:, :3]
    assert sorted(members.tolist()) == [[0, 1, 1], [1, 0, 1]]


# Section 3: the features.


@pytest.mark.parametrize(
    ("feature", "amount"),
    [("harmonic_density", 3), ("bass_density", 3), ("perceptual_density", 0.2 + 0.3 + 0.9)],
)
def test_a_density_runs_from_the_first_onset_to_the_last(feature, amount):
    onsets = events([3, 4, 7], [0.2, 0.3, 0.9])
    density = FEATURES[feature].substitute(nearest(FEATURES[feature], mp.Density).source, onsets)
    assert float(density.replace(others=())) == pytest.approx(amount / 4)


def test_an_onset_sounds_as_its_first_50_ms():
    clock = curve(np.arange(2000) / 1000, rate=1000)  # each value is its own time
    for node in every(mp.AtOnsets, *FEATURES.values()):
        mean = float(node.replace(source=events([1], [1]), curves=(clock,)))
        assert mean == pytest.approx(1 + 0.050 / 2)


def test_lower_frequencies_make_an_onset_stronger():
    strengths = nearest(FEATURES["perceptual_density"], mp.Strengths)
    one_band_each = events(range(13), 30 * np.eye(13) - 30)
    assert (np.diff(np.asarray(strengths.replace(source=one_band_each))) < 0).all()


def test_the_perceptual_present_reaches_1_5_s_either_way():
    weighting = nearest(FEATURES["perceptual_density"], mp.PerceptualWeighting)
    onsets = events(5 + np.array([-1.51, -1.49, 0, 1.49, 1.51]), [0.1, 0.1, 1, 0.1, 0.1])
    changes = np.sign(np.asarray(weighting.replace(source=onsets)) - 0.1)
    assert changes[[0, 1, 3, 4]].tolist() == [1, -1, -1, 1]


@pytest.mark.parametrize(("gap", "density"), [(1.49, 5 / 3.49), (1.51, 4 / 2)])
def test_strong_density_leaves_out_gaps_over_1_5_s(gap, density):  # early, 4.4
    onsets = events(np.cumsum([0, 0.5, 0.5, gap, 0.5, 0.5]), np.ones((1, 6)))
    assert float(fed(FEATURES["strong_density"], mp.StrongClusters, onsets)) == pytest.approx(
        density
    )


def strong_ioi(intervals, clusters=1):
    times = np.cumsum([0, *intervals])
    members = np.arange(len(times)) % clusters == np.arange(clusters)[:, None]
    return float(fed(FEATURES["strong_ioi"], mp.StrongClusters, events(times, members)))


def test_cluster_intervals_under_750_ms_are_discarded():
    assert strong_ioi([0.745, 1.2]) == pytest.approx(strong_ioi([1.2]))
    assert strong_ioi([0.755, 1.2]) == pytest.approx(strong_ioi([(0.755 + 1.2) / 2]), rel=0.003)
    assert strong_ioi([0.755]) != pytest.approx(strong_ioi([1.2]))


def test_cluster_intervals_lie_within_one_cluster():
    assert strong_ioi([0.6] * 6, clusters=2) == pytest.approx(strong_ioi([1.2]))


def paired(node, times, levels, strengths):
    sounds = events(times, [levels])
    return node.replace(source=sounds, strengths=events(times, strengths)).compute()


def test_the_tempo_comes_from_onsets_within_5_s():
    for node in every(mp.PairHistogram, TEMPO, PAPER_TEMPO):
        assert paired(node, [0, 4.99], [0, -9], [1, 1]).values.any()
        assert not paired(node, [0, 5.01], [0, -9], [1, 1]).values.any()


def test_a_pair_counts_by_its_strength_and_by_how_alike_or_unlike_it_sounds():
    for node in every(mp.PairHistogram, TEMPO, PAPER_TEMPO):
        times = [0, 1, 10, 12]  # two pairs
        by_sound = paired(node, times, [0, 0, 0, -20], [1, 1, 1, 1])
        same, different = np.interp([1, 2], by_sound.lags, by_sound.values)
        assert same > 1.01 * different if node.alike else different > 1.01 * same
        by_strength = paired(node, times, [0, 0, 0, 0], [0.5, 0.5, 1, 1])
        weak, strong = np.interp([1, 2], by_strength.lags, by_strength.values)
        assert strong > 1.01 * weak


@pytest.mark.parametrize(("height", "period"), [(0.921, 1), (0.919, 2)])
def test_the_period_is_the_leftmost_peak_within_92_percent(height, period):
    heights = np.array([0, 0, height, 0, 1, 0, 0.99, 0])
    histogram = Given(Signal(heights, axis=np.arange(8) / 2, kind=Kind.HISTOGRAM))
    for node in every(mp.PeriodLength, TEMPO, PAPER_TEMPO):
        assert float(node.replace(source=histogram)) == period


@pytest.mark.parametrize("period", [1.1, 4.4])
def test_hann_windows_stand_at_the_places_of_equation_3(period):
    (node,) = every(mp.PeriodWindows, TEMPO)
    windows = node.replace(source=value(period)).compute()
    lags, heights = windows.lags, windows.values - windows.values.min()
    peaks = lags[1:-1][(heights[1:-1] > heights[:-2]) & (heights[1:-1] > heights[2:])]
    places = np.outer([period, period / 3], 0.5 ** np.arange(9)).ravel()
    places = np.sort(places[(places > lags[0]) & (places < lags[-1])])
    assert peaks == pytest.approx(places, rel=0.005)
    # A Hann window has a mean of 1/2 and a mean square of 3/8, whatever its width.
    inside = heights[heights > 0] / heights.max()
    assert [inside.mean(), np.mean(inside**2)] == pytest.approx([1 / 2, 3 / 8], abs=0.015)


def test_tempo_differences_count_most_from_60_to_160_bpm():
    tempi = np.arange(30, 261)
    slopes = np.diff(np.asarray(fed(TEMPO, mp.BestTempo, value(tempi))))
    steep = (tempi[:-1] >= 60) & (tempi[1:] <= 160)
    assert slopes[steep].min() > slopes[~steep].max()
    assert slopes.min() > 0


def test_percussiveness_is_equation_4_with_p_0_4():
    node, heights = FEATURES["percussiveness"], np.array([1, 4, 20])
    node = node.substitute(PIPELINE.percussive_onsets, events([1, 2, 3], heights))
    assert float(node) == pytest.approx(np.sum(heights**1.4) / np.sum(heights**0.4))


def test_sf_cqt_is_the_area_under_the_flux_of_high_frequencies():
    node = FEATURES["sf_cqt"]
    level, spike, double = (
        float(fed(node, mp.LevelFlux, curve(flux, kind=Kind.ONSET_CURVE)))
        for flux in ([1, 1, 1, 1], [0, 4, 0, 0], [2, 2, 2, 2])
    )
    assert level == pytest.approx(spike) == double / 2
    assert nearest(node, mp.CQT).low > 210  # early, 4.8, which names no limit: at least no bass


# Section 4: the music studied, and the models.


def with_parts(graph, ratio):
    """`graph` on parts with this ratio of RMS, which sound for unequal shares of the time."""
    for part, rms, share in ((PIPELINE.percussive, ratio, 1 / 4), (PIPELINE.harmonic, 1, 1 / 2)):
        burst = 3 * rms / share**0.5 * TONE * (np.abs(TIMES - 0.5) < share / 2)
        graph = graph.substitute(part, mp.Audio(np.tile(burst, 10), RATE))
    return graph


def test_music_is_percussive_from_one_eighth_of_the_harmonic_rms():
    features = SpeedFeatures()
    features.percussive_ratio = float(with_parts(RATIO, 0.126))
    assert features.percussive_ratio == pytest.approx(0.126, rel=0.005)
    assert features.percussive
    with pytest.warns(mp.MirpyWarning, match="little percussion"):
        features.percussive_ratio = float(with_parts(RATIO, 0.124))
    assert not features.percussive


@pytest.mark.parametrize(
    ("keywords", "column"), [({"model": "paper8"}, 0), ({"model": "paper5"}, 1), ({}, 1)]
)
def test_one_deviation_of_a_feature_adds_its_beta(keywords, column):
    model = mp.speed.node(AUDIO, **keywords)
    for name, scores in zip(TABLE_1, np.eye(8), strict=True):  # frame n raises feature n
        mean, deviation = constants("speed_scales")["scales"][name]
        given = Given(Signal(mean + deviation * scores, SampleClock(1.0)))
        model = model.substitute(FEATURES[name], given)
    expected = [betas[column] for betas in TABLE_1.values()]
    assert np.asarray(with_parts(model, 1)) == pytest.approx(expected, abs=1e-9)
