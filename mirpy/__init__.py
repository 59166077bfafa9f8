"""How music's rhythm is heard: pulse clarity and perceived speed, on a lazy graph of operators."""

from mirpy.clarity.features import (
    attackslope,
    beatstrength,
    eventdensity,
    lowenergy,
    pulseclarity,
    tempo,
)
from mirpy.corpus.api import sweep
from mirpy.flowcharts import paths
from mirpy.grid import on_grid
from mirpy.version import __version__
from operators.arithmetic import Combination, Power
from operators.articulation import (
    AttackSharpness,
    AttackSlope,
    EventDensity,
    LowEnergy,
    Variability,
)
from operators.audio import Audio, Pad
from operators.beat_histogram import BeatHistogram, BeatStrength
from operators.curves import HWR, Diff, Log, Mix, Normalize, Smooth, Sum
from operators.envelope import Envelope
from operators.errors import MirpyError, MirpyWarning
from operators.filterbank import Filterbank
from operators.flux import Flux
from operators.frames import RMS, Frames
from operators.graph import Kind, Local, Node, Operator, Signal, Streaming, Switch, cache, compute
from operators.novelty import Novelty, Similarity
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
from operators.spectrum import Bands, Spectrum

__all__ = [
    "HWR",
    "RMS",
    "AttackSharpness",
    "AttackSlope",
    "Audio",
    "Autocor",
    "Bands",
    "BeatHistogram",
    "BeatStrength",
    "Combination",
    "Diff",
    "Enhance",
    "Entropy",
    "Envelope",
    "EventDensity",
    "Filterbank",
    "Flux",
    "Frames",
    "Harmonicity",
    "Kind",
    "Kurtosis",
    "Local",
    "Log",
    "LowEnergy",
    "Maximum",
    "MeanPeaks",
    "Minimum",
    "MirpyError",
    "MirpyWarning",
    "Mix",
    "Node",
    "Normalize",
    "Novelty",
    "Operator",
    "Pad",
    "Peaks",
    "Power",
    "Resample",
    "Resonance",
    "Signal",
    "Similarity",
    "Smooth",
    "Spectrum",
    "Streaming",
    "Sum",
    "Switch",
    "Tempo",
    "TempoSalience",
    "Variability",
    "__version__",
    "attackslope",
    "beatstrength",
    "cache",
    "compute",
    "eventdensity",
    "lowenergy",
    "on_grid",
    "paths",
    "pulseclarity",
    "sweep",
    "tempo",
]
