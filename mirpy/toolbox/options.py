"""The options of the toolbox's functions of timbre, tonality and fluctuation."""

from typing import Annotated, Literal, TypedDict

from mirpy.framing import CurveOptions, FrameOptions
from mirpy.options import Option
from operators.graph import Count, Fraction, NonNegative, Positive
from operators.graph.parameters import Rule, within
from operators.timbre.mfcc import Rank


class NoOptions(TypedDict, total=False):
    pass


class AudioOptions(TypedDict, total=False):
    extract: Annotated[
        tuple[NonNegative, Positive] | None,
        Option("Keep only what lies between these two times in seconds.", None, "Extract", count=2),
    ]
    normal: Annotated[bool, Option("Divide by the RMS.", False, "Normal", True)]
    trim: Annotated[bool, Option("Drop the quiet at both ends.", False, "Trim", True)]
    sampling: Annotated[Positive | None, Option("Resample to this rate in Hz.", None, "Sampling")]


class ZerocrossOptions(FrameOptions, total=False):
    dir: Annotated[Literal["One", "Both"], Option("The directions that count.", "One", "Dir")]
    per: Annotated[Literal["Second", "Sample"], Option("The unit of time.", "Second", "Per")]


class SpectrumOptions(CurveOptions, total=False):
    min: Annotated[NonNegative, Option("The lowest frequency in Hz.", 0.0, "Min")]
    max: Annotated[Positive | None, Option("The highest frequency in Hz.", None, "Max")]


class LevelOptions(FrameOptions, total=False):
    min_rms: Annotated[
        Fraction,
        Option(
            "Frames under this share of the loudest one's level are NaN; 0 keeps all.",
            word="MinRMS",
        ),
    ]


class CentroidOptions(LevelOptions, total=False):
    max_entropy: Annotated[
        Fraction,
        Option("Frames with a higher entropy than this are NaN; 0 keeps all.", 0.95, "MaxEntropy"),
    ]


class BrightnessOptions(LevelOptions, total=False):
    cutoff: Annotated[NonNegative, Option("Where the bright part begins, in Hz.", 1500.0, "CutOff")]


class RolloffOptions(LevelOptions, total=False):
    threshold: Annotated[
        Annotated[float, within(0, 100)],
        Option("The share that lies below; above 1 it is a percentage.", 85.0, "Threshold"),
    ]


class FluxOptions(CurveOptions, total=False):
    inc: Annotated[bool, Option("Count only the bins that rise.", False, "Inc", True)]
    subband: Annotated[
        bool, Option("Give a curve for each of ten octave bands.", False, "SubBand", True)
    ]


class RoughnessOptions(CurveOptions, total=False):
    weighting: Annotated[
        Literal["Sethares", "Min", "Vassilakis"],
        Option(
            "How the heights of two peaks weigh their dissonance.",
            "Sethares",
            flags={name: name for name in ("Sethares", "Min", "Vassilakis")},
        ),
    ]


class MFCCOptions(CurveOptions, total=False):
    rank: Annotated[
        tuple[Rank, ...] | Rank,
        Option("Which coefficients; 1 to 13 by default.", (*range(1, 14),), "Rank"),
    ]
    delta: Annotated[
        Annotated[int, within(0, 4)],
        Option(
            "Take the slope over five frames, this many times.",
            0,
            "Delta",
            1,
            synonyms={True: 1, False: 0},
        ),
    ]


class ChromaOptions(CurveOptions, total=False):
    wrap: Annotated[
        bool, Option("Add the octaves up into twelve pitch classes.", True, "Wrap", True)
    ]
    pitch: Annotated[
        bool, Option("Label the rows by note names, where they wrap.", True, "Pitch", True)
    ]


class KeyOptions(FrameOptions, total=False):
    scale: Annotated[
        bool, Option("Give a second number: 1 for major, 2 for minor.", False, "Scale", True)
    ]


class FluctuationOptions(CurveOptions, total=False):
    summary: Annotated[bool, Option("Add the bands up.", False, "Summary", True)]


class NoveltyOptions(CurveOptions, total=False):
    normal: Annotated[bool, Option("Rescale the curve to run from 0 to 1.", True, "Normal", True)]
    kernel_size: Annotated[
        Annotated[int, Rule("an even number from 2 to 2048", lambda n: 1 < n <= 2048 and not n % 2)]
        | None,
        Option("Use Foote's checkerboard of this many frames.", None, "KernelSize"),
    ]


class PitchOptions(CurveOptions, total=False):
    mono: Annotated[bool, Option("Give only the strongest pitch.", False, "Mono", True)]
    total: Annotated[Count | None, Option("Give at most this many pitches.", None, "Total")]
    tolonen: Annotated[
        bool, Option("Compress the spectrum by 0.67, not 0.5.", False, "Tolonen", True)
    ]


class AttackTimeOptions(TypedDict, total=False):
    log: Annotated[bool, Option("Give the logarithm to base 10.", False, "Log", True)]


class EventOptions(TypedDict, total=False):
    contrast: Annotated[
        Fraction,
        Option("How far a peak must stand out, as a share of the range.", 0.01, "Contrast"),
    ]
