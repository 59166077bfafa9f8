"""Models of pulse clarity: formulas over several descriptors."""

from collections.abc import Callable
from typing import Any

from mirpy.clarity import stages
from mirpy.options import Settings
from operators.arithmetic import Combination, Power
from operators.errors import MirpyError
from operators.graph import Kind, Node

Predictor = Callable[..., Node]

# The toolbox's models: a gain, an exponent, and the predictor that they apply to.
TOOLBOX: dict[int, tuple[float, float, dict[str, Any]]] = {
    1: (2.2015, 0.1, {"descriptor": "MAX"}),
    2: (
        3.5982,
        1.87,
        {
            "descriptor": "HARM1",
            "filterbank": "Gammatone",
            "log": False,
            "mix": 0.8,
            "sum": "After",
            "resonance": "off",
        },
    ),
}


def model(source: Node, settings: Settings, predictor: Predictor) -> Node:
    """The model that the settings name. `predictor` builds one path from keywords."""
    name = settings["model"]
    stages.require(source, "A model", Kind.WAVEFORM)
    frame, hop = stages.framing(settings) or (None, None)
    numbers = (1, 2) if name == "both" else name if isinstance(name, tuple) else (name,)
    if not numbers or len(set(numbers)) < len(numbers):
        raise MirpyError(f"model must be 1, 2 or [1, 2], not {list(numbers)}.")
    gains, exponents, paths = zip(*(TOOLBOX[number] for number in sorted(numbers)), strict=True)
    terms = (predictor(source, frame=frame, hop=hop, **path) for path in paths)
    return Combination(tuple(map(Power, terms, exponents)), gains)
