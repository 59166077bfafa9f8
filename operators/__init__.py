"""The vocabulary of mirpy: a lazy graph, numba kernels and operators. Import `mirpy` instead."""

import sys

from operators.graph.hooks import PROVIDERS
from operators.moved import OldModules

PROVIDERS.update(
    Audio="operators.audio.source",
    save="operators.audio.saving",
    play="operators.audio.playing",
    to_pandas="operators.graph.tabular",
    node_html="operators.plotting.notebook",
    signal_html="operators.plotting.notebook",
    draw_graph="operators.plotting.diagram",
    plot_node="operators.plotting.signals",
    plot_signal="operators.plotting.signals",
)
sys.meta_path.append(OldModules())
