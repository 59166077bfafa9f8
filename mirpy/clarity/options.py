"""The options of the toolbox-style functions, grouped by the stage of the flowchart they set."""

from typing import Annotated, Literal

from mirpy.framing import FrameOptions
from mirpy.options import Option
from operators.curves.arithmetic import MIX, MU
from operators.curves.smoothing import SMOOTHING
from operators.graph import Count, Fraction, NonNegative, Positive

Descriptor = Literal[
    "MAX", "MIN", "KURT", "TEMP", "ENTR1", "ENTR2", "HARM1", "HARM2",
    "ART", "ATT1", "ATT2", "VAR",
    "MeanPeaksAutocor", "TempoAutocor", "Articulation", "EntropyAutocor", "InterfAutocor",
]  # fmt: skip

PAPER_NAMES = (
    "MAX",
    "MIN",
    "KURT",
    "TEMP",
    "ENTR1",
    "ENTR2",
    "HARM1",
    "HARM2",
    "ART",
    "ATT1",
    "ATT2",
    "VAR",
)
TOOLBOX_NAMES = {
    "MaxAutocor": "MAX",
    "MinAutocor": "MIN",
    "KurtosisAutocor": "KURT",
    "Attack": "ATT1",
    "ExtremEnvelop": "VAR",
    "MeanPeaksAutocor": "MeanPeaksAutocor",
    # These have the toolbox's 0 where the paper's descriptors are undefined.
    "TempoAutocor": "TempoAutocor",  # TEMP
    "Articulation": "Articulation",  # ART
    "EntropyAutocor": "EntropyAutocor",  # ENTR1, or ENTR2 when 'Enhanced'
    "InterfAutocor": "InterfAutocor",  # likewise HARM1 or HARM2
}


def _themselves(*words: str) -> dict[str, str]:
    return {word: word for word in words}


class EnvelopeOptions(FrameOptions, total=False):
    method: Annotated[
        Literal["Spectro", "Filter"],
        Option(
            "Envelopes from a spectrogram, or from a filter bank.",
            "Spectro",
            "Method",
            flags=_themselves("Spectro", "Filter"),
        ),
    ]
    mel: Annotated[bool, Option("Group the spectrogram into 40 mel bands.", False, "Mel", True)]
    filterbank: Annotated[
        Literal["Gammatone", "Scheirer", "Klapuri", "2Channels"],
        Option("The filter bank. Implies the filter method.", "Gammatone", "FilterbankType"),
    ]
    bands: Annotated[
        Count, Option("The number of Gammatone bands. Implies that bank.", word="Filterbank")
    ]
    smoother: Annotated[
        Literal["IIR", "HalfHann"],
        Option(
            "The low-pass filter of each band. Implies the filter method.",
            "IIR",
            "FilterType",
            synonyms={"halfhanning": "HalfHann"},
        ),
    ]
    log: Annotated[
        bool, Option(f"Compress the envelopes by the μ-law, μ = {MU:g}.", False, "Log", True)
    ]
    mu: Annotated[NonNegative, Option("Compress with this μ; 0 does not.", MU, "Mu", MU)]
    scale: Annotated[
        Literal["linear", "log"],
        Option(
            "The name of `log` in a sweep.",
            means={"linear": {"log": False}, "log": {"log": True}},
        ),
    ]


class PeriodicityOptions(EnvelopeOptions, total=False):
    curve: Annotated[
        Literal[
            "Envelope", "SpectralFlux", "Pitch", "RMS",
            "Gammatone", "Scheirer", "Klapuri", "bands", "bins",
        ],
        Option(
            "What the onset curve is made from. The names that a sweep uses work too.",
            "Envelope",
            flags=_themselves("Envelope", "SpectralFlux", "Pitch", "RMS")
            | {"DiffEnvelope": "Envelope"},
            synonyms={"flux": "SpectralFlux", "novelty": "Pitch"},
            means={bank: {"filterbank": bank} for bank in ("Gammatone", "Scheirer", "Klapuri")}
            | {"bands": {"mel": True}, "bins": {"method": "Spectro", "mel": False}},
        ),
    ]  # fmt: skip
    preset: Annotated[
        Literal["Klapuri99", "Scheirer"] | None,
        Option("An author's onset curve.", flags=_themselves("Klapuri99", "Scheirer")),
    ]
    hwr: Annotated[bool, Option("Keep only the envelopes' rises.", False, "HalfwaveDiff", True)]
    mix: Annotated[
        Fraction,
        Option(
            f"λ, the weight of the differences against the envelope; the paper's is {MIX}.",
            1.0,
            "Lambda",
        ),
    ]
    rises: Annotated[
        Literal["plain", "hwr", "mix"],
        Option(
            "The name of `hwr` and `mix` together in a sweep.",
            means={
                "plain": {"hwr": False, "mix": 1.0},
                "hwr": {"hwr": True, "mix": 1.0},
                "mix": {"hwr": True, "mix": MIX},
            },
        ),
    ]
    smooth: Annotated[
        Count | None,
        Option(
            "Smooth the differences over this many values.",
            None,
            "Smooth",
            SMOOTHING,
            synonyms={0: None},
        ),
    ]
    sum: Annotated[
        Literal["Before", "After", "Adjacent"],
        Option(
            "Add the channels before autocorrelation, after it, or in fives and then after.",
            "Before",
            "Sum",
        ),
    ]
    resonance: Annotated[
        Literal["ToiviainenSnyder", "vanNoorden", "off"],
        Option(
            "The curve that favours moderate tempi.",
            "ToiviainenSnyder",
            "Resonance",
            "ToiviainenSnyder",
            synonyms={
                "vonnoorden": "vanNoorden",
                "reson1": "ToiviainenSnyder",
                "reson2": "vanNoorden",
                "on": "ToiviainenSnyder",
                True: "ToiviainenSnyder",
                "no": "off",
                "none": "off",
                False: "off",
                None: "off",
            },
        ),
    ]
    enhanced: Annotated[
        bool,
        Option(
            "Remove multiples of each period from the autocorrelation.", False, "Enhanced", True
        ),
    ]
    min_tempo: Annotated[Positive, Option("The slowest pulse in BPM; 40 by default.", word="Min")]
    max_tempo: Annotated[Positive, Option("The fastest pulse in BPM; 200 by default.", word="Max")]


class ToolboxTempoOptions(PeriodicityOptions, total=False):
    periodicity: Annotated[
        Literal["Autocor", "Spectrum"],
        Option(
            "Find the tempo in the onset curve's autocorrelation, or in its spectrum.",
            "Autocor",
            flags=_themselves("Autocor", "Spectrum"),
        ),
    ]
    total: Annotated[Count, Option("Give up to this many tempi, best first.", 1, "Total")]


class PulseClarityOptions(PeriodicityOptions, total=False):
    descriptor: Annotated[
        Descriptor,
        Option(
            "What is measured; MAX by default.",
            "MAX",
            flags=_themselves(*PAPER_NAMES) | TOOLBOX_NAMES,
        ),
    ]
    total: Annotated[Count, Option("How many peaks MeanPeaksAutocor averages.", 1, "Total")]
    model: Annotated[
        Literal[1, 2, "both", "paper", "listeners", "listeners2"]
        | tuple[Literal[1, 2], ...]
        | None,
        Option(
            "In place of one descriptor: the toolbox's 1, 2 or [1, 2]; 'paper'; or our own "
            "'listeners2', or the earlier 'listeners'.",
            None,
            "Model",
            synonyms={0: None},
        ),
    ]
    factors: Annotated[
        Literal[1, 2, 3],
        Option("How many rows of its Table 2 the paper's model takes.", 3, "Factors"),
    ]


class BeatStrengthOptions(PeriodicityOptions, total=False):
    measure: Annotated[
        Literal["SUM", "PEAK"],
        Option(
            "The sum of the histogram (the default), or its peak over its mean.",
            "SUM",
            flags=_themselves("SUM", "PEAK"),
        ),
    ]


class LowEnergyOptions(FrameOptions, total=False):
    asr: Annotated[
        bool,
        Option("The average silence ratio: frames below half the mean energy.", False, "ASR", True),
    ]
