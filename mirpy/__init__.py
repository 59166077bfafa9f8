"""How music's rhythm is heard: pulse clarity and perceived speed, on a lazy graph of operators."""

import importlib as _importlib
import typing as _typing

from mirpy.clarity.features import (
    attackslope,
    beatstrength,
    eventdensity,
    lowenergy,
    pulseclarity,
    tempo,
)
from mirpy.flowcharts import paths
from mirpy.grid import on_grid
from mirpy.speed.features import (
    hpss,
    onsets,
    perceived_tempo,
    speed,
    speed_features,
    tempo_candidates,
)
from mirpy.version import __version__
from operators.arithmetic import Combination, Power, Product
from operators.articulation import (
    AttackSharpness,
    AttackSlope,
    EventDensity,
    LowEnergy,
    Mean,
    Variability,
)
from operators.audio import Audio, Pad
from operators.beat import (
    BeatSpectrum,
    BeatSupport,
    BestTempo,
    DensityFilter,
    ExpectedTempo,
    Metronome,
    PeriodWindows,
    SCurve,
    TempoDistribution,
)
from operators.beat_histogram import BeatHistogram, BeatStrength
from operators.clustering import Clusters, StrongClusters, StrongDensity
from operators.curves import HWR, Add, Diff, Log, Mix, Normalize, Smooth, Sum
from operators.envelope import Envelope
from operators.errors import MirpyError, MirpyWarning
from operators.filterbank import Filterbank
from operators.flux import Flux
from operators.frames import RMS, Frames
from operators.graph import Kind, Local, Node, Operator, Signal, Streaming, Switch, cache, compute
from operators.intervals import Blend, ClusterHistogram, PairHistogram, PeriodLength, StrongIOI
from operators.level_flux import LevelFlux
from operators.levels import AdaptiveLevel, BandSums, SoundLevel
from operators.modulation import Modulation
from operators.novelty import Novelty, Similarity
from operators.onsets import DropEnd, LowPass, Onsets
from operators.peaks import Peaks
from operators.periodicity import Autocor, Enhance, Resonance
from operators.resampling import Resample
from operators.salience import (
    Entropy,
    Harmonicity,
    Kurtosis,
    Maximum,
    MeanPeaks,
    Minimum,
    Tempo,
    TempoSalience,
)
from operators.separation import Excess, Magnitude, Mask, Median
from operators.spectrum import Bands, Spectrum
from operators.strengths import (
    AtOnsets,
    Density,
    PerceptualWeighting,
    Percussiveness,
    Strengths,
    WithoutOffsets,
)
from operators.transforms import CQT, STFT, Inverse

if _typing.TYPE_CHECKING:
    from mirpy.corpus.api import extract, sweep
    from mirpy.mapping.fitting import fit_ratings, rank_predictors
    from mirpy.mapping.model import RatingModel, load_model
    from mirpy.mapping.ratings import read_ratings
    from mirpy.plots.report import report

# Imported on first use, since one number from one file needs none of them.
_LATER = {
    "extract": "mirpy.corpus.api",
    "sweep": "mirpy.corpus.api",
    "fit_ratings": "mirpy.mapping.fitting",
    "rank_predictors": "mirpy.mapping.fitting",
    "RatingModel": "mirpy.mapping.model",
    "load_model": "mirpy.mapping.model",
    "read_ratings": "mirpy.mapping.ratings",
    "report": "mirpy.plots.report",
}

__all__ = [
    "CQT",
    "HWR",
    "RMS",
    "STFT",
    "AdaptiveLevel",
    "Add",
    "AtOnsets",
    "AttackSharpness",
    "AttackSlope",
    "Audio",
    "Autocor",
    "BandSums",
    "Bands",
    "BeatHistogram",
    "BeatSpectrum",
    "BeatStrength",
    "BeatSupport",
    "BestTempo",
    "Blend",
    "ClusterHistogram",
    "Clusters",
    "Combination",
    "Density",
    "DensityFilter",
    "Diff",
    "DropEnd",
    "Enhance",
    "Entropy",
    "Envelope",
    "EventDensity",
    "Excess",
    "ExpectedTempo",
    "Filterbank",
    "Flux",
    "Frames",
    "Harmonicity",
    "Inverse",
    "Kind",
    "Kurtosis",
    "LevelFlux",
    "Local",
    "Log",
    "LowEnergy",
    "LowPass",
    "Magnitude",
    "Mask",
    "Maximum",
    "Mean",
    "MeanPeaks",
    "Median",
    "Metronome",
    "Minimum",
    "MirpyError",
    "MirpyWarning",
    "Mix",
    "Modulation",
    "Node",
    "Normalize",
    "Novelty",
    "Onsets",
    "Operator",
    "Pad",
    "PairHistogram",
    "Peaks",
    "PerceptualWeighting",
    "Percussiveness",
    "PeriodLength",
    "PeriodWindows",
    "Power",
    "Product",
    "RatingModel",
    "Resample",
    "Resonance",
    "SCurve",
    "Signal",
    "Similarity",
    "Smooth",
    "SoundLevel",
    "Spectrum",
    "Streaming",
    "Strengths",
    "StrongClusters",
    "StrongDensity",
    "StrongIOI",
    "Sum",
    "Switch",
    "Tempo",
    "TempoDistribution",
    "TempoSalience",
    "Variability",
    "WithoutOffsets",
    "__version__",
    "attackslope",
    "beatstrength",
    "cache",
    "compute",
    "eventdensity",
    "extract",
    "fit_ratings",
    "hpss",
    "load_model",
    "lowenergy",
    "on_grid",
    "onsets",
    "paths",
    "perceived_tempo",
    "pulseclarity",
    "rank_predictors",
    "read_ratings",
    "report",
    "speed",
    "speed_features",
    "sweep",
    "tempo",
    "tempo_candidates",
]

if not _typing.TYPE_CHECKING:  # a type checker would take it to mean that any name exists

    def __getattr__(name: str) -> object:
        if name not in _LATER:
            raise AttributeError(f"module 'mirpy' has no attribute {name!r}")
        return getattr(_importlib.import_module(_LATER[name]), name)


def __dir__() -> list[str]:
    return __all__
