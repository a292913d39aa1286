"""Multidimensional scaling by majorization.

Only the names in `__all__`, and `smacofcli.sklearn.MDS`, are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, SmacofError, SmacofWarning
from .version import __version__

if TYPE_CHECKING:
    from .analyses.bootstrap import bootstrap
    from .analyses.compare import compare
    from .analyses.compiling import compile
    from .analyses.explain import explain
    from .analyses.jackknife import jackknife
    from .analyses.mantel import mantel
    from .analyses.permute import permute
    from .analyses.place import place
    from .analyses.published import Analysis
    from .analyses.scree import scree
    from .api import Result, fit, load

__all__ = [
    "Analysis",
    "InputError",
    "Result",
    "SmacofError",
    "SmacofWarning",
    "__version__",
    "bootstrap",
    "compare",
    "compile",
    "explain",
    "fit",
    "jackknife",
    "load",
    "mantel",
    "permute",
    "place",
    "scree",
]

# Imported on first use, so that the command can set numpy's threads before numpy is imported.
# Any other name is an analysis, with a folder of that name.
_MODULES = {
    "Result": ".api",
    "fit": ".api",
    "load": ".api",
    "Analysis": ".analyses.published",
    "compile": ".analyses.compiling",
}

if not TYPE_CHECKING:  # so that a type checker still finds a misspelt name

    def __getattr__(name: str) -> Any:
        if name in __all__:
            return getattr(import_module(_MODULES.get(name, f".analyses.{name}"), __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
