"""A function that builds a graph, made into one that gives its result."""

import functools
import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, Generic, ParamSpec, get_args, get_origin, get_type_hints

from mirpy.options import declared
from operators.errors import MirpyError
from operators.graph import Kind, Node
from operators.graph.switch import distribute

Arguments = ParamSpec("Arguments")


class Feature(Generic[Arguments]):
    """Call it for the result, or call `node` with the same arguments for the graph behind it.

    The result is a float, an array of times for events, and a `Signal` for a curve or a vector.
    """

    __name__: str

    def __init__(
        self, build: Callable[Arguments, Node], title: str, unit: str = "", **defaults: Any
    ) -> None:
        self._build, self._caption = build, (title, unit)
        functools.update_wrapper(self, build)
        self.__signature__ = inspect.signature(build).replace(return_annotation=Any)
        self._takes_words = any(
            each.kind is not each.VAR_KEYWORD and each.kind is not each.KEYWORD_ONLY
            for each in [*self.__signature__.parameters.values()][1:]
        )
        keywords = get_type_hints(build).get("keywords")
        if get_origin(keywords):
            self._document(get_args(keywords)[0], defaults)

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Any:
        result = self.node(*args, **kwargs).compute()
        if result.kind is Kind.EVENTS:
            return result.times
        return float(result) if result.clock is None and not result.shape else result

    def node(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Node:
        """The graph of this call, not yet computed. Print it, or `walk` it, to see its stages."""
        if len(args) > 1 and not self._takes_words:
            keywords = [*self.__signature__.parameters][1:]
            raise MirpyError(
                f"{self.__name__} takes its options as keywords, not as MATLAB-style words such "
                f"as {args[1]!r}. It has {', '.join(f'{name}=' for name in keywords)}."
            )
        return distribute(self._captioned, *args, **kwargs)

    def _captioned(self, *args: Any, **kwargs: Any) -> Node:
        node = self._build(*args, **kwargs)
        return node.captioned(*self._caption)

    def __reduce__(self) -> str:
        return self.__name__

    def __repr__(self) -> str:
        return f"<mirpy.{self.__name__}>"

    def _document(self, options: type, defaults: Mapping[str, Any]) -> None:
        """Put the declared options where ``help`` and a notebook's completion look for them."""
        lines = ["Other Parameters", "----------------"]
        *positional, _ = self.__signature__.parameters.values()
        keywords = []
        for entry in declared(options).values():
            spellings = ", ".join(repr(w) for w in (entry.option.word, *entry.option.flags) if w)
            about = entry.option.about + (f" MATLAB style: {spellings}." if spellings else "")
            lines += [entry.keyword, textwrap.indent(textwrap.fill(about, 92), "    ")]
            default = defaults.get(entry.keyword, entry.option.default)
            keywords.append(
                inspect.Parameter(entry.keyword, inspect.Parameter.KEYWORD_ONLY, default=default)
            )
        self.__signature__ = self.__signature__.replace(parameters=[*positional, *keywords])
        head, _mark, examples = inspect.cleandoc(self.__doc__ or "").partition("\n\nExamples\n")
        self.__doc__ = "\n\n".join([head, "\n".join(lines)]) + _mark + examples


def feature(
    title: str, unit: str = "", **defaults: Any
) -> Callable[[Callable[Arguments, Node]], Feature[Arguments]]:
    """Make a `Feature`, whose results and plots have this title and this unit.

    Its signature shows the declared defaults, or these `defaults` where it has its own.
    """
    return lambda build: Feature(build, title, unit, **defaults)
