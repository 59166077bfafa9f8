"""Figure 1 of the 2008 paper as one switched graph: all 3,561 predictors of pulse clarity."""

from typing import Any

from mirpy.clarity import stages
from mirpy.clarity.descriptors import PERIODIC
from mirpy.clarity.options import TOOLBOX_NAMES
from operators.audio.padding import Pad
from operators.curves.arithmetic import HWR, Diff, Log, Mix
from operators.curves.channels import Sum
from operators.envelopes.articulation import LowEnergy, Variability
from operators.envelopes.attacks import AttackSharpness, AttackSlope
from operators.envelopes.envelope import Envelope
from operators.envelopes.rms import RMS
from operators.graph import Node, Switch
from operators.onsets.flux import Flux
from operators.onsets.novelty import Novelty
from operators.periodicity.autocor import Autocor
from operators.periodicity.enhancement import Enhance
from operators.periodicity.resonance import Resonance
from operators.spectral.filterbank import Filterbank

BANKS = {"Gammatone": stages.GAMMATONE_BANDS, "Scheirer": None, "Klapuri": None}
ENVELOPES = (*BANKS, "bands", "bins")
PERIODIC_NAMES = ("MAX", "MIN", "KURT", "TEMP", "ENTR1", "HARM1", "ENTR2", "HARM2")

# What `pulseclarity` calls the labels of the switches, in lower case.
SYNONYMS = {
    "spectralflux": "flux",
    "pitch": "novelty",
    "halfhanning": "HalfHann",
    "off": "none",
    "toiviainensnyder": "reson1",
    "vannoorden": "reson2",
    "vonnoorden": "reson2",
} | {word.lower(): name for word, name in TOOLBOX_NAMES.items()}

# The paper's tables, row by row. Where a row does not name a stage, it is taken to be absent.
TABLE_1 = (
    "Klapuri/HalfHann/log/hwr/before/reson1/MIN",
    "Scheirer/IIR/linear/plain/after/none/KURT",
    "Scheirer/IIR/log/hwr/after/none/HARM1",
    "Klapuri/IIR/log/mix/before/reson2/ENTR2",
    "flux/reson1/MIN",
)
TABLE_2 = (
    TABLE_1[0],
    "Gammatone/HalfHann/log/hwr/after/reson1/TEMP",
    "Klapuri/IIR/log/mix/before/none/ENTR1",
)


def flowchart(audio: Node) -> Node:
    """Every predictor, switched by curve, smoother, scale, rises, sum, resonance and descriptor."""
    envelopes = _envelopes(audio)
    levels = Switch("scale", {"linear": envelopes, "log": Log(envelopes)})
    plain = Sum(Autocor(_onset_curves(audio, levels)))
    weighted = Switch(
        "resonance",
        {"none": plain, "reson1": Resonance(plain), "reson2": Resonance(plain, "vanNoorden")},
    )
    curves = {False: weighted, True: Enhance(weighted)}
    periodic = {name: PERIODIC[name][0](curves[bool(PERIODIC[name][1])]) for name in PERIODIC_NAMES}
    total = Sum(envelopes)
    detail = Switch(
        "curve", dict.fromkeys(ENVELOPES, total) | {"bins": stages.attack_detail(audio)}
    )
    local = {
        "ART": LowEnergy(RMS(audio), "ASR", "NaN"),
        "ATT1": AttackSlope(total, detail),
        "ATT2": AttackSharpness(Sum(Diff(levels)), Sum(levels)),
        "VAR": Variability(total),
    }
    return Switch("descriptor", periodic | local)


def _envelopes(audio: Node) -> Node:
    banks = {design: Filterbank(Pad(audio), design, count) for design, count in BANKS.items()}  # type: ignore[arg-type]
    smoothers: Any = Switch("smoother", ["IIR", "HalfHann"])
    filtered = Envelope(Switch("curve", banks), smoothers)
    spectral = {
        "bands": stages.spectro_envelope(audio, mel=True),
        "bins": stages.spectro_envelope(audio),
    }
    return Switch("curve", dict.fromkeys(BANKS, filtered) | spectral)


def _onset_curves(audio: Node, levels: Node) -> Node:
    change = Diff(levels)
    rises = Switch("rises", {"plain": change, "hwr": HWR(change), "mix": Mix(HWR(change), levels)})
    summed = Switch(
        "sum", {"before": Sum(rises), "adjacent": Sum(rises, stages.ADJACENT), "after": rises}
    )
    others = {
        "flux": Flux(audio, rectified=True),
        "novelty": Diff(Novelty(audio)),
        "rms": Diff(RMS(audio)),
    }
    return Switch("curve", dict.fromkeys(ENVELOPES, summed) | others)
