"""An experiment as its file and the command line describe it, before anything is loaded."""

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np

from swarmshop import conf
from swarmshop.conf.loader import flattened, read_yaml
from swarmshop.experiments.design.recipe import RECIPE, Recipe, copy_name
from swarmshop.experiments.folder import ExperimentFolder
from swarmshop.experiments.grids import grid_keys
from swarmshop.files import expanded
from swarmshop.formats.errors import naming
from swarmshop.runs.readings import checked_reading
from swarmshop.solver.errors import InputError, unknown

Keys = dict[str, Any]

_SHIPPED = Path(conf.__file__).with_name("experiments")
_REQUIRED = {"instances": "[ft06, la01-la05]", "runs": "10", "variants": "{mine: {preset: paper}}"}
_KEYS = (*_REQUIRED, "description", "settings", "grid", "bounds", "reading", "reference", "seed")
_WORDS = (*_KEYS, "only")  # on the command line
_MOST_RUNS = 1_000_000


@dataclass(frozen=True)
class Paths:
    """Names that may be relative paths, and the folders to look for them in, in order."""

    entries: list[str]
    folders: tuple[Path, ...]

    @property
    def places(self) -> str:
        return " or ".join(dict.fromkeys(str(folder.resolve()) for folder in self.folders))


@dataclass(frozen=True)
class Scope:
    """What one variant runs on."""

    instances: Paths | None  # None for all of the experiment's
    seeds: Collection[int]
    plugins: Path  # the folder in which their files are looked for first


@dataclass(frozen=True)
class Design:
    file: Path
    name: str
    given: Keys  # the description, with the command line's words in it
    again: ExperimentFolder | None  # the folder that is run again
    description: str
    instances: Paths
    instances_replaced: bool  # on the command line
    bounds: Paths
    reading: Keys  # arguments of `formats.read`
    variants: dict[str, Keys]  # configuration keys and grids
    scopes: dict[str, Scope]  # of each of them
    settings: Keys  # under every variant's keys
    overrides: Keys  # over them
    grid: Keys
    only: list[str]
    reference: str | None


def read_design(source: str | Mapping[str, Any], words: Mapping[str, Any]) -> Design:
    """From a file, a shipped name, a folder of runs, or a file's keys.

    `words` are the command line's key=value words, with their keys as typed.
    """
    words = _plain(words)
    if not isinstance(source, str):
        return _design(Path("experiment"), _plain(source), words)
    if ExperimentFolder.is_one(folder := expanded(source)) and source not in _shipped():
        return _again(ExperimentFolder.open(folder), words)
    file = _find(source)
    return _design(file, dict(read_yaml(file)), words)


def _again(folder: ExperimentFolder, words: Mapping[str, Any]) -> Design:
    """Each variant has the whole configuration of its runs, so no preset or default counts."""
    recipe, home = Recipe.of(folder), folder.path / RECIPE
    parts = {name: recipe.variants[name] for name in folder.variants if name in recipe.variants}
    if not parts:
        raise InputError(f"{folder.path} has no runs to do again. Give its YAML file.")
    _refuse_misleading(words, folder)
    used = {name for part in parts.values() for name in part.instances}
    variants = {}
    for name, part in parts.items():
        keys = copy_name(folder.manifest.variants[name])
        variants[name] = {key: value for key, value in keys.items() if key != "seed"}
        if keys.get("cluster.nodes") is None:
            variants[name].pop("cluster.nodes", None)
        if set(part.instances) != used:
            variants[name]["instances"] = recipe.sources(part.instances, folder.path)
    spec = {
        "description": folder.description,
        "instances": recipe.sources([n for n in folder.instances if n in used], folder.path),
        "reading": recipe.reading,
        "seed": min(min(part.seeds, default=1) for part in parts.values()),
        "runs": max(len(part.seeds) for part in parts.values()),
        "variants": variants,
        "reference": folder.reference if folder.reference in parts else None,
    }
    design = _design(home / "recipe.json", spec, words)
    for name, part in parts.items():
        scope = replace(design.scopes[name], plugins=home / part.plugins)
        keeps_seeds = words.keys().isdisjoint(["runs", "seed", f"variants.{name}.runs"])
        design.scopes[name] = (
            replace(scope, seeds=dict.fromkeys(part.seeds)) if keeps_seeds else scope
        )
    return replace(design, name=folder.name, again=folder)


def _refuse_misleading(words: Mapping[str, Any], folder: ExperimentFolder) -> None:
    """A folder's variants set every key themselves, and have their grids' values in their names."""
    configs = folder.manifest.variants
    cure = f"To change it, start from {folder.path / RECIPE / 'description.yaml'}."
    for word in dotted(words):
        group, _, key = word.partition(".")
        is_set = key != "cluster.nodes" and all(key in keys for keys in configs.values())
        if word == "preset" or (group in ("grid", "settings") and is_set):
            raise InputError(
                f"`{word}` would change nothing, as each variant in {folder.path} keeps all the "
                f"settings of its runs. {cure}"
            )
        if word in grid_keys(configs):
            raise InputError(
                f"`{word}` was swept in {folder.path}, so its variants are named by their values "
                f"of it. Choose among them with only=NAME. {cure}"
            )


def _design(file: Path, spec: Keys, words: Mapping[str, Any]) -> Design:
    with naming(str(file)):
        for key in spec.keys() - set(_KEYS):
            error = unknown("key", key, _KEYS)
            raise InputError(f"{error} Configuration keys go under `settings` or in a variant.")
        spec["variants"] = _variants(spec.get("variants"))
    overrides = _apply(words, spec)
    for key, example in _REQUIRED.items():
        if spec.get(key) in (None, [], {}):
            raise InputError(f"{file}: `{key}` is missing or empty. Add, say, `{key}: {example}`.")

    def paths(value: object, key: str) -> Paths:
        folders = (file.parent, Path())
        return Paths(_names(value, key), folders[::-1] if key in words else folders)

    first = _whole(spec.get("seed", 1), "seed", 0, 2**63 - 1 - _MOST_RUNS)
    runs = _whole(spec["runs"], "runs", 1, _MOST_RUNS)
    variants, scopes = _variants(spec["variants"]), {}
    for name, keys in variants.items():
        for key in keys.keys() & {"instance", "run", "seeds"}:
            raise InputError(
                f"{file}: variant '{name}' has the key '{key}'. Write `instances` or `runs`."
            )
        own, count = keys.pop("instances", None), keys.pop("runs", None)
        count = runs if count is None else _whole(count, f"variants.{name}.runs", 1, _MOST_RUNS)
        instances = None if own is None else paths(own, f"variants.{name}.instances")
        scopes[name] = Scope(instances, range(first, first + count), file.parent)
    return Design(
        file=file,
        name=file.stem,
        given=spec | ({"overrides": overrides} if overrides else {}),
        again=None,
        description=str(spec.get("description") or "").strip(),
        instances=paths(spec["instances"], "instances"),
        instances_replaced="instances" in words,
        bounds=paths(spec.get("bounds"), "bounds"),
        reading=checked_reading(spec.get("reading")),
        variants=variants,
        scopes=scopes,
        settings=mapping(spec.get("settings"), "settings"),
        overrides=overrides,
        grid=mapping(spec.get("grid"), "grid"),
        only=_names(spec.get("only"), "only"),
        reference=None if spec.get("reference") is None else str(spec["reference"]),
    )


def mapping(value: object, what: str) -> Keys:
    if value is not None and not isinstance(value, Mapping):
        raise InputError(f"`{what}` must hold keys with their values, not {value!r}.")
    return {str(key): item for key, item in (value or {}).items()}


def dotted(keys: Mapping[Any, Any]) -> Keys:
    return dict(flattened(keys))


def _plain(value: Any) -> Any:
    """As a YAML file would give it, where Python has a range, an array or a path."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [*map(_plain, value)]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _shipped() -> dict[str, Path]:
    return {file.stem: file for file in sorted(_SHIPPED.glob("*.yaml"))}


def _find(source: str) -> Path:
    path, shipped = expanded(source), _shipped()
    if source in shipped and not path.is_file():
        return shipped[source]
    if path.suffix or len(path.parts) > 1 or path.is_file() or not shipped:
        return path
    raise InputError(
        f"{unknown('experiment', source, shipped)} Or give a YAML file, or an experiment's folder."
    )


def _apply(words: Mapping[str, Any], spec: Keys) -> Keys:
    """Put the words that are the experiment's own into `spec`, and return the others."""
    others = {}
    for word, value in words.items():
        key, _, rest = word.partition(".")
        if word in _WORDS:
            spec[word] = value
        elif key in ("grid", "settings"):
            spec[key] = dotted(mapping(spec.get(key), key)) | {rest: value}
        elif key == "reading":
            name, _, role = rest.partition(".")
            reading = spec[key] = mapping(spec.get(key), key)
            reading[name] = mapping(reading.get(name), name) | {role: value} if role else value
        elif key == "variants":
            variants = spec[key] = _variants(spec[key])
            owners = [name for name in variants if f"{rest}.".startswith(f"{name}.")]
            name = max(owners, key=len, default=rest.partition(".")[0])
            if rest == name:
                variants[name] = mapping(value, word)
            elif name in variants:
                variants[name] = dotted(variants[name]) | {rest[len(name) + 1 :]: value}
            else:
                raise unknown("variant", name, variants)
        elif get_close_matches(word, _WORDS, cutoff=0.8):
            raise unknown("key", word, _WORDS)
        else:
            others[word] = value
    return others


def _variants(value: object) -> dict[str, Keys]:
    variants = mapping(value, "variants")
    for name in variants:
        if not name.strip() or not name.isprintable():
            raise InputError(f"A variant is called {name!r}. Give it a name that can be printed.")
    return {name: mapping(keys, f"variants.{name}") for name, keys in variants.items()}


def _names(value: object, key: str) -> list[str]:
    items = [] if value is None else value if isinstance(value, list) else [value]
    for item in items:
        if not isinstance(item, str | int | float) or item == "":
            raise InputError(f"`{key}` must be a name or a list of names, but it holds {item!r}.")
    return [str(item) for item in items]


def _whole(value: object, key: str, least: int, most: int) -> int:
    if type(value) is not int or not least <= value <= most:
        raise InputError(f"`{key}` must be a whole number from {least} to {most:,}, not {value!r}.")
    return value
