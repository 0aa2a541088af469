"""An experiment's runs, cut down to what the report needs so that any number fit in memory."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import inf
from typing import Any, NamedTuple

import numpy as np

from swarmshop.experiments.folder import ExperimentFolder, Record
from swarmshop.formats.results.record import searched_seconds, upgraded
from swarmshop.solver.arrays import Floats as Floats
from swarmshop.solver.errors import InputError
from swarmshop.solver.islands.measures import WITHIN
from swarmshop.solver.model.objective import Objective

SECONDS, EVALUATIONS, COST = range(3)  # the columns of a trace
_SAMPLES = 100
_HUGE = 1e290  # a greater number would overflow in a plot


class Observation(NamedTuple):
    """What one finished run measured."""

    cost: float
    optimal: bool  # proven
    target: float | None  # its own stop.target
    seconds: float
    evaluations: int
    tabu_moves: int
    messages: int
    message_bytes: int
    islands: int
    nodes: int
    trace: Floats  # [improvements, 3] never empty, and its lowest cost is the run's
    diversity: Floats  # [samples, 2] an iteration, and the mean over all swarms of all islands
    records: dict[str, Floats]  # likewise for each name, with the mean over an array's places too

    def spent(self, clock: int) -> float:
        return self.seconds if clock == SECONDS else self.evaluations


class Baseline(NamedTuple):
    """The cost that an instance's gaps are measured from."""

    cost: float
    known: bool  # published; otherwise the best that this experiment found

    def gap(self, costs: Floats) -> Floats:
        """In percent. Any cost above a baseline of 0 is wholly excess, and counts as 100."""
        return 100 * (costs - self.cost) / self.cost if self.cost else 100 * np.sign(costs)


@dataclass
class Cell:
    """The finished runs of one variant on one instance. There is at least one."""

    variant: str
    instance: str
    baseline: Baseline
    runs: list[Observation]

    @cached_property
    def costs(self) -> list[float]:
        return [run.cost for run in self.runs]

    @cached_property
    def gaps(self) -> Floats:
        return self.baseline.gap(np.array(self.costs, dtype=float))

    @cached_property
    def targets(self) -> list[float]:
        return [self.baseline.cost if run.target is None else run.target for run in self.runs]

    def to_target(self, clock: int, gap: float | None = None) -> Floats:
        """What each run had spent when it first met its target, or this gap; infinite if never."""
        targets = self.targets
        if gap is not None:
            targets = [self.baseline.cost + self.baseline.cost * gap / 100] * len(targets)
        return np.array(
            [
                run.trace[run.trace[:, COST] <= target, clock].min(initial=inf)
                for run, target in zip(self.runs, targets, strict=True)
            ]
        )


@dataclass
class Experiment:
    variants: list[str]  # those with a finished run, in the order of the plan
    instances: list[str]  # likewise; each is a shop under one objective
    shops: set[str]
    objectives: list[str]
    reference: str | None
    baselines: dict[str, Baseline]
    cells: dict[tuple[str, str], Cell]  # by variant and instance
    configs: dict[str, dict[str, Any]]  # of each variant's first run
    warnings: dict[str, list[str]]  # from reading each shop that has any
    mixes_releases: bool  # of swarmshop

    @property
    def measure(self) -> str:
        """What to call a run's cost."""
        return "makespan" if self.objectives == ["makespan"] else "cost"

    @property
    def missed_zero(self) -> list[str]:
        """The instances with a baseline of 0 that some run is above."""
        zero = (i for i in self.instances if not self.baselines[i].cost)
        return [i for i in zero if any(any(cell.costs) for cell in self.on(i))]

    @cached_property
    def shared(self) -> list[str]:
        """The instances that every variant has a run of."""
        return [i for i in self.instances if all((v, i) in self.cells for v in self.variants)]

    def overall(self, variant: str) -> list[Cell]:
        """The cells behind a variant's overall figures: no variant gains by missing a hard one."""
        return [self.cells[variant, instance] for instance in self.shared] or self.of(variant)

    def of(self, variant: str) -> list[Cell]:
        return [self.cells[variant, i] for i in self.instances if (variant, i) in self.cells]

    def on(self, instance: str) -> list[Cell]:
        return [self.cells[v, instance] for v in self.variants if (v, instance) in self.cells]


def load(folder: ExperimentFolder) -> Experiment:
    """Costs of unlike objectives cannot be compared, so a shop is an instance for each one."""
    runs: dict[tuple[str, str], list[Observation]] = defaultdict(list)
    known: dict[tuple[str, str], float] = {}
    configs: dict[str, dict[str, Any]] = {}
    objectives: dict[str, str] = {}  # of each variant
    warnings: dict[str, list[str]] = {}
    releases = set()
    for stored in folder.records():
        variant, shop = cell = stored["variant"], stored["instance"]
        try:
            record = upgraded(stored)
            runs[cell].append(_observation(record))
            objectives[variant] = str(Objective.of(record["objective"]))
            if record["best_known"] is not None:
                known[cell] = min(record["best_known"], known.get(cell, inf))
            if record["warnings"]:
                warnings[shop] = [*map(str, record["warnings"])]
            releases.add((record["versions"]["swarmshop"], "cost" in stored))
        except (KeyError, TypeError, ValueError):
            raise InputError(
                f"{folder.path}: the record of variant {variant!r} on {shop!r}, seed "
                f"{stored['seed']}, is not one that swarmshop wrote. "
                "Delete it from runs/, and run the experiment again."
            ) from None
        configs.setdefault(variant, record["config"])

    distinct = list(dict.fromkeys(objectives.values()))
    baselines: dict[str, Baseline] = {}
    cells: dict[tuple[str, str], Cell] = {}
    for shop, objective in product(folder.instances, distinct):
        instance = shop if len(distinct) == 1 else f"{shop} ({objective})"
        if its := [(v, shop) for v in configs if objectives[v] == objective and (v, shop) in runs]:
            published = [known[cell] for cell in its if cell in known]
            best = min(published or (run.cost for cell in its for run in runs[cell]))
            baselines[instance] = baseline = Baseline(best, bool(published))
            cells |= {(v, instance): Cell(v, instance, baseline, runs[v, shop]) for v, _ in its}
    return Experiment(
        variants=list(configs),
        instances=list(baselines),
        shops={shop for _, shop in runs},
        objectives=distinct,
        reference=folder.reference if folder.reference in configs else None,
        baselines=baselines,
        cells=cells,
        configs=configs,
        warnings=warnings,
        mixes_releases=len(releases) > 1,
    )


def _observation(record: Record) -> Observation:
    trace = [(step["seconds"], step["evaluations"], step["cost"]) for step in record["trace"]]
    if all(step[COST] > record["cost"] for step in trace):
        trace.append((searched_seconds(record), record["evaluations"], record["cost"]))
    records = {name: _means(rows, "value") for name, rows in record.get("records", {}).items()}
    return Observation(
        cost=record["cost"],
        optimal=record["status"] == "optimal",
        target=record["config"]["stop"]["target"],
        seconds=searched_seconds(record),
        evaluations=record["evaluations"],
        tabu_moves=record["tabu_iterations"],
        messages=record["messages"],
        message_bytes=record["message_bytes"],
        islands=record["islands"],
        nodes=record["nodes"],
        trace=np.array(trace, dtype=float),
        # The record reaches the run's end. Earlier versions have only the sparser samples.
        diversity=records[WITHIN] if WITHIN in records else _means(record["diversity"], "swarms"),
        records=records,
    )


def _means(rows: list[dict[str, Any]], key: str) -> Floats:
    """[samples, 2] Some of the iterations, each with the mean of all its numbers."""
    numbers: dict[int, list[float]] = defaultdict(list)
    for row in rows:
        values = row[key] if isinstance(row[key], list) else [row[key]]
        numbers[row["iteration"]] += (v for v in values if v is not None and abs(v) < _HUGE)
    means = [(at, sum(each) / len(each)) for at, each in sorted(numbers.items()) if each]
    kept = np.linspace(0, len(means) - 1, min(len(means), _SAMPLES)).round().astype(int)
    return np.array([means[index] for index in kept], dtype=float).reshape(-1, 2)
