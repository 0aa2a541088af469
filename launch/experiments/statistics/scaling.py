"""Lines of variants that differ only in their number of islands or of nodes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from swarmshop.conf.loader import flattened
from swarmshop.experiments.statistics.samples import Cell, Experiment, Observation

Size = Literal["islands", "nodes"]
Line = dict[int, list[Cell]]  # the runs at each size, a cell for each instance
Keys = dict[str, str]  # a configuration, by dotted key

OTHER: dict[Size, Size] = {"islands": "nodes", "nodes": "islands"}
_SIZING = ("seed", "islands.count", "cluster.")
_TELLING = ("preset", "placement")  # the keys that a label tries first


class _Point(NamedTuple):
    size: int
    other: int  # its nodes if `size` is its islands, and the other way round
    cells: list[Cell]


def lines(experiment: Experiment, size: Size) -> dict[str, Line]:
    """The lines by label. Each has several sizes."""
    other = OTHER[size]
    groups: list[tuple[Keys, Line]] = []
    for keys, family in _families(experiment, size):
        split: dict[int, list[_Point]] = defaultdict(list)
        for point in family:
            split[point.other].append(point)
        is_grid = len({(p.size, p.other) for p in family}) > len({p.size for p in family})
        if is_grid and any(len(_line(points)) > 1 for points in split.values()):
            groups += [({**keys, other: str(at)}, _line(its)) for at, its in split.items()]
        elif family:
            # The sizes grow together, as when each island takes a node while there is one free.
            most = {point.size: point.other for point in sorted(family, key=lambda p: p.other)}
            line = _line([point for point in family if point.other == most[point.size]])
            groups.append(({**keys, other: "varying"}, line))
    groups = [(keys, line) for keys, line in groups if len(line) > 1]
    names = labels([keys for keys, _ in groups])
    return {label: line for label, (_, line) in zip(names, groups, strict=True)}


def _families(experiment: Experiment, size: Size) -> list[tuple[Keys, list[_Point]]]:
    """The points of variants with equal keys. Workers that only grow with the size are no key."""
    alike: dict[tuple[tuple[str, str], ...], dict[str, list[_Point]]] = {}
    for variant in experiment.variants:
        keys = keys_of(experiment.configs[variant])
        workers = keys.pop("workers", "")
        by_workers = alike.setdefault(tuple(sorted(keys.items())), defaultdict(list))
        by_workers[workers] += _points(experiment.overall(variant), size)
    families = []
    for shared, by_workers in alike.items():
        sizes = [at for points in by_workers.values() for at in {point.size for point in points}]
        if len(set(sizes)) == len(sizes) == len(by_workers) > 1:
            by_workers = {"varying": [point for points in by_workers.values() for point in points]}
        families += [({**dict(shared), "workers": w}, points) for w, points in by_workers.items()]
    return families


def _points(cells: list[Cell], size: Size) -> list[_Point]:
    """A variant's runs by size. A size that lacks an instance could not be compared, and goes."""
    found: dict[tuple[int, int], dict[str, list[Observation]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for cell in cells:
        for run in cell.runs:
            found[getattr(run, size), getattr(run, OTHER[size])][cell.instance].append(run)
    return [
        _Point(*sizes, [replace(cell, runs=runs[cell.instance]) for cell in cells])
        for sizes, runs in sorted(found.items())
        if len(runs) == len(cells)
    ]


def _line(points: list[_Point]) -> Line:
    sizes: dict[int, dict[str, Cell]] = defaultdict(dict)
    for size, _, cells in points:
        for cell in cells:
            twin = sizes[size].get(cell.instance)
            sizes[size][cell.instance] = replace(cell, runs=twin.runs + cell.runs) if twin else cell
    return {size: list(sizes[size].values()) for size in sorted(sizes)}


def keys_of(config: Mapping[str, Any]) -> Keys:
    return {
        key: f"[{', '.join(map(str, value))}]" if isinstance(value, list) else str(value)
        for key, value in flattened(config)
        if not key.startswith(_SIZING)
    }


def labels(groups: list[Keys]) -> list[str]:
    """For each group, its values of a few keys that are enough to tell all groups apart."""

    def kinds(keys: Iterable[str]) -> int:
        return len({tuple(group.get(key) for key in keys) for group in groups})

    chosen: list[str] = []
    others = sorted({key for group in groups for key in group})
    others.sort(key=lambda key: key.startswith("digests."))  # They tell a reader nothing.
    for key in (*_TELLING, *others):
        if kinds([*chosen, key]) > kinds(chosen):
            chosen.append(key)
    return [
        ", ".join(f"{key}={group[key]}" for key in chosen or _TELLING if key in group)
        for group in groups
    ]
