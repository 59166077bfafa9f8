"""The services that a node offers its user, but that folders above the graph provide.

A node can be plotted and saved, and a path can stand for its audio. The graph knows only that such
services exist. The package's ``__init__`` says where each lives, and it is imported on first use.
"""

from importlib import import_module
from typing import Any

PROVIDERS: dict[str, str] = {}  # the module that defines each name


def provided(name: str) -> Any:
    """The class or function of this name, from the module that provides it."""
    return getattr(import_module(PROVIDERS[name]), name)
