"""The user's own projection, behind a guard that turns its faults into messages."""

import sys
import traceback
import types
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters, Projection
from ...readers import read_text


@dataclass(frozen=True)
class UserProjection:
    """It carries the file's text, so a worker on another machine needs no copy of the file."""

    origin: str
    name: str
    source: str = ""
    function: Callable[[Array], Any] | None = None

    def __call__(self, configuration: Array) -> Array:
        function = self.function or _defined(self.origin, self.name, self.source)
        try:
            returned = function(np.array(configuration))
        except (Exception, SystemExit) as error:
            raise _failure(self.origin, f"the projection {self.name}", error) from error
        try:
            result = np.array(returned, float) if not np.iscomplexobj(returned) else None
        except (TypeError, ValueError):
            result = None
        if result is None or result.shape != configuration.shape:
            got = (
                f"the shape {result.shape}"
                if result is not None and result.ndim
                else type(returned).__name__
            )
            raise InputError(
                f"{self.origin}: the projection {self.name} returned {got}. It must return an "
                f"array of real numbers with the shape that it was given, {configuration.shape}."
            )
        if not np.isfinite(result).all():
            raise InputError(
                f"{self.origin}: the projection {self.name} returned NaN or infinity. It must "
                "return finite coordinates; look for a division by zero."
            )
        return result


def _failure(origin: str, what: str, error: BaseException) -> InputError:
    lines = [
        frame.lineno
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename == origin
    ]
    line = error.lineno if isinstance(error, SyntaxError) else lines[-1] if lines else None
    place = f"{origin}, line {line}" if line else origin
    return InputError(f"{place}: {what} failed with {type(error).__name__}: {error}. Correct it.")


@lru_cache(maxsize=8)
def _defined(origin: str, name: str, source: str) -> Callable[[Array], Any]:
    module = types.ModuleType("smacof_projection")
    module.__file__ = origin
    sys.modules[module.__name__] = module  # dataclasses look their module up
    try:
        exec(compile(source, origin, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        raise _failure(origin, "loading the file", error) from error
    if not callable(function := getattr(module, name, None)):
        raise InputError(
            f"{origin}: there is no function {name}. Define it, or correct the key projection."
        )
    return function


def load_projection(keys: Parameters, allow_code: bool) -> UserProjection | None:
    if (value := keys.projection) is None:
        return None
    if not isinstance(value, Projection):
        if not callable(value):
            raise keys.refuse("projection", "projection must be a function, or file.py:function.")
        return UserProjection("projection", getattr(value, "__name__", "function"), function=value)
    if not allow_code:
        raise keys.refuse(
            "projection",
            f"projection would run the Python code in {value.path}. If you trust that file, add "
            "--allow-code.",
        )
    loaded = UserProjection(str(value.path), value.function, read_text(value.path))
    _defined(loaded.origin, loaded.name, loaded.source)
    return loaded
