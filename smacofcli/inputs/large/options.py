"""What the keys say about paths and landmarks, and what follows for a number of objects."""

from dataclasses import dataclass

from ...engine import Observer
from ...engine.landmarks.pivots import by_pivots
from ...errors import InputError
from ...parameters import Parameters

_AUTO_FEATURES, _AUTO_PATHS = 50_000, 10_000  # objects, above which landmarks are used
_MENTION = 10_000


@dataclass(frozen=True)
class LargeOptions:
    keys: Parameters
    observer: Observer
    threads: int | None

    @property
    def pivots(self) -> bool:
        keys = self.keys
        return bool(keys["paths"]) and by_pivots(keys["weightpower"], keys.settings())

    def landmarks(self, objects: int, features: bool = False) -> int:
        """How many there are; 0 if every pair is fitted."""
        keys, count = self.keys, self.keys["landmarks"]
        if count == "auto":
            least = _AUTO_PATHS if keys["paths"] else _AUTO_FEATURES if features else objects
            return self._automatic(objects) if objects > least and not self.obstacle else 0
        return count if count < objects else 0

    def _automatic(self, objects: int) -> int:
        """A table's distances are computed as they are needed, but the paths are held."""
        count = 2000
        if self.keys["paths"]:
            cells, most = (15_000_000, 400) if self.pivots else (50_000_000, 1000)
            count = min(max(cells // objects, 50), most)
        return min(max(count, 10 * self.keys["ndim"]), objects - 1)

    @property
    def obstacle(self) -> str:
        """The key, with its value, that landmarks cannot go with; else nothing."""
        keys = self.keys.values
        plain = {"bounds": 0, "negative": 0, "constraint": "none", "unique": 0, "fixed": None}
        if keys["model"] not in ("metric", "nonmetric"):
            return f"model {keys['model']}"
        if keys["weights"] is not None:
            return "weights for single pairs"
        if self.pivots and (keys["init"] != "torgerson" or keys["starts"] not in ("auto", 1)):
            return "init or starts, under paths with a negative weightpower"
        changed = [key for key, value in plain.items() if _differs(keys.get(key, value), value)]
        return f"the key {changed[0]}" if changed else ""

    def check(self) -> None:
        """Before the data are read."""
        keys, count = self.keys, self.keys["landmarks"]
        if keys["paths"] and (keys["weights"] is not None or keys["bounds"] == 1):
            raise keys.refuse(
                "paths",
                "paths 1 gives a value to pairs that no file of weights or bounds describes. "
                "Use weightpower, or bounds 2 or 3; or remove paths.",
            )
        if count not in ("auto", 0) and self.obstacle:
            raise self.refuse(f"landmarks cannot go with {self.obstacle}")
        if count not in ("auto", 0) and count < keys["ndim"] + 2:
            raise keys.refuse(
                "landmarks",
                f"{count} landmarks cannot fix a map in {keys['ndim']} dimensions. Use hundreds, "
                "or set landmarks 0 to fit every pair.",
            )

    def refuse(self, reason: str) -> InputError:
        return self.keys.refuse(
            "landmarks",
            f"{reason}. They serve the models metric and nonmetric, with any transform, constant "
            "or weightpower. Remove it, or set landmarks 0 to fit every pair.",
        )

    def mention(self, objects: int) -> list[str]:
        """The note on a large fit of every pair."""
        if objects <= _MENTION or self.obstacle or self.keys["landmarks"] != "auto":
            return []
        return ["every pair fitted (landmarks 2000 would be much faster)"]


def _differs(value: object, plain: object) -> bool:
    return value is not None if plain is None else value != plain
