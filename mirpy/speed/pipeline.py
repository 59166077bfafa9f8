"""Figure 1 of the 2013 papers, from audio to the eight features."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from mirpy.fitted import constants
from mirpy.frontends import (
    adaptive_flux,
    half_octaves,
    loudness,
    octaves_and_rms,
    prepared,
    sounding,
)
from mirpy.speed import detectors
from mirpy.speed.separation import cqt_percussive, stft_percussive, without
from operators.curves.spans import Spans, each_span
from operators.curves.summaries import Mean
from operators.envelopes.rests import WithoutRests
from operators.envelopes.rms import RMS
from operators.errors import MirpyError
from operators.graph import CURVES, Kind, Node
from operators.onsets.clusters import Clusters, StrongClusters
from operators.onsets.density import Density, StrongDensity
from operators.onsets.events import AtOnsets
from operators.onsets.strengths import PerceptualWeighting, Percussiveness, Strengths
from operators.tempo.accents import Accents
from operators.tempo.beats import BeatRate, Beats, TempoPath
from operators.tempo.choice import BestTempo, SCurve, TempoDistribution
from operators.tempo.filters import (
    BeatSpectrum,
    BeatSupport,
    DensityFilter,
    Metronome,
    PeriodWindows,
)
from operators.tempo.intervals import (
    Blend,
    ClusterHistogram,
    PairHistogram,
    PeriodLength,
    StrongIOI,
)
from operators.tempo.levels import Judged, Within
from operators.tempo.noise import UnlessNoise

FEATURES = (
    "harmonic_density",
    "bass_density",
    "perceptual_density",
    "strong_density",
    "strong_ioi",
    "tempo_s_curve",
    "percussiveness",
    "sf_cqt",
)
TEMPO_CONSTANTS = {"extended": "tempo", "paper": "tempo_paper"}  # ours, the default, comes first
TEMPO_METHODS = tuple(TEMPO_CONSTANTS)
LEVEL_FRAMES = (12.0, 4.0)  # seconds in which the metrical level is chosen anew; our choice
SHORTEST_FRAME = 2.0  # seconds, in which a sound on every other beat can recur; our choice
HEIGHT_POWER = 0.5  # of a flux peak's height, as its strength in a histogram; our choice

# Given a switch's name and its alternatives: one of them, or a `Switch` over all.
Choose = Callable[[str, Mapping[Any, Any]], Any]


def _is_detected(node: Node) -> bool:
    return node.kind in (Kind.EVENTS, *CURVES) and not isinstance(node, WithoutRests)


class _Lazy(Mapping[str, Node]):
    """Alternatives that are built only if they are taken, so that the others read no switch."""

    def __init__(self, labels: Sequence[str], build: Callable[[str], Node]) -> None:
        self.labels, self.build = labels, build

    def __getitem__(self, label: str) -> Node:
        return self.build(label)

    def __iter__(self) -> Iterator[str]:
        return iter(self.labels)

    def __len__(self) -> int:
        return len(self.labels)


class Pipeline:
    """Each stage is built when it is first asked for, so only the switches that matter are read."""

    def __init__(
        self,
        source: Node,
        choose: Choose,
        frames: tuple[float, float] | None = None,
        tempi: Callable[[], tuple[float, float | None] | None] = lambda: None,
    ) -> None:
        """`frames` are a length and a hop, for curves. `tempi` gives the range, if any."""
        self.audio = prepared(source)
        self.choose, self.frames, self.tempi = choose, frames, tempi

    def over_time(self, value: Node) -> Node:
        """A measure of the whole, in each frame if there are any. Detection is not repeated."""
        if not self.frames:
            return value
        if self.frames[0] < SHORTEST_FRAME:
            raise MirpyError(
                f"Speed and its features need frames of {SHORTEST_FRAME:g} s or more, not "
                f"{self.frames[0]:g}. For a finer curve, shorten the hop."
            )
        return each_span(value, Spans(self.audio, *self.frames), _is_detected)

    # Waveforms.

    @cached_property
    def harmonic(self) -> Node:
        return without(self.audio, stft_percussive(self.audio))

    @cached_property
    def percussive(self) -> Node:
        first = stft_percussive(self.audio)
        return self.choose("separation", {1: first, 2: cqt_percussive(first)})

    @cached_property
    def loudness(self) -> tuple[Node, Node]:
        """The RMS of the percussive part and of the harmonic part."""
        return Mean(RMS(self.percussive), 2), Mean(RMS(self.harmonic), 2)

    def sounding(self, signal: Node) -> Node:
        """Without the rests."""
        return sounding(signal, self.audio)

    def density(self, onsets: Node, *others: Node, weighted: bool = False) -> Node:
        return Density(self.sounding(onsets), tuple(map(self.sounding, others)), weighted)

    # Onsets.

    @cached_property
    def vibrato(self) -> Any:
        return self.choose("suppress_vibrato", {True: 1, False: 0})

    @cached_property
    def adaptive_onsets(self) -> Node:
        wide = self.choose("suppress_vibrato", {True: 2, False: 0})
        return detectors.adaptive(self.audio, self.vibrato, wide)

    @cached_property
    def harmonic_onsets(self) -> Node:
        return detectors.harmonic(self.audio, self.vibrato)

    @cached_property
    def bass_onsets(self) -> Node:
        return detectors.bass(self.audio)

    @cached_property
    def percussive_onsets(self) -> Node:
        return detectors.percussive(self.percussive, self.audio)

    @cached_property
    def sounds(self) -> Node:
        return AtOnsets(self.percussive_onsets, (half_octaves(self.percussive),))

    @cached_property
    def strengths(self) -> Node:
        plain = Strengths(self.sounds)
        return self.choose("weighting", {True: PerceptualWeighting(plain), False: plain})

    @cached_property
    def clusters(self) -> Node:
        levels = AtOnsets(self.percussive_onsets, octaves_and_rms(self.percussive))
        return Clusters(levels, self.choose("k", {"best": None, 2: 2, 3: 3, 4: 4}))

    @cached_property
    def strong_clusters(self) -> Node:
        # By overall level, since in the mean of the bands a kick weighs no more than a hi-hat.
        rms = AtOnsets(self.percussive_onsets, octaves_and_rms(self.percussive)[1:])
        return StrongClusters(self.clusters, Strengths(rms))

    # Tempo.

    @cached_property
    def all_sounds(self) -> Node:
        return AtOnsets(self.adaptive_onsets, (half_octaves(self.audio),))

    def percussive_pairs(self, alike: bool) -> Node:
        return PairHistogram(self.sounds, self.strengths, alike)

    def all_pairs(self, alike: bool) -> Node:
        return PairHistogram(self.all_sounds, self.adaptive_onsets, alike, HEIGHT_POWER)

    def alike(self, method: str) -> Node:
        """The histogram whose peaks are the periods of the pattern."""
        percussive = self.percussive_pairs(alike=True)
        return percussive if method == "paper" else Blend(percussive, self.all_pairs(alike=True))

    def tempo_filters(self, method: str) -> dict[str, Node]:
        """Those of section 3.6, on percussive onsets alone; or with all onsets, and ours."""
        percussive = self.percussive_pairs(alike=False)
        papers = {
            "unlike percussive onsets": BeatSupport(percussive),
            "period": PeriodWindows(PeriodLength(self.alike(method))),
            "strong clusters": BeatSupport(ClusterHistogram(self.strong_clusters), (1, 2)),
        }
        if method == "paper":
            return papers | {
                "onset density": DensityFilter(self.density(self.percussive_onsets)),
                "perceptual density": DensityFilter(self.density(self.strengths, weighted=True)),
                "strong density": DensityFilter(StrongDensity(self.strong_clusters)),
            }
        everything = self.all_pairs(alike=False)
        unlike = Blend(percussive, everything)
        return papers | {
            "unlike onsets": BeatSupport(everything),
            "onset density": DensityFilter(self.density(self.adaptive_onsets)),
            "perceptual density": DensityFilter(self._perceptual_density),
            "all beats": BeatSupport(unlike, tuple(range(1, 13))),
            "regularity": BeatSpectrum(self.alike(method)),
            "metronome": Metronome(self.all_sounds),
            "half beats": BeatSupport(unlike, (1 / 2,)),
            "quarter beats": BeatSupport(unlike, (1 / 4,)),
        }

    def _distribution(self, method: str) -> Node:
        fitted, filters = constants(TEMPO_CONSTANTS[method]), self.tempo_filters(method)
        names, exponents = zip(*fitted["exponents"].items(), strict=True)
        chosen = tuple(filters[name] for name in names)
        distribution = TempoDistribution(chosen, exponents, fitted["preferred"], fitted["octaves"])
        return Within(distribution, *tempi) if (tempi := self.tempi()) else distribution

    def _judged(self, method: str) -> Node:
        if method == "paper":
            return Judged(self._distribution(method))
        return Judged(self._distribution(method), self.accents, constants("levels")["weights"])

    def _by_method(self, build: Callable[[str], Node]) -> Node:
        return self.choose("tempo_method", _Lazy(TEMPO_METHODS, build))

    @cached_property
    def intervals(self) -> Node:
        return self._by_method(self.alike)

    @cached_property
    def tempo_distribution(self) -> Node:
        return self._by_method(self._distribution)

    @cached_property
    def accents(self) -> Node:
        return Accents(adaptive_flux(self.audio, self.vibrato), half_octaves(self.audio))

    @cached_property
    def whole_tempo(self) -> Node:
        levels = self.sounding(half_octaves(self.audio))
        return BestTempo(self._by_method(self._judged), UnlessNoise(self.intervals, levels))

    @cached_property
    def beats(self) -> Node:
        spans = Spans(self.audio, *LEVEL_FRAMES, warn=False)
        local = each_span(self.tempo_distribution, spans, _is_detected)
        path = TempoPath(self.accents, self.whole_tempo, local)
        return Beats(self.accents, path, loudness(self.audio), *self.tempi() or ())

    @cached_property
    def perceived_tempo(self) -> Node:
        if self.frames:
            return BeatRate(self.beats, Spans(self.audio, *self.frames))
        return self.whole_tempo

    # The eight features.

    @cached_property
    def harmonic_density(self) -> Node:
        return self.over_time(self.density(self.harmonic_onsets))

    @cached_property
    def bass_density(self) -> Node:
        return self.over_time(self.density(self.bass_onsets, self.harmonic_onsets))

    @cached_property
    def _perceptual_density(self) -> Node:
        return self.density(self.strengths, self.harmonic_onsets, weighted=True)

    @cached_property
    def perceptual_density(self) -> Node:
        return self.over_time(self._perceptual_density)

    @cached_property
    def strong_density(self) -> Node:
        return self.over_time(StrongDensity(self.strong_clusters))

    @cached_property
    def strong_ioi(self) -> Node:
        return self.over_time(StrongIOI(ClusterHistogram(self.strong_clusters)))

    @cached_property
    def tempo_s_curve(self) -> Node:
        return self.choose(
            "s_curve", {True: SCurve(self.perceived_tempo), False: self.perceived_tempo}
        )

    @cached_property
    def percussiveness(self) -> Node:
        return self.over_time(Percussiveness(self.percussive_onsets))

    @cached_property
    def sf_cqt(self) -> Node:
        return self.over_time(
            Mean(self.sounding(detectors.sustained_flux(self.harmonic, self.audio)))
        )
