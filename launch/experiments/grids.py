"""Where a variant lies on a grid. Its name says so, as in `pso swarm.particles=10`."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from swarmshop.conf.loader import flattened
from swarmshop.conf.plugin_classes import PREFIX, ClassName

_KEY = re.compile(r" ([\w.]+)=")
_FILE = re.compile(rf"[^\s=,\[]+\.py:|{PREFIX}")  # of a plug-in


class Point(NamedTuple):
    family: str  # the variant's name before its grid
    keys: list[str]


def name_of(family: str, point: Mapping[str, Any]) -> str:
    return " ".join([family, *(f"{key}={label(value)}" for key, value in point.items())])


def point_of(name: str, config: Mapping[str, Any]) -> Point:
    """A word of the name counts only if it is a key of the variant's configuration."""
    found = [word for word in _KEY.finditer(name) if _inside(config, word[1])]
    return Point(name[: found[0].start()] if found else name, [word[1] for word in found])


def grid_keys(configs: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """Of all these variants."""
    points = (point_of(name, config) for name, config in configs.items())
    return list(dict.fromkeys(key for point in points for key in point.keys))


def value_of(config: Mapping[str, Any], key: str) -> bool | float | str | None:
    """A list, or a whole group of settings, is given as text."""
    inside = _inside(config, key)
    value = inside.get("", inside or None)
    return label(value) if isinstance(value, list | dict) else value


def label(value: Any) -> str:
    if isinstance(value, type):
        return ClassName.of(value)
    if isinstance(value, list):
        return f"[{','.join(map(label, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}:{label(item)}' for key, item in value.items())}}}"
    is_plain = isinstance(value, str) and value.isprintable()
    return value if is_plain else json.dumps(value, default=str)


def shortened(names: Iterable[str]) -> dict[str, str]:
    """Without the plug-ins' files and the keys' groups, as far as the names stay distinct."""
    names = list(names)
    keys = {key for name in names for key in _KEY.findall(name)}
    ends = [key.rpartition(".")[2] for key in keys]

    def short_key(word: re.Match[str]) -> str:
        end = word[1].rpartition(".")[2]
        return f" {end}=" if ends.count(end) == 1 else word[0]

    short = {name: _KEY.sub(short_key, _FILE.sub("", name)) for name in names}
    return short if len(set(short.values())) == len(short) else {name: name for name in names}


def _inside(config: Mapping[str, Any], key: str) -> dict[str, Any]:
    """The settings in a group, or the key's own value under the empty name."""
    keys = flattened(config)
    return {name[len(key) + 1 :]: value for name, value in keys if f"{name}.".startswith(f"{key}.")}
