"""The lazy graph: node identity, evaluation block by block, and the `Signal` result."""

from operators.arrays import Array
from operators.graph.clock import Clock, EventClock, FrameClock, SampleClock
from operators.graph.evaluation import compute
from operators.graph.memory import cache
from operators.graph.node import Node, Source, as_node
from operators.graph.operator import Local, Operator, Origin, Process, Streaming
from operators.graph.parameters import Count, Fraction, NonNegative, Positive
from operators.graph.plan import Plan
from operators.graph.signal import CURVES, FrameView, Kind, Signal, join
from operators.graph.switch import Switch

__all__ = [
    "CURVES",
    "Array",
    "Clock",
    "Count",
    "EventClock",
    "Fraction",
    "FrameClock",
    "FrameView",
    "Kind",
    "Local",
    "Node",
    "NonNegative",
    "Operator",
    "Origin",
    "Plan",
    "Positive",
    "Process",
    "SampleClock",
    "Signal",
    "Source",
    "Streaming",
    "Switch",
    "as_node",
    "cache",
    "compute",
    "join",
]
