"""The keys that a result's `parameters.toml` holds because the readers chose their values.

The key `detected` lists them as key=value, after a checksum of the data. They describe that one
file alone. So they are taken out of the job's keys, where they would also bear on its other files,
on new objects, and on other data that a copy of the parameter file is run on.
"""

from collections.abc import Iterable, Mapping

from .entries import Entry

Pins = Mapping[str, tuple[str, ...]]  # only `include` and `exclude` have several values


def without_pins(entries: Iterable[Entry]) -> tuple[list[Entry], Pins]:
    """A pinned key whose value was edited, or that is given again later, is the user's own."""
    entries = list(entries)
    pins: dict[str, tuple[str, ...]] = {}
    for entry in entries:
        for pin in _texts(entry.value) if entry.key == "detected" else ():
            key, _, value = pin.partition("=")
            pins[key] = (*pins.get(key, ()), value)
    kept, unseen = [], dict(pins)
    for entry in entries:
        pinned = entry.key in unseen and unseen.pop(entry.key) == _texts(entry.value)
        if not pinned and entry.key != "detected":
            kept.append(entry)
    return kept, pins


def _texts(value: object) -> tuple[str, ...]:
    return tuple(map(str, value if isinstance(value, list | tuple) else [value]))
