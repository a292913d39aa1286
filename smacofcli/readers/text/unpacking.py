"""From a path to plain bytes: files, standard input, compression and archives.

A file's kind is told by its first bytes, never by its name.
"""

import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any

from ...errors import InputError
from ..limits import MOST_BYTES, require_memory, shown_size

ZIP = b"PK\x03\x04"
MOST_WRAPPINGS = 3
_COMPRESSIONS = (
    (rb"\x1f\x8b", "gzip", "gzip"),
    (rb"BZh.1AY&SY", "bz2", "bzip2"),
    (rb"\xfd7zXZ\x00", "lzma", "xz"),
)
_TEXT_COPIES = 2.5  # two of bytes, string and lines, or lines and numbers, are held at once
_EXPORT = "Export the data as CSV or as a .npy array."
_FOREIGN = {
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a Python pickle, which could run code",
    (b"RDX2\n", b"RDX3\n", b"X\n\0\0"): "one of R's own data files",
    (b"$FL2", b"$FL3"): "an SPSS system file",
    (b"ARROW1\0",): "an Arrow or Feather file",
    (b"%PDF-",): "a PDF document",
    (b"{\\rtf",): "a rich-text document",
    (b"\x28\xb5\x2f\xfd",): "compressed with zstd",
}


def shown_path(path: Path) -> str:
    return "standard input" if str(path) == "-" else str(path)


def standard_input() -> bytes:
    """It can be read only once, but a sweep reads its data for every job."""
    return _drained(sys.stdin)


@lru_cache(maxsize=1)
def _drained(stream: Any) -> bytes:
    if stream is None or stream.isatty():
        raise InputError("standard input: nothing is piped in. Pipe the data in, or name a file.")
    return _limited(stream.buffer, "standard input")


def raw_bytes(path: Path) -> bytes:
    return standard_input() if str(path) == "-" else _file_bytes(path)


def read_bytes(path: Path) -> tuple[bytes, list[str]]:
    """The content, and the wrappings that it came in. A zip of several files stays whole."""
    origin, content = shown_path(path), raw_bytes(path)
    notes: list[str] = []
    while len(notes) < MOST_WRAPPINGS and (inner := _unwrapped(content, origin)):
        content = inner[0]
        notes.append(inner[1])
    refuse_foreign(content, origin)
    return content, notes


def _unwrapped(content: bytes, origin: str) -> tuple[bytes, str] | None:
    if content.startswith(ZIP) and len(members := zip_members(content, origin)) == 1:
        return only_member(content, members, origin), "zip"
    return unpacked(content, lambda: content, origin)


def refuse_foreign(head: bytes, origin: str) -> None:
    for starts, kind in _FOREIGN.items():
        if head.startswith(starts):
            raise InputError(f"{origin}: this is {kind}, and is not read. {_EXPORT}")


def _file_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            if not path.is_file():  # a pipe, as from <(command)
                return _limited(file, str(path))
            require_room(path.stat().st_size, str(path))
            return file.read()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder. Name a file in it.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {cause}. Check its name and rights.") from None


def require_room(size: int, origin: str, held: int = 0, copies: float = _TEXT_COPIES) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"{origin}: {shown_size(size)} is more than the limit of {shown_size(MOST_BYTES)}. "
            "Save the matrix as a .npy array, or use a sample of the objects."
        )
    amount = f"more than {shown_size(size)}" if held else shown_size(size)
    remedy = "Save the matrix as a .npy array, which needs less, or use a larger machine."
    require_memory(copies * size - held, origin, f"reading {amount}", remedy)


def _limited(stream: Any, origin: str) -> bytes:
    """Read a stream of unknown length, and stop as soon as it is too long."""
    content = io.BytesIO()
    while chunk := stream.read(2**24):
        content.write(chunk)
        require_room(content.tell(), origin, held=content.tell())
    return content.getvalue()


@contextmanager
def _decompressing(origin: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each decompressor has its own family of errors
        raise InputError(
            f"{origin}: the compressed file is damaged or cut short ({error}). "
            "Copy or download it again."
        ) from None


def unpacked(head: bytes, content: Callable[[], bytes], origin: str) -> tuple[bytes, str] | None:
    """What a compressed file holds, and the name of its compression. None for any other file."""
    for mark, module, name in _COMPRESSIONS:
        if re.match(mark, head):
            packed = io.BytesIO(content())
            with _decompressing(origin):
                return _limited(import_module(module).open(packed), origin), name
    return None


def zip_members(content: bytes, origin: str) -> dict[str, int]:
    """The size of each file."""
    import zipfile

    with _decompressing(origin), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {
            member.filename: member.file_size
            for member in archive.infolist()
            if not member.filename.startswith("__MACOSX") and not member.is_dir()
        }


def only_member(content: bytes, members: dict[str, int], origin: str) -> bytes:
    import zipfile

    if len(members) != 1:
        raise InputError(
            f"{origin}: the archive holds {len(members)} data files "
            f"({', '.join(list(members)[:5])}). Unpack it, and name the one that you mean."
        )
    ((name, size),) = members.items()
    require_room(size, origin)
    with _decompressing(origin), zipfile.ZipFile(io.BytesIO(content)).open(name) as member:
        return _limited(member, origin)
