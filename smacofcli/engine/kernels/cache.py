"""The disk cache of compiled kernels, in which a damaged or stale entry counts as absent.

numba's own cache looks only at the file that defines a kernel, not at the helpers and constants
that are compiled into it, and it loads whatever it finds. Here each entry is one file that starts
with a checksum of its content and of everything that it was built from.
"""

import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def attach_cache(dispatcher: Any) -> str | None:
    """Give a numba function this cache, and return its folder. None if there can be no cache.

    That is so if no folder is writable, or if numba has changed the internals that are used here.
    """
    try:
        dispatcher._cache = cache = _KernelCache(dispatcher.py_func, dispatcher.targetoptions)
        return cache.cache_path
    except Exception:
        return None


class _KernelCache:
    """numba chooses the folder and serialises the code.

    Whatever goes wrong in that, be it a full disk, costs the time to compile and not the result.
    """

    def __init__(self, kernel: Callable[..., Any], options: Mapping[str, Any]) -> None:
        from numba.core.caching import FunctionCache

        self._allocates = options.get("_nrt", True)
        self._numba = FunctionCache(kernel)
        self._numba._cache_file = _Entries(Path(self._numba.cache_path), kernel)

    @property
    def cache_path(self) -> str:
        return str(self._numba.cache_path)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            if not self._allocates:
                # Without numba's runtime, the code needs none of what the public method imports.
                return self._numba._load_overload(signature, context)
            return self._numba.load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            self._numba.save_overload(signature, compiled)


class _Entries:
    """One kernel's files: one for each combination of argument types and processor."""

    def __init__(self, folder: Path, kernel: Callable[..., Any]) -> None:
        self._folder, self._kernel = folder, kernel

    def load(self, key: tuple[Any, ...]) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        return pickle.loads(payload) if checksum == self._checksum(key, payload) else None

    def save(self, key: tuple[Any, ...], compiled: Any) -> None:
        path, payload = self._path(key), numba.core.serialize.dumps(compiled)
        temporary = path.with_suffix(f".{uuid.uuid4().hex}.tmp")
        try:
            temporary.write_bytes(self._checksum(key, payload) + payload)
            os.replace(temporary, path)
        finally:
            temporary.unlink(missing_ok=True)

    def _path(self, key: tuple[Any, ...]) -> Path:
        # Without the version of the source, so that a new entry replaces the stale one.
        name = f"{self._kernel.__module__.rpartition('.')[2]}.{self._kernel.__name__}"
        variant = hashlib.sha256(self._variant(key)).hexdigest()[:16]
        return self._folder / f"{name}.{sys.implementation.cache_tag}.{variant}.kernel"

    def _checksum(self, key: tuple[Any, ...], payload: bytes) -> bytes:
        return hashlib.sha256(self._sources + self._variant(key) + payload).digest()

    def _variant(self, key: tuple[Any, ...]) -> bytes:
        """The argument types, the processor, and what tells apart the kernels of one factory."""
        closure = [cell.cell_contents for cell in self._kernel.__closure__ or ()]
        return repr([*key[:2], *(getattr(each, "__name__", each) for each in closure)]).encode()

    @cached_property
    def _sources(self) -> bytes:
        """Not before the first call, when the kernel's module has defined all its names."""
        return source_digest(self._kernel)


def source_digest(kernel: Callable[..., Any]) -> bytes:
    """Changes with every file and constant that the kernel is built from, and with the compiler."""
    here = Path(__file__)
    files, constants = {here, here.with_name("compiler.py")}, set()
    package = kernel.__module__.partition(".")[0]
    for name, value in _dependencies(kernel.__name__, kernel, set()):
        if isinstance(value, FunctionType):
            files.add(Path(value.__code__.co_filename))
        elif isinstance(value, ModuleType):
            if value.__name__.partition(".")[0] == package:
                files.add(Path(str(value.__file__)))
        elif isinstance(value, np.ndarray):
            constants.add(f"{name} {value.dtype} {value.tolist()}")
        elif isinstance(value, int | float | str | bytes | tuple | type | np.generic | np.dtype):
            constants.add(f"{name} {value!r}")
    contents = [hashlib.sha256(path.read_bytes()).hexdigest() for path in files if path.is_file()]
    versions = numba.__version__, llvmlite.__version__, np.__version__
    return hashlib.sha256(repr((versions, sorted(contents), sorted(constants))).encode()).digest()


def _dependencies(name: str, value: Any, seen: set[Any]) -> Iterator[tuple[str, Any]]:
    """The value and, if it is a function, all that its code names, directly or through others."""
    value = getattr(value, "py_func", None) or getattr(value, "__wrapped__", value)
    yield name, value
    if not isinstance(value, FunctionType) or value in seen:
        return
    seen.add(value)
    names = set(_names_in(value.__code__))
    used = {name: value.__globals__[name] for name in names & value.__globals__.keys()}
    cells = [cell.cell_contents for cell in value.__closure__ or ()]
    used |= dict(zip(value.__code__.co_freevars, cells, strict=True))
    for inner, member in used.items():
        yield from _dependencies(inner, member, seen)
        if isinstance(member, ModuleType) and not member.__name__.startswith(("numpy", "numba")):
            for attribute in names & vars(member).keys():
                yield from _dependencies(attribute, getattr(member, attribute), seen)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
