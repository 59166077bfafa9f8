"""Importing our `operators` package, even where a user's own ``operators.py`` would be found first.

Python looks a module up in ``sys.modules`` before it asks for its package. So once the package's
direct members are loaded, the name ``operators`` is not needed, and goes back to the user. For that
to hold, our code always writes ``from operators.x import y``.
"""

import sys
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path

NAME = "operators"


def load_operators() -> None:
    """Make ``from operators.x import y`` reach our package, without running the user's file."""
    ours = PathFinder.find_spec(NAME, [str(Path(__file__).parents[1])])
    if not (ours and ours.origin and ours.loader):  # as in a frozen program, which has no clash
        return
    theirs = sys.modules.get(NAME)
    found = getattr(theirs, "__spec__", None) if theirs else find_spec(NAME)
    if found and found.origin and Path(found.origin).resolve() == Path(ours.origin).resolve():
        return
    script = getattr(sys.modules.get("__main__"), "__file__", None)
    if found and found.origin and script and Path(found.origin).resolve() == Path(script).resolve():
        # Unpickling imports a class's top package, which would run the script again in each worker.
        raise ImportError(
            f"The script {script} is in the way of mirpy's own package {NAME!r}. Rename it."
        )
    sys.modules[NAME] = package = module_from_spec(ours)
    try:
        ours.loader.exec_module(package)
        for member in Path(ours.origin).parent.iterdir():
            is_module = member.suffix == ".py" or (member / "__init__.py").exists()
            if is_module and not member.name.startswith(("_", ".")):
                import_module(f"{NAME}.{member.stem}")
        for old in sys.modules[f"{NAME}.moved"].MOVED:
            if old.startswith(NAME):
                import_module(old)
    finally:
        del sys.modules[NAME]
        sys.modules.update({NAME: theirs} if theirs else {})


load_operators()
