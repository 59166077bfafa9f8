"""Pictures of results and of graphs. matplotlib is imported only when something is drawn."""

from operators.plotting.diagram import draw_graph
from operators.plotting.signals import plot_node, plot_signal

__all__ = ["draw_graph", "plot_node", "plot_signal"]
