"""An extension of Griffe: a function's options are added to its docstring only at run time."""

import inspect

import griffe

import mirpy

# The theme shows no title for this section, and Griffe refuses it if it is empty.
OPTIONS = "Other Parameters\n----------------"


class RunTimeDocstrings(griffe.Extension):
    def on_function_instance(self, *, func, **_):
        public = getattr(mirpy, func.name) if func.name in mirpy.__all__ else None
        if func.docstring and func.path == f"{getattr(public, '__module__', '')}.{func.name}":
            text = inspect.getdoc(public).removesuffix(OPTIONS)
            func.docstring.value = text.replace(OPTIONS, "Parameters\n----------")
