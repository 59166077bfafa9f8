"""The switches of the speed pipeline, as options of the functions that it feeds."""

from typing import Annotated, Literal, TypedDict

from mirpy.framing import CurveOptions
from mirpy.options import Option
from operators.graph import Positive


class SeparationOptions(TypedDict, total=False):
    separation: Annotated[
        Literal[1, 2], Option("How many stages: the STFT alone, or the CQT after it.", 2)
    ]


class VibratoOptions(SeparationOptions, total=False):
    suppress_vibrato: Annotated[bool, Option("Let no glide of one bin count as an onset.", True)]


class OnsetOptions(VibratoOptions, total=False):
    detector: Annotated[
        Literal["adaptive", "harmonic", "bass", "percussive"],
        Option(
            "The most accurate detector (the default), or one of the papers' three.", "adaptive"
        ),
    ]


class TempoOptions(VibratoOptions, total=False):
    k: Annotated[
        Literal["best", 2, 3, 4], Option("The number of clusters of percussive onsets.", "best")
    ]
    weighting: Annotated[bool, Option("Weigh onsets within the perceptual present.", True)]
    tempo_method: Annotated[
        Literal["extended", "paper"],
        Option(
            "Our extension of the papers' method (the default), or their ingredients alone.",
            "extended",
        ),
    ]
    min_tempo: Annotated[Positive | None, Option("The slowest tempo in BPM; 35 by default.")]
    max_tempo: Annotated[Positive | None, Option("The fastest tempo in BPM; 260 by default.")]


class TempoCurveOptions(TempoOptions, CurveOptions, total=False):
    pass


class FeatureOptions(TempoCurveOptions, total=False):
    s_curve: Annotated[bool, Option("Flatten the tempo below 60 and above 160 BPM.", True)]


class SpeedOptions(FeatureOptions, total=False):
    model: Annotated[
        Literal["paper5", "paper8", "listeners"],
        Option(
            "The published regression on five features (the default) or eight, or our own.",
            "paper5",
        ),
    ]
