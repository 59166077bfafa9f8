"""Constants fitted to labelled music. Each JSON file here names the script that writes it."""

import json
from functools import cache
from pathlib import Path
from typing import Any


@cache
def constants(name: str) -> dict[str, Any]:
    """The contents of one file."""
    return json.loads(Path(__file__).with_name(f"{name}.json").read_text("utf-8"))
