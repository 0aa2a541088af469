"""From layers of keys to checked settings: schema defaults, then the preset, then each layer."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, fields, replace
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from swarmshop.conf.plugin_classes import ClassName
from swarmshop.conf.plugins import is_part, load_plugins
from swarmshop.conf.schema import IslandSettings, Settings
from swarmshop.conf.yaml_files import parse_value, read_yaml
from swarmshop.solver.errors import InputError, unknown
from swarmshop.solver.islands.stop import LIMITS

__all__ = ["as_dict", "flattened", "load_settings", "parse_assignments", "read_yaml"]

FORMAT = 1
_LAST = ("options", "plugins")
PRESETS = Path(__file__).parent / "presets"
_FREE_FORM = {Settings: ("options", "digests"), IslandSettings: ("options",)}

Keys = dict[str, Any]
S = TypeVar("S", bound=IslandSettings)


def load_settings(*layers: Mapping[str, Any], base: Path = Path()) -> Settings:
    """Keys may be dotted or nested. Plug-in files are looked for in `base`, then from here."""
    given: Keys = {}
    for layer in layers:
        given |= dict(flattened(layer))
    classes: dict[str, type] = {}
    given = {key: _named(key, value, classes) for key, value in given.items()}
    if given.pop("format", FORMAT) != FORMAT:
        raise InputError(f"These settings are not in format {FORMAT}. Upgrade swarmshop.")
    keys = dict(flattened(_preset(given.get("preset", Settings.preset))))
    limits = [f"stop.{limit}" for limit in LIMITS]
    if any(given.get(limit) is not None for limit in limits):
        keys |= dict.fromkeys(limits)  # a limit of the user's replaces all of the preset's
    keys = dict.fromkeys(limits) | keys | given
    settings = _build(Settings, keys)
    common = {key: value for key, value in keys.items() if _is_known(key, IslandSettings)}
    for number, override in enumerate(settings.islands.overrides):
        try:
            settings.by_island.append(_build(IslandSettings, common | dict(flattened(override))))
        except InputError as error:
            raise InputError(f"islands.overrides[{number}]: {error}") from None
    load_plugins(settings, base, classes)
    return settings


def as_dict(settings: Settings) -> Keys:
    """Plain values that `load_settings` turns back into the same settings."""
    keys = asdict(replace(settings, plugins={}, by_island=[]))
    del keys["plugins"], keys["by_island"]
    parts = [part.name for part in fields(IslandSettings) if part.name not in _LAST]
    first = {key: value for key, value in keys.items() if not isinstance(value, dict)}
    return first | {key: keys[key] for key in ("stop", *parts)} | keys


def parse_assignments(words: Iterable[str]) -> Keys:
    """`key=value` words, with values in YAML."""
    keys = {}
    for word in words:
        key, equals, text = word.partition("=")
        if re.fullmatch(r"\d{1,2}:\d\d", word):
            raise InputError(
                f"'{word}' stands alone. Put a date and its time in quotation marks, "
                f'as in "2027-01-04 {word}".'
            )
        if not (key and equals):
            raise InputError(f"'{word}' is not of the form key=value, as in swarm.particles=30.")
        keys[key] = parse_value(text, f"The value in '{word}'")
    return keys


def _preset(name: object) -> Keys:
    names = sorted(path.stem for path in PRESETS.glob("*.yaml"))
    if name not in names:
        raise unknown("preset", name, names)
    return read_yaml(PRESETS / f"{name}.yaml")


def flattened(keys: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Dotted keys. An objective's weights stay together, so that a later one replaces them all."""
    for key, value in keys.items():
        if not prefix and key == "objective" and isinstance(value, Mapping):
            yield key, {name: _plain(weight) for name, weight in value.items()}
        elif isinstance(value, Mapping) and key != "local_search":
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", _plain(value)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, type):
        return ClassName.of(value)
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return float(value) if isinstance(value, Decimal) else value


def _named(key: str, value: Any, classes: dict[str, type]) -> Any:
    """The value with a plain name for each class in it. The classes go into `classes`."""
    if isinstance(value, list):
        return [_named(key, each, classes) for each in value]
    if isinstance(value, dict):
        return {name: _named(f"{key}.{name}", each, classes) for name, each in value.items()}
    if not isinstance(value, ClassName):
        if is_part(value):
            name = type(value).__name__
            raise InputError(
                f"{key}: give the class {name} itself, not an object of it. "
                f"Its arguments go under options.{name}."
            )
        return value
    if "options" in key.split("."):
        raise InputError(f"Setting '{key}' is a class, but an option must be a plain value.")
    if classes.setdefault(str(value), value.given) is not value.given:
        raise InputError(f"Two plug-ins are classes called {value.given.__name__}. Rename one.")
    return str(value)


def _is_known(key: str, schema: type[IslandSettings]) -> bool:
    return key in _keys_of(schema is Settings) or key.partition(".")[0] in _FREE_FORM[schema]


@cache
def _keys_of(whole: bool) -> Keys:
    """Each key with its default: all of them, or those that may differ by island."""
    defaults = Settings() if whole else IslandSettings()
    return dict(
        flattened(as_dict(defaults) if isinstance(defaults, Settings) else asdict(defaults))
    )


def _build(schema: type[S], keys: Keys) -> S:
    config, known = OmegaConf.structured(schema), _keys_of(schema is Settings)
    for key, value in keys.items():
        if not _is_known(key, schema):
            inside = [name for name in known if name.startswith(f"{key}.")]
            if inside:
                raise InputError(f"'{key}' is a group of settings. Name one, such as {inside[0]}.")
            if key.startswith("objective."):
                raise InputError(
                    "Give an objective whole: 'objective={tardiness: 10, makespan: 1}'."
                )
            raise unknown("setting", key, known)
        if "${" in str(value) or value == "???":  # OmegaConf would look these up
            raise InputError(f"Setting '{key}' is {value!r}, but must be a plain value.")
        if isinstance(value, bool) and key in known and not isinstance(known[key], bool):
            raise InputError(f"Setting '{key}' is {str(value).lower()}, but is not a switch.")
        if isinstance(value, int) and abs(value) > sys.float_info.max:
            raise InputError(f"Setting '{key}' is far too large.")
        try:
            OmegaConf.update(config, key, value, merge=False)
        except (OmegaConfBaseException, ValueError, TypeError, OverflowError):
            raise InputError(f"Setting '{key}' cannot be {value!r}. {_hint(key, known)}") from None
    built: S = OmegaConf.to_object(config)  # type: ignore[assignment]
    return built


def _hint(key: str, known: Keys) -> str:
    default = known.get(key)
    if isinstance(default, list):
        return f"It takes a list, as in {key}=[a,b]."
    if default is None:
        counts = ("stop.iterations", "stop.evaluations", "stop.stagnation")
        whole = key in ("workers", "emulate.cores", *counts)
        return "It takes a whole number." if whole else "See `swarmshop config` for its kind."
    kinds = {bool: "true or false", int: "a whole number", float: "a number", str: "a name"}
    return f"It takes {kinds[type(default)]}."
