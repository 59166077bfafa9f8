"""A hook of MkDocs that adds the API reference, with an entry for each name that mirpy exports."""

import inspect
import json

from mkdocs.structure.files import File
from pygments.formatters import HtmlFormatter

import mirpy

WIDTH = 96  # letters in a line of a signature
# The classes whose methods a user calls or overrides. Those of an operator are its machinery.
BASES = ("Node", "Operator", "Local", "Streaming", "Switch", "Audio")
PAGES = {
    "functions": (
        "Functions",
        "`help(mp.pulseclarity)` shows the same text in Python. A function that measures something "
        "also has `.node`, which takes the same arguments and gives the graph, not yet computed.",
    ),
    "operators": (
        "Operators",
        "An operator takes a node or a path, and gives a node. "
        "[Building your own measure](../operators.md) shows how to chain them.",
    ),
    "classes": (
        "Nodes, results and models",
        "These are the objects that mirpy gives you, and the classes that you can derive from.",
    ),
}


def on_files(files, config):
    for page, (title, opening) in PAGES.items():
        names = sorted((name for name in mirpy.__all__ if page_of(name) == page), key=str.lower)
        index = ", ".join(f"[`{name}`](#{name.lower()})" for name in names)
        text = "\n\n".join([f"# {title}", opening, index, *map(entry, names)])
        files.append(File.generated(config, f"api/{page}.md", content=text))
    colours = HtmlFormatter().get_style_defs(".highlight")
    files.append(File.generated(config, "code.css", content=colours))
    return files


def page_of(name):
    public = getattr(mirpy, name)
    if not isinstance(public, type):
        return "functions" if callable(public) else "classes"
    return "operators" if issubclass(public, mirpy.Node) and name not in BASES else "classes"


def entry(name):
    if name == "__version__":
        return "## `__version__`\n\nThe version of mirpy, as text. Give it in your paper."
    options = {
        "members": None if page_of(name) == "classes" else False,  # None is all that are public
        "inherited_members": name == "RatingModel",
        "show_if_no_docstring": name == "Kind",
    }
    directive = f"::: {origin(name)}\n    options: {json.dumps(options)}"
    return f"## {name}\n\n{signature(name)}\n\n{directive}"


def origin(name):
    """Where it is defined. `mirpy.speed` would not do, since a package has that name too."""
    public = getattr(mirpy, name)
    if not callable(public):
        public = type(public)
    if not isinstance(public, type):
        return f"{public.__module__}.{public.__name__}"
    return (
        f"mirpy.{name}"
        if public.__module__ == "mirpy"
        else f"{public.__module__}.{public.__name__}"
    )


def signature(name):
    """The call as it is at run time, when options and fields have become parameters."""
    public = getattr(mirpy, name)
    if page_of(name) == "classes" and name not in ("Audio", "Signal", "Switch"):
        return ""
    parameters = inspect.signature(public).parameters.values()
    plain = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    lines = [""]
    for part in f"mp.{name}{inspect.Signature(plain)}".split(" "):
        if len(lines[-1] + part) > WIDTH:
            lines.append("    ")
        lines[-1] += f"{part} "
    return "\n".join(["```python", *(line.rstrip() for line in lines), "```"])
