"""Where sounds begin: flux and novelty, the picking of onsets, their strengths and clusters."""

from operators.moved import finder_of

__getattr__ = finder_of(__name__)  # pickles of 0.1.0 know this folder as one module
