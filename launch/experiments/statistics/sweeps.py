"""The variants of a grid, as lines along one of its keys."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from swarmshop.experiments.grids import grid_keys, label, name_of, point_of, value_of
from swarmshop.experiments.statistics.measures import Quality, quality
from swarmshop.experiments.statistics.samples import Experiment

Line = dict[Any, Quality]  # by the key's value, in the grid's order


class Sweep(NamedTuple):
    key: str
    lines: dict[str, Line]  # each is named by what its variants share, and the others lack
    levels: dict[str, Quality]  # of the variants that are on no grid


def sweeps(experiment: Experiment, configs: Mapping[str, Mapping[str, Any]]) -> Iterator[Sweep]:
    """`configs` are the manifest's. Only a key with several values has a sweep."""
    configs = {name: configs[name] for name in experiment.variants}
    points = {name: point_of(name, config) for name, config in configs.items()}
    gaps = {name: quality(experiment.overall(name)) for name in configs}
    for key in grid_keys(configs):
        swept = [name for name in configs if key in points[name].keys]
        lines: dict[str, Line] = defaultdict(dict)
        for name in swept:
            others = {
                other: label(value_of(configs[name], other)).removesuffix(".0")
                for other in points[name].keys
                if other != key and len({value_of(configs[each], other) for each in swept}) > 1
            }
            lines[name_of(points[name].family, others)][value_of(configs[name], key)] = gaps[name]
        if any(len(line) > 1 for line in lines.values()):
            levels = {name: gaps[name] for name in configs if not points[name].keys}
            yield Sweep(key, dict(lines), levels)
