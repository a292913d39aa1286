"""A job's parameters once they are checked and complete."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from ..engine import Settings
from ..errors import InputError
from .keys import CONICS, KEYS, Keys
from .pins import Pins


class Projection(NamedTuple):
    path: Path
    function: str


@dataclass(frozen=True, eq=False)
class Parameters(Keys):
    """The keys of one job, and where each was given."""

    places: Mapping[str, str]  # of the keys that the user gave
    origin: str  # the parameter file or the data file, for messages
    path: Path | None = None  # of the parameter file
    pins: Pins = field(default_factory=dict)  # how an earlier run read delta
    pinned: bool = False  # delta is read by its pins

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def refuse(self, key: str, message: str) -> InputError:
        """An error that points at the place where the key was given."""
        return InputError(f"{self.places.get(key, self.origin)}: {message}")

    def files(self) -> Iterator[tuple[str, Path]]:
        """The data files, each with its key."""
        for key, value in self.values.items():
            if isinstance(value, Projection):
                yield key, value.path
            else:
                members = value if isinstance(value, tuple) else (value,)
                yield from ((key, path) for path in members if isinstance(path, Path))

    def in_effect(self) -> dict[str, Any]:
        """The keys that have an effect, as TOML holds them. Running these repeats the job."""
        return {
            name: _plain(self.values[name])
            for name, key in KEYS.items()
            if self.values[name] is not None and key.scope.holds(self.values)
        }

    def settings(self) -> Settings:
        """A setting with the name of a key takes its value. The others are derived here."""
        named = {each.name for each in fields(Settings)} & KEYS.keys()
        return replace(
            Settings(**{name: getattr(self, name) for name in named}),
            knots=self.ninner,
            penalty_lambda=self.lambda_,
            penalty_omega=self.omega,
            power_delta=self.powerdelta,
            constraint=self.constraint if self.fixed is None else "fixed",
            fixed_scale=self.fixedscale,
            external_transform=self.externaltransform,
            free_dimensions=self.nfree,
            surface=CONICS.get(self.surface, self.surface),
            max_iterations=self.itmax,
            tolerance=10.0**-self.epsi,
            inner_iterations=max(self.kitmax, 1),  # smacofAC makes one step before it counts
            inner_tolerance=10.0**-self.kepsi,
        )


def _plain(value: Any) -> Any:
    if isinstance(value, Projection):
        return f"{_plain(value.path)}:{value.function}"
    if isinstance(value, Path):
        return "-" if str(value) == "-" else str(value.absolute())
    if isinstance(value, tuple):
        return [_plain(member) for member in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value
