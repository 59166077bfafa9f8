"""Where the classes of release 0.1.0 are now, so that the pickles that name them still load."""

from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module of this package, and the modules that now hold its contents.
_WITHIN = {
    "arithmetic": "curves.formulas",
    "articulation": "curves.summaries envelopes.articulation envelopes.attacks",
    "audio": "audio.source audio.padding",
    "beat": "tempo.filters tempo.choice",
    "beat_histogram": "tempo.beat_strength",
    "clustering": "onsets.clusters onsets.density",
    "curves": "curves.arithmetic curves.smoothing curves.channels",
    "envelope": "envelopes.envelope",
    "excerpts": "curves.each_frame",
    "filterbank": "spectral.filterbank",
    "flux": "onsets.flux curves.smoothing",
    "frames": "curves.frames envelopes.rms",
    "intervals": "tempo.intervals",
    "level_flux": "onsets.level_flux",
    "levels": "spectral.bands spectral.levels",
    "modulation": "periodicity.modulation",
    "novelty": "onsets.novelty",
    "onsets": "curves.trimming curves.smoothing onsets.picking",
    "peaks": "curves.peaks",
    "periodicity": "periodicity.autocor periodicity.resonance periodicity.enhancement",
    "pitch": "tonality.pitch_periods",
    "resampling": "audio.resampling",
    "salience": "periodicity.descriptors",
    "separation": "spectral.separation",
    "smoothing": "envelopes.followers",
    "spectrum": "spectral.spectrum spectral.bands",
    "strengths": "onsets.events onsets.picking onsets.strengths onsets.density",
    "transforms": "spectral.transforms",
}
MOVED = {
    f"operators.{old}": [f"operators.{home}" for home in homes.split()]
    for old, homes in _WITHIN.items()
} | {"mirpy.mapping.ratings": ["mirpy.tables.ratings"]}


def finder_of(old: str) -> Callable[[str], Any]:
    """A module's ``__getattr__`` that looks a class up where the contents of `old` went."""

    def find(name: str) -> Any:
        # The import system asks a package for its submodules in this way too.
        is_submodule = name.islower() and not old.startswith("mirpy")
        for home in [] if is_submodule or name.startswith("__") else MOVED[old]:
            if hasattr(module := import_module(home), name):
                return getattr(module, name)
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    return find


class OldModules:
    """An import hook, asked last, that makes an empty module for each path that is gone."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = finder_of(module.__name__)
