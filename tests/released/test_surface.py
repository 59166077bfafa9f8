"""A program that was written against release 0.1.0 keeps working."""

import json
from pathlib import Path

import pytest
import xxhash

import mirpy as mp
from tests.released.write_samples import surface

RELEASED = json.loads(Path(__file__).with_name("0.1.0").joinpath("surface.json").read_text())


@pytest.fixture(scope="module")
def today():
    return surface()


def test_names_attributes_and_flags_remain(today):
    assert set(RELEASED["names"]) <= set(today["names"])
    for part in ("attributes", "flags"):
        for owner, members in RELEASED[part].items():
            assert set(members) <= set(today[part][owner]), owner


def test_parameters_keep_their_names_places_and_defaults(today):
    for name, old in RELEASED["calls"].items():
        new = today["calls"][name]
        positional = [each for each in old if "POSITIONAL" in each[1]]
        assert [each[:2] for each in new[: len(positional)]] == [e[:2] for e in positional], name
        defaults = {parameter: default for parameter, _, default in new}
        for parameter, kind, default in old:
            if kind != "VAR_KEYWORD":
                assert parameter in defaults, f"{name}: {parameter}"
                assert default in (None, defaults[parameter]), f"{name}: {parameter}"


def test_the_columns_of_a_sweep_keep_their_names_and_order():
    assert xxhash.xxh3_64_hexdigest("\n".join(mp.paths("all")).encode()) == RELEASED["columns"]
