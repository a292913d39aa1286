"""What a format is given, and what it may give back."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from ...engine.arrays import Array
from ...errors import InputError, SmacofError
from ..grid import Grid
from ..matrix import Matrix
from ..table import Table
from ..text.decoding import decode
from ..text.unpacking import ZIP, raw_bytes, shown_path, zip_members

Content = Grid | Array | Table | list[Matrix]
_HEAD = 2**16


class DataFile:
    """A file, a pipe or a member of an archive, read no further than is asked."""

    def __init__(
        self,
        path: Path,
        matrix: bool,
        unpacked: bytes | None = None,
        wrappings: tuple[str, ...] = (),
    ) -> None:
        self.path, self.origin = path, shown_path(path)
        self.matrix = matrix  # the caller expects proximities, not a table
        self.wrappings = wrappings  # outermost first
        self._unpacked = unpacked

    def inner(self, content: bytes, wrapping: str) -> "DataFile":
        return DataFile(self.path, self.matrix, content, (*self.wrappings, wrapping))

    @cached_property
    def on_disk(self) -> bool:
        """Whether the path holds these very bytes, so that they can be mapped or read in part."""
        with suppress(OSError):
            return self._unpacked is None and str(self.path) != "-" and self.path.is_file()
        return False

    @cached_property
    def content(self) -> bytes:
        return raw_bytes(self.path) if self._unpacked is None else self._unpacked

    @cached_property
    def head(self) -> bytes:
        if self.on_disk:
            with suppress(OSError), self.path.open("rb") as stream:
                return stream.read(_HEAD)
        return self.content[:_HEAD]

    @cached_property
    def start(self) -> str:
        """The head as text, without leading white space: good enough to find ASCII marks."""
        wide = self.head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = self.head.decode("utf-16" if wide else "utf-8-sig", "replace")
        return text.lstrip().replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def members(self) -> dict[str, int]:
        """The names and sizes of the files in a zip archive; none for any other file."""
        return zip_members(self.content, self.origin) if self.head.startswith(ZIP) else {}

    def take_content(self) -> bytes:
        """For the last reader, so that the bytes are freed as soon as it has done with them."""
        content, self._unpacked = self.content, None
        del self.content
        return content

    def stream(self) -> Any:
        return self.path.open("rb") if self.on_disk else io.BytesIO(self.content)

    def text(self, encoding: str | None) -> str:
        return decode(self.content, self.origin, encoding)[0]

    def refuse(self, message: str) -> InputError:
        return InputError(f"{self.origin}: {message}")

    def library(self, module: str, kind: str) -> Any:
        """Import a library that only this format needs, or say how to install it."""
        try:
            return import_module(module)
        except ImportError:
            package = module.partition(".")[0]
            raise self.refuse(
                f"reading {kind} needs {package}. Install it with: pip install {package}"
            ) from None

    @contextmanager
    def parsing(self, kind: str) -> Iterator[None]:
        """Each library has its own family of errors for a damaged file."""
        try:
            yield
        except (SmacofError, MemoryError):
            raise
        except Exception as error:
            cause = f"{error} is absent" if isinstance(error, KeyError) else str(error)
            raise self.refuse(
                f"this {kind} file is damaged or cut short ({' '.join(cause.split())[:200]}). "
                "Copy or export it again."
            ) from None
