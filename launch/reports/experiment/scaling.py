"""Lines of variants that differ only in their number of islands or of nodes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from statistics import mode
from typing import Any, Literal

from swarmshop.reports.experiment.runs import Cell, Experiment

Size = Literal["islands", "nodes"]
Line = dict[int, list[Cell]]  # the runs at each size, a cell for each instance
Keys = dict[str, str]  # a configuration, by dotted key

_SIZING = ("seed", "islands.count", "cluster.")
_TELLING = ("preset", "placement")  # the keys that a label tries first


def lines(experiment: Experiment, size: Size) -> dict[str, Line]:
    """The lines by label, or nothing if all runs have one size."""
    other: Size = "nodes" if size == "islands" else "islands"
    families: dict[frozenset[tuple[str, str]], dict[str, tuple[int, int]]] = defaultdict(dict)
    for variant in experiment.variants:
        runs = [run for cell in experiment.overall(variant) for run in cell.runs]
        usual = mode((getattr(run, size), getattr(run, other)) for run in runs)
        families[frozenset(_flatten(experiment.configs[variant]))][variant] = usual
    if len({at for family in families.values() for at, _ in family.values()}) < 2:
        return {}

    groups: list[tuple[Keys, dict[str, int]]] = []
    for keys, family in families.items():
        # Where one size decides the other, they make one line. A grid of both makes several.
        is_grid = len(set(family.values())) > len({at for at, _ in family.values()})
        split: dict[int, dict[str, int]] = defaultdict(dict)
        for variant, (at, beside) in family.items():
            split[beside if is_grid else 0][variant] = at
        for beside, members in sorted(split.items()):
            groups.append(({**dict(keys), other: str(beside or "any")}, members))
    groups = [group for group in groups if len(set(group[1].values())) > 1] or groups
    labels = _labels([keys for keys, _ in groups])
    return {
        label: _line(experiment, members)
        for label, (_, members) in zip(labels, groups, strict=True)
    }


def _line(experiment: Experiment, sizes: dict[str, int]) -> Line:
    points: dict[int, dict[str, Cell]] = defaultdict(dict)
    for variant, at in sizes.items():
        for cell in experiment.overall(variant):
            twin = points[at].get(cell.instance)  # such as islands.count=auto beside its number
            points[at][cell.instance] = replace(cell, runs=twin.runs + cell.runs) if twin else cell
    return {at: list(points[at].values()) for at in sorted(points)}


def _flatten(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in config.items():
        key = prefix + name
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{key}.")
        elif not key.startswith(_SIZING):
            yield key, f"[{', '.join(map(str, value))}]" if isinstance(value, list) else str(value)


def _labels(groups: list[Keys]) -> list[str]:
    """For each group, its values of a few keys that are enough to tell all groups apart."""

    def kinds(keys: Iterable[str]) -> int:
        return len({tuple(group.get(key) for key in keys) for group in groups})

    chosen: list[str] = []
    for key in (*_TELLING, *sorted({key for group in groups for key in group})):
        if kinds([*chosen, key]) > kinds(chosen):
            chosen.append(key)
    return [", ".join(f"{key}={group.get(key)}" for key in chosen or _TELLING) for group in groups]
