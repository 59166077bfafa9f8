"""Write the samples of a release. Run this file with that release installed, and name a folder.

Everything is made from synthetic signals.
"""

import argparse
import inspect
import json
import pickle
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xxhash

import mirpy as mp
from mirpy.cli.parser import build_parser

RATE = 4000
FEATURES = ["pulseclarity", "tempo"]


def pulse(period=2000):
    return mp.Audio((100 * (np.arange(7 * RATE) % period < 40)).astype(np.int8), RATE)


def recordings():
    return {"fast": pulse(1600), "slow": pulse(2400)}


def predictors():
    values = np.random.default_rng(0).uniform(1, 2, (30, 4))
    return pd.DataFrame(values, [f"clip{n}" for n in range(30)], list("abcd"))


def graphs():
    """Graphs on the placeholder that between them hold every class that a user could pickle."""
    audio = mp.Audio()
    envelope = mp.Envelope(mp.Filterbank(audio, "Scheirer"))
    one_each = {
        path.settings.get("descriptor", name): path.node for name, path in mp.paths("all").items()
    }
    return [
        *one_each.values(),
        *(path.node for path in mp.paths("table1").values()),
        mp.pulseclarity.node(audio, "Pitch"),
        mp.pulseclarity.node(audio, "Scheirer", "MeanPeaksAutocor", "Smooth"),
        mp.pulseclarity.node(audio, frame=3, cut="audio"),
        *(mp.pulseclarity.node(audio, model=model) for model in ("both", "listeners")),
        mp.tempo.node(audio, "SpectralFlux"),
        mp.beatstrength.node(audio),
        mp.eventdensity.node(audio),
        mp.Peaks(mp.Normalize(mp.Sum(envelope))),
        mp.Bands(mp.Spectrum(audio)),
        mp.Similarity(audio),
        mp.Switch.optional(envelope, mp.Log),
        mp.tempo.node(audio, log=mp.Switch("log", [False, True])),
    ]


def surface():
    """The parameters of every public name and method, and the flags of every command."""

    def parameters(function):
        return [
            [
                each.name,
                each.kind.name,
                None if each.default in (each.empty, ...) else repr(each.default),
            ]
            for each in inspect.signature(function).parameters.values()
        ]

    calls, attributes = {}, {}
    for name in mp.__all__:
        public = getattr(mp, name)
        owner = public if isinstance(public, type) else type(public)
        is_plain = isinstance(public, type) and issubclass(public, Exception | str)
        if callable(public) and not is_plain:
            calls[name] = parameters(public)
        if name in ("Audio", "Kind", "Node", "RatingModel", "Signal", "Switch", "cache", "tempo"):
            attributes[name] = [
                key for key in dir(owner) if key[0] != "_" and not hasattr(str, key)
            ]
            for key in attributes[name]:
                if inspect.isfunction(method := getattr(owner, key)):
                    calls[f"{name}.{key}"] = parameters(method)
    [group] = [a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction)]
    flags = {
        command: [
            f"{flag} {choice}".strip()
            for action in parser._actions
            for flag in action.option_strings or [action.dest]
            for choice in action.choices or [""]
        ]
        for command, parser in group.choices.items()
    }
    return {"names": mp.__all__, "calls": calls, "attributes": attributes, "flags": flags}


def main(folder):
    warnings.simplefilter("ignore", mp.MirpyWarning)
    folder.mkdir(exist_ok=True)
    table = predictors()
    ratings = 2 * table["a"] - table["c"] + 0.3 * np.sin(np.arange(30))
    models = {
        method: mp.fit_ratings(table, ratings, method) for method in ("stepwise", "mlr", "pls")
    }
    for method, model in models.items():
        model.save(folder / f"{method}.json")
    signals = [
        mp.pulseclarity(pulse(), frame=4),
        mp.Flux(pulse()).compute(),
        mp.onsets.node(pulse()).compute(),
        mp.Autocor(mp.RMS(pulse())).compute(),
    ]
    stored = {
        "graphs": graphs(),
        "printed": [[type(node).__name__ for node in graph.walk()] for graph in graphs()],
        "node": mp.pulseclarity.node(pulse(), "Min", "Klapuri99"),
        "value": mp.pulseclarity(pulse(), "Min", "Klapuri99"),
        "signals": [(s, str(s.kind), s.values, s.times if s.clock else s.lags) for s in signals],
        "models": {
            m: (model, model.predict(table).to_numpy(), model.cv_r2) for m, model in models.items()
        },
        "others": [
            mp.paths("table2"),
            mp.speed_features(pulse()),
            mp.hpss(mp.Audio()),
            mp.MirpyError("stored"),
            models["mlr"].summary(),
        ],
        "functions": {
            name: getattr(mp, name) for name in mp.__all__ if callable(getattr(mp, name))
        },
    }
    (folder / "objects.pickle").write_bytes(pickle.dumps(stored))
    mp.extract(recordings(), FEATURES, workers=0, output=folder / "run.csv")
    columns = xxhash.xxh3_64_hexdigest("\n".join(mp.paths("all")).encode())
    lines = [
        f"{json.dumps(k)}: {json.dumps(v)}" for k, v in (surface() | {"columns": columns}).items()
    ]
    (folder / "surface.json").write_text(
        "{\n" + ",\n".join(lines).replace(']], "', ']],\n "') + "\n}\n"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
