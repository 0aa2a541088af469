"""From a design's variants and grids to checked settings, and the cores that each run needs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import product
from math import prod

from swarmshop.conf.loader import as_dict, load_settings
from swarmshop.conf.schema import REVISED, Settings
from swarmshop.distributed.cpsat.process import require_ortools
from swarmshop.distributed.fanout.cores import Need
from swarmshop.distributed.settings import Cluster
from swarmshop.experiments.design.specification import Design, Keys, Scope, dotted, mapping
from swarmshop.experiments.grids import name_of
from swarmshop.formats.errors import naming, warn
from swarmshop.solver.errors import InputError, unknown

_MOST_POINTS = 10_000
_CONNECTION = {"cluster.address", "cluster.nodes", "cluster.wait_seconds"}


@dataclass(frozen=True)
class Variant:
    name: str
    settings: Settings
    need: Need
    scope: Scope


def variants_of(design: Design, earlier: Mapping[str, Keys] | None = None) -> list[Variant]:
    """One variant for each point of each grid, cut down to those that `only` names.

    `earlier` has the settings of those that have runs, which a revised default must not change.
    """
    points: dict[str, tuple[str, Keys]] = {}
    for family, keys in design.variants.items():
        with naming(f"{design.file}, variant '{family}'"):
            for name, own in _expand(family, keys, design):
                if name in points:
                    raise InputError(f"two variants would be called '{name}'. Remove one.")
                points[name] = family, own
    if design.reference not in (None, *points):
        raise InputError(f"`reference`: {unknown('variant', design.reference, points)}")

    def named_by(word: str) -> set[str]:
        exact = {name for name, (family, _) in points.items() if word in (name, family)}
        if names := exact or {
            n for n in points if fnmatchcase(n, word) or n.startswith(f"{word} ")
        }:
            return names
        raise InputError(f"`only`: {unknown('variant', word, design.variants)}")

    chosen = set().union(*map(named_by, design.only)) or points.keys()
    return [
        _load(name, own, design, design.scopes[family], (earlier or {}).get(name))
        for name, (family, own) in points.items()
        if name in chosen
    ]


def mixes_permutation(design: Design) -> bool:
    """Do some variants forbid overtaking and others not? Those that `only` leaves out count too."""
    common, overrides = dotted(design.settings), dotted(design.overrides)
    values = {
        bool((common | own | overrides).get("permutation"))
        for family, keys in design.variants.items()
        for _, own in _expand(family, keys, design)
    }
    return len(values) > 1


def cluster_of(design: Design) -> Cluster:
    """Where the experiment runs, and how many nodes it waits for."""
    keys = dotted(design.settings) | dotted(design.overrides)
    return load_settings({key: keys[key] for key in keys if key.startswith("cluster.")}).cluster


def _expand(family: str, keys: Keys, design: Design) -> Iterator[tuple[str, Keys]]:
    own = dotted(keys)
    its_grid = {key.removeprefix("grid."): own.pop(key) for key in list(own) if key[:5] == "grid."}
    mapping(own.pop("grid", None), "grid")
    # A variant that fixes a key stays out of the experiment's grid over that key.
    axes = {key: values for key, values in dotted(design.grid).items() if key not in own} | its_grid
    for key, values in axes.items():
        if not isinstance(values, list) or not values:
            raise InputError(f"the grid's `{key}` must be a list of values, not {values!r}.")
    # Else every point would run the command line's value under the name of its own.
    fixed = _for_runs(design.overrides)
    axes |= {key: [fixed[key]] for key in axes.keys() & fixed.keys()}
    if prod(map(len, axes.values())) > _MOST_POINTS:
        raise InputError(f"its grid has more than {_MOST_POINTS:,} points. Make it smaller.")
    for values in product(*axes.values()):
        point = dict(zip(axes, values, strict=True))
        yield name_of(family, point), own | point


def _load(name: str, own: Keys, design: Design, scope: Scope, earlier: Keys | None) -> Variant:
    layers = [_for_runs(design.settings), own, _for_runs(design.overrides)]
    with naming(f"{design.file}, variant '{name}'"):
        if any("seed" in layer for layer in layers):
            raise InputError("a variant has no seed. Use the experiment's `seed` and `runs`.")
        for key in {key for layer in layers for key in layer} & {"instances", "runs"}:
            raise InputError(f"`{key}` belongs to the experiment or directly to a variant.")
        for key in own.keys() & (_CONNECTION - {"cluster.nodes"}):
            raise InputError(f"{key} is the same for all variants. Put it under `settings`.")
        settings = load_settings(*layers, base=scope.plugins)
        if earlier and (kept := _kept(name, settings, layers, earlier)):
            settings = load_settings(kept, *layers, base=scope.plugins)
        nodes = settings.cluster.nodes if "cluster.nodes" in dotted(own) else None
        if settings.method == "swarms" and settings.placement in ("swarms", "islands"):
            if nodes and settings.workers and settings.workers < nodes:
                raise InputError(f"{nodes} nodes need at least {nodes} workers. Raise `workers`.")
            return Variant(name, settings, Need(settings.workers, nodes, starts_actors=True), scope)
        if settings.cluster.nodes > 1:
            raise InputError("only `placement: swarms` or `islands` can use several nodes.")
        if settings.method == "cpsat":
            require_ortools()
        cores = settings.workers or 1
        return Variant(
            name, replace(settings, placement="local", workers=cores), Need(cores), scope
        )


def _kept(name: str, today: Settings, layers: list[Keys], earlier: Keys) -> Keys:
    """The revised defaults that the variant leaves open, where its runs had other values."""
    given, now = {key for layer in layers for key in dotted(layer)}, dotted(as_dict(today))
    before = {key: earlier.get(key, REVISED[key]) for key in REVISED if key not in given}
    if kept := {key: value for key, value in before.items() if value != now[key]}:
        words = " and ".join(f"{key}={value}" for key, value in kept.items())
        warn(
            f"Variant '{name}' goes on with {words}, as in its finished runs. "
            "To compare a new variant with it, give that the same."
        )
    return kept


def _for_runs(keys: Keys) -> Keys:
    return {key: value for key, value in dotted(keys).items() if key not in _CONNECTION}
