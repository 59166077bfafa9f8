"""The speed pipeline with every switch open: each result under every setting that it feels."""

from collections.abc import Mapping
from typing import Any

from mirpy.speed import models
from mirpy.speed.pipeline import FEATURES, TEMPO_METHODS, Pipeline
from operators.graph import Node, Switch

ON_REQUEST = "tempo_method"  # a switch only if asked for, since its label would rename columns


def flowchart(audio: Node, both_tempi: bool = False) -> Node:
    """Switched by separation, suppress_vibrato, k, weighting, s_curve, model and feature."""

    def choose(name: str, alternatives: Mapping[Any, Any]) -> Any:
        if name == ON_REQUEST and not both_tempi:
            return alternatives[TEMPO_METHODS[0]]
        return Switch(name, alternatives)

    pipeline = Pipeline(audio, choose)
    features = {name: getattr(pipeline, name) for name in (*FEATURES, "perceived_tempo")}
    speeds = Switch(
        "model", {name: models.model(pipeline, name) for name in (*models.BETAS, "listeners")}
    )
    return Switch("feature", features | {"speed": speeds})
