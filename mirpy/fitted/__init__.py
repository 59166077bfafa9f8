"""Constants fitted to labelled music. Each JSON file here names the script that writes it."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from operators.curves.formulas import Combination
from operators.graph import Node


@cache
def constants(name: str) -> dict[str, Any]:
    """The contents of one file."""
    return json.loads(Path(__file__).with_name(f"{name}.json").read_text("utf-8"))


def standardised_sum(terms: Mapping[str, Node], betas: Mapping[str, float], name: str) -> Node:
    """The sum of ``beta (term - mean) / deviation``, with the means and deviations of one file."""
    scales = constants(name)["scales"]
    weights = {term: beta / scales[term][1] for term, beta in betas.items()}
    offset = -sum(weight * scales[term][0] for term, weight in weights.items())
    return Combination(tuple(terms[term] for term in betas), tuple(weights.values()), offset)


def fitted_sum(terms: Mapping[str, Node], name: str) -> Node:
    """The regression in one file."""
    fitted = constants(name)
    weights = tuple(fitted["weights"][term] for term in terms)
    return Combination(tuple(terms.values()), weights, fitted["intercept"])
