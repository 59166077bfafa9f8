"""The speed pipeline with every switch open: each result under every setting that it feels."""

from mirpy.speed import models
from mirpy.speed.pipeline import FEATURES, Pipeline
from operators.graph import Node, Switch


def flowchart(audio: Node) -> Node:
    """Switched by separation, suppress_vibrato, k, weighting, s_curve, model and feature."""
    pipeline = Pipeline(audio, Switch)
    features = {name: getattr(pipeline, name) for name in (*FEATURES, "perceived_tempo")}
    speeds = Switch(
        "model", {name: models.model(pipeline, name) for name in (*models.BETAS, "listeners")}
    )
    return Switch("feature", features | {"speed": speeds})
