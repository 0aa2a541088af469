"""How a shop's file is to be read: the key `reading` of a configuration or an experiment."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import yaml

from swarmshop.conf.loader import FORMAT, flattened, read_yaml
from swarmshop.conf.schema import Settings
from swarmshop.files import expanded, write_text
from swarmshop.formats.cells.names import folded
from swarmshop.formats.errors import flag
from swarmshop.solver.errors import InputError, unknown
from swarmshop.solver.model.instance import Instance

Keys = dict[str, Any]

_LISTS = ("ignore", "show")
_KEYS = ("format", "columns", *_LISTS, "same_step", "repeats", "unit", "start", "day_first", "now")
_BLOCK = re.compile(r"^reading\b.*\n?([ \t].*\n?)*", re.MULTILINE)


def checked_reading(value: object) -> Keys:
    """The key's value as arguments of `read`."""
    if not isinstance(value, Mapping | None):
        raise InputError(f"`reading` must hold `key: value` lines, not {value!r}.")
    keys: Keys = {}
    for dotted, item in flattened(value or {}):
        key, _, role = dotted.partition(".")
        if key not in _KEYS or (role and key != "columns"):
            raise InputError(f"`reading`: {unknown('key', dotted, _KEYS)}")
        if item is None:
            continue
        items = item if isinstance(item, list | tuple) and key in _LISTS else [item]
        if any(isinstance(each, list | dict) or each in (None, "") for each in items):
            raise InputError(f"`reading.{dotted}` cannot be {item!r}.")
        if key == "columns" and not role:
            raise InputError("`reading.columns` must give roles to headings, as in {job: Ticket}.")
        if key == "day_first" and not isinstance(item, bool):
            raise InputError(f"`reading.day_first` must be true or false, not {item!r}.")
        if role:
            keys.setdefault(key, {})[role] = str(item)
        elif key in _LISTS:
            keys[key] = [*map(str, items)]
        else:
            keys[key] = item if key == "day_first" else str(item)
    return keys


def apart(layers: Sequence[Mapping[str, Any]], flags: Mapping[str, Any]) -> tuple[list[Keys], Keys]:
    """The layers with only their settings, and their reading with the flags over it."""
    settings, readings = [], []
    for layer in layers:
        own = {key: layer[key] for key in layer if str(key).partition(".")[0] == "reading"}
        settings.append({key: value for key, value in layer.items() if key not in own})
        for key, value in own.items():
            inner = key.partition(".")[2]
            readings.append(checked_reading({inner: value} if inner else value))
    reading: Keys = {}
    for each in [*readings, flags]:
        for key, value in each.items():
            if key == "columns":
                reading[key] = {**reading.get(key, {}), **value}
            elif key in _LISTS:
                reading[key] = [*dict.fromkeys([*reading.get(key, ()), *value])]
            else:
                reading[key] = value
    return settings, reading


def save_reading(reading: Keys, path: Path) -> None:
    """A configuration that is there already keeps its other lines."""
    path = expanded(path)
    text, others = f"format: {FORMAT}\n", {"format": FORMAT}
    if path.exists():
        (others,), _ = apart([read_yaml(path)], {})
        known = {"format", *(field.name for field in fields(Settings))}
        if any(str(key).partition(".")[0] not in known for key in others):
            raise InputError(
                f"{path} is there already, and is no configuration. Name another file."
            )
        text = _BLOCK.sub("", path.read_text("utf-8", "replace")).rstrip("\n") + "\n"

    def dumped(keys: Keys) -> str:
        return yaml.safe_dump(keys, sort_keys=False, allow_unicode=True)

    text += dumped({"reading": reading})
    try:
        is_whole = yaml.safe_load(text) == others | {"reading": reading}
    except yaml.YAMLError:
        is_whole = False
    write_text(path, text if is_whole else dumped(others | {"reading": reading}))


def for_shop_in_memory(reading: Keys, shop: Instance) -> Keys:
    """Only `now` can still apply to a shop that has been read."""
    late = lacking(reading, {**shop.reading, "unit": shop.unit})
    if late or ("start" in reading and shop.time_zero is None):
        raise InputError(
            f"`reading` has {late or '--start'}, but the shop was read without. "
            "Give `solve` the file's path, or give `read` the same."
        )
    return {key: value for key, value in reading.items() if key == "now"}


def lacking(reading: Mapping[str, Any], other: Mapping[str, Any]) -> str:
    """The flags that `reading` has and `other` has not, as they would be typed."""
    known = set(map(folded, _flags(other)))
    return " ".join(each for each in _flags(reading) if folded(each) not in known)


def _flags(reading: Mapping[str, Any]) -> Iterator[str]:
    """A stored reading may hold anything."""
    for key, value in reading.items():
        if key == "columns" and isinstance(value, Mapping):
            yield from (flag("column", f"{role}={heading}") for role, heading in value.items())
        elif key == "ignore" and isinstance(value, list):
            yield from (flag("ignore", str(name)) for name in value)
        elif key == "day_first":
            yield "--day-first" if value else "--month-first"
        elif key in ("same_step", "repeats", "unit") and value:
            yield flag(key.replace("_", "-"), str(value))
