"""Text made from the table of keys: a new parameter file, and the reference page's tables."""

import json
import textwrap
from typing import Any

from . import rules
from .keys import DEFAULTS, KEYS, SECTIONS, SMACOF_AC_KEYS, Key
from .values import Choice, File


def template(name: str, model: str, toml: bool) -> str:
    """A commented parameter file. Keys that the model never uses are left out."""
    keys = DEFAULTS | {"model": model, "name": name}
    rules.imply(keys, {"model"})
    active = {"model": model, "ndim": 2, "delta": f"{name}Delta.txt"}
    lines = [f"# Parameters of {name}. Remove the # before a key to change it."]
    for title, section in SECTIONS.items():
        lines += ["", f"# ---- {title} ----"]
        for key in section:
            if _relevant(key, keys):
                scope = "" if key.scope.holds(keys) else f" Only {key.scope.text}."
                values = "" if isinstance(key.kind, File) else f" ({key.kind.wanted})"
                note = textwrap.fill(
                    key.meaning + scope + values, 96, initial_indent="# ", subsequent_indent="# "
                )
                value = active.get(key.name, _example(key, keys))
                setting = (
                    f"{key.name} = {json.dumps(value, ensure_ascii=False)}"
                    if toml
                    else f"{key.name} {value}"
                )
                lines += ["", note, setting if key.name in active else f"# {setting}"]
    return "\n".join(lines) + "\n"


def reference() -> str:
    """Markdown tables of every key."""
    lines = []
    for title, section in SECTIONS.items():
        lines += [f"### {title}", "", "| key | values | default | meaning |", "|---|---|---|---|"]
        for key in section:
            default = "" if key.default is None else f"`{_shown(key.default)}`"
            scope = f" Applies {key.scope.text}." if key.scope.text else ""
            meaning = (key.meaning + scope).replace("<", "&lt;")
            mark = "†" if key.name in SMACOF_AC_KEYS else ""
            lines.append(f"| `{key.name}`{mark} | {key.kind.wanted} | {default} | {meaning} |")
        lines.append("")
    return "\n".join(lines)


def _relevant(key: Key[Any], keys: dict[str, Any]) -> bool:
    """Whether the key can apply to this model, under some choice of the keys that it can set."""
    return any(
        key.scope.holds(changed)
        for start in (keys, *_with_another(KEYS["layout"], keys))
        for other in KEYS.values()
        if other.name != "model"
        for changed in _with_another(other, start)
    )


def _with_another(key: Key[Any], keys: dict[str, Any]) -> list[dict[str, Any]]:
    """The keys with each value of this one, if it has an effect."""
    values = key.kind.options if isinstance(key.kind, Choice) else [_example(key, keys)]
    return [keys | {key.name: value} for value in values] if key.scope.holds(keys) else []


def _example(key: Key[Any], keys: dict[str, Any]) -> Any:
    if keys[key.name] is not None:
        return _shown(keys[key.name])
    return key.example or (f"{key.name}.txt" if isinstance(key.kind, File) else 10)


def _shown(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value
