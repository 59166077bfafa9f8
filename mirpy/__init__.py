"""How music's rhythm is heard: pulse clarity and perceived speed, on a lazy graph of operators."""

import importlib as _importlib
import typing as _typing

from mirpy import sibling as _sibling  # noqa: F401  (first, for it finds `operators`)

# isort: split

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
    beats,
    hpss,
    onsets,
    perceived_tempo,
    speed,
    speed_features,
    tempo_candidates,
)
from mirpy.toolbox import FEATURES as _TOOLBOX
from mirpy.version import __version__
from operators.audio.padding import Pad
from operators.audio.resampling import Resample
from operators.audio.source import Audio
from operators.curves.arithmetic import HWR, Add, Diff, Log, Mix, Normalize
from operators.curves.channels import Sum
from operators.curves.formulas import Combination, Power, Product
from operators.curves.frames import Frames
from operators.curves.peaks import HighestPeak, Peaks
from operators.curves.smoothing import LowPass, Smooth
from operators.curves.summaries import Mean
from operators.curves.trimming import DropEnd
from operators.envelopes.articulation import EventDensity, LowEnergy, Variability
from operators.envelopes.attacks import AttackSharpness, AttackSlope
from operators.envelopes.envelope import Envelope
from operators.envelopes.rms import RMS
from operators.errors import MirpyError, MirpyWarning
from operators.graph import Kind, Local, Node, Operator, Signal, Streaming, Switch, cache, compute
from operators.onsets.clicks import WithClicks
from operators.onsets.clusters import Clusters, StrongClusters
from operators.onsets.density import Density, StrongDensity
from operators.onsets.events import AtOnsets
from operators.onsets.flux import Flux
from operators.onsets.level_flux import LevelFlux
from operators.onsets.novelty import Novelty, Similarity
from operators.onsets.picking import Onsets, WithoutOffsets
from operators.onsets.strengths import PerceptualWeighting, Percussiveness, Strengths
from operators.periodicity.autocor import Autocor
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
from operators.periodicity.enhancement import Enhance
from operators.periodicity.modulation import Modulation
from operators.periodicity.resonance import Resonance
from operators.spectral.bands import Bands, BandSums
from operators.spectral.filterbank import Filterbank
from operators.spectral.levels import AdaptiveLevel, SoundLevel
from operators.spectral.separation import Excess, Magnitude, Mask, Median
from operators.spectral.spectrum import Spectrum
from operators.spectral.transforms import CQT, STFT, Inverse
from operators.tempo.beat_strength import BeatHistogram, BeatStrength
from operators.tempo.choice import BestTempo, ExpectedTempo, SCurve, TempoDistribution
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

if _typing.TYPE_CHECKING:
    from mirpy.corpus.api import extract, sweep
    from mirpy.design.api import regressors
    from mirpy.mapping.fitting import fit_ratings, rank_predictors
    from mirpy.mapping.model import RatingModel, load_model
    from mirpy.plots.report import report
    from mirpy.tables.ratings import read_ratings
    from mirpy.toolbox.audio import miraudio, rms, zerocross
    from mirpy.toolbox.rhythm import (
        attacktime,
        beatspectrum,
        events,
        fluctuation,
        fluctuationcentroid,
        fluctuationentropy,
        fluctuationpeak,
    )
    from mirpy.toolbox.sets import mirfeatures, mirstat
    from mirpy.toolbox.timbre import (
        brightness,
        centroid,
        entropy,
        flatness,
        flux,
        kurtosis,
        mfcc,
        novelty,
        regularity,
        rolloff,
        roughness,
        skewness,
        spectrum,
        spread,
    )
    from mirpy.toolbox.tonality import (
        chromagram,
        hcdf,
        inharmonicity,
        key,
        keyclarity,
        keystrength,
        mode,
        pitch,
        tonalcentroid,
    )
    from operators.audio.info import info

# Imported on first use, since one number from one file needs none of them.
_LATER = _TOOLBOX | {
    # Imported on first use, since one number from one file needs none of them.
    "info": "operators.audio.info",
    "extract": "mirpy.corpus.api",
    "sweep": "mirpy.corpus.api",
    "fit_ratings": "mirpy.mapping.fitting",
    "rank_predictors": "mirpy.mapping.fitting",
    "RatingModel": "mirpy.mapping.model",
    "load_model": "mirpy.mapping.model",
    "read_ratings": "mirpy.tables.ratings",
    "regressors": "mirpy.design.api",
    "report": "mirpy.plots.report",
    "miraudio": "mirpy.toolbox.audio",
    "mirfeatures": "mirpy.toolbox.sets",
    "mirstat": "mirpy.toolbox.sets",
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
    "HighestPeak",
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
    "WithClicks",
    "WithoutOffsets",
    "__version__",
    "attackslope",
    "attacktime",
    "beats",
    "beatspectrum",
    "beatstrength",
    "brightness",
    "cache",
    "centroid",
    "chromagram",
    "compute",
    "entropy",
    "eventdensity",
    "events",
    "extract",
    "fit_ratings",
    "flatness",
    "fluctuation",
    "fluctuationcentroid",
    "fluctuationentropy",
    "fluctuationpeak",
    "flux",
    "hcdf",
    "hpss",
    "info",
    "inharmonicity",
    "key",
    "keyclarity",
    "keystrength",
    "kurtosis",
    "load_model",
    "lowenergy",
    "mfcc",
    "miraudio",
    "mirfeatures",
    "mirstat",
    "mode",
    "novelty",
    "on_grid",
    "onsets",
    "paths",
    "perceived_tempo",
    "pitch",
    "pulseclarity",
    "rank_predictors",
    "read_ratings",
    "regressors",
    "regularity",
    "report",
    "rms",
    "rolloff",
    "roughness",
    "skewness",
    "spectrum",
    "speed",
    "speed_features",
    "spread",
    "sweep",
    "tempo",
    "tempo_candidates",
    "tonalcentroid",
    "zerocross",
]

# A class is pickled by its module and its name, and only the public ones stay as they are.
for _name in __all__:
    if isinstance(_public := globals().get(_name), type):
        _public.__module__ = __name__

if not _typing.TYPE_CHECKING:  # a type checker would take it to mean that any name exists

    def __getattr__(name: str) -> object:
        if name not in _LATER:
            raise AttributeError(f"module 'mirpy' has no attribute {name!r}")
        return getattr(_importlib.import_module(_LATER[name]), name)


def __dir__() -> list[str]:
    return __all__
