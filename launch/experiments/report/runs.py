"""An experiment's runs, cut down to what the report needs so that any number fit in memory."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarmshop.experiments.folder import ExperimentFolder, Record
from swarmshop.solver.errors import InputError

Floats = NDArray[np.float64]

SECONDS, EVALUATIONS, MAKESPAN = range(3)  # the columns of a trace
_DIVERSITY_SAMPLES = 100


class Run(NamedTuple):
    makespan: float
    target: float | None  # its own stop.target
    seconds: float
    evaluations: int
    tabu_moves: int
    messages: int
    message_bytes: int
    islands: int
    nodes: int
    trace: Floats  # [improvements, 3] never empty, and its lowest makespan is the run's
    diversity: Floats  # [samples, 2] an iteration, and the mean over all swarms of all islands

    def spent(self, clock: int) -> float:
        return self.seconds if clock == SECONDS else self.evaluations


class Baseline(NamedTuple):
    """The makespan that an instance's gaps are measured from."""

    makespan: float
    known: bool  # published; otherwise the best that this experiment found

    def gap(self, makespans: Floats) -> Floats:
        # Only a shop without work has a baseline of 0, and then every makespan is 0 too.
        return 100 * (makespans - self.makespan) / (self.makespan or 1)


@dataclass
class Cell:
    """The finished runs of one variant on one instance. There is at least one."""

    variant: str
    instance: str
    baseline: Baseline
    runs: list[Run]

    @cached_property
    def makespans(self) -> list[float]:
        return [run.makespan for run in self.runs]

    @cached_property
    def gaps(self) -> Floats:
        return self.baseline.gap(np.array(self.makespans, dtype=float))

    @cached_property
    def targets(self) -> list[float]:
        return [self.baseline.makespan if run.target is None else run.target for run in self.runs]

    def to_target(self, clock: int) -> Floats:
        """What each run had spent when it first met its target; infinite if it never did."""
        return np.array(
            [
                run.trace[run.trace[:, MAKESPAN] <= target, clock].min(initial=inf)
                for run, target in zip(self.runs, self.targets, strict=True)
            ]
        )


@dataclass
class Experiment:
    variants: list[str]  # those with a finished run, in the order of the plan
    instances: list[str]  # likewise
    reference: str | None
    baselines: dict[str, Baseline]
    cells: dict[tuple[str, str], Cell]  # by variant and instance
    configs: dict[str, dict[str, Any]]  # of each variant's first run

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
    runs: dict[tuple[str, str], list[Run]] = defaultdict(list)
    known: dict[str, float] = {}
    found: dict[str, float] = {}
    configs: dict[str, dict[str, Any]] = {}
    for record in folder.records():
        variant, instance = record["variant"], record["instance"]
        try:
            runs[variant, instance].append(_run(record))
            best_known = record["best_known"]
        except (KeyError, TypeError, ValueError):
            raise InputError(
                f"{folder.path}: the record of variant {variant!r} on {instance!r}, seed "
                f"{record['seed']}, is not one that swarmshop wrote. "
                "Delete it from runs/, and run the experiment again."
            ) from None
        configs.setdefault(variant, record["config"])
        found[instance] = min(record["makespan"], found.get(instance, inf))
        if best_known is not None:
            known[instance] = min(best_known, known.get(instance, inf))
    baselines = {i: Baseline(known.get(i, best), i in known) for i, best in found.items()}
    return Experiment(
        variants=[variant for variant in folder.variants if variant in configs],
        instances=[instance for instance in folder.instances if instance in found],
        reference=folder.reference if folder.reference in configs else None,
        baselines=baselines,
        cells={(v, i): Cell(v, i, baselines[i], its) for (v, i), its in runs.items()},
        configs=configs,
    )


def _run(record: Record) -> Run:
    trace = [(step["seconds"], step["evaluations"], step["makespan"]) for step in record["trace"]]
    if all(step[MAKESPAN] > record["makespan"] for step in trace):
        trace.append((record["search_seconds"], record["evaluations"], record["makespan"]))
    return Run(
        makespan=record["makespan"],
        target=record["config"]["stop"]["target"],
        seconds=record["search_seconds"],
        evaluations=record["evaluations"],
        tabu_moves=record["tabu_iterations"],
        messages=record["messages"],
        message_bytes=record["message_bytes"],
        islands=record["islands"],
        nodes=record["nodes"],
        trace=np.array(trace, dtype=float),
        diversity=_diversity(record["diversity"]),
    )


def _diversity(samples: list[dict[str, Any]]) -> Floats:
    swarms: dict[int, list[float]] = defaultdict(list)
    for sample in samples:
        swarms[sample["iteration"]] += sample["swarms"]
    means = [(at, sum(each) / len(each)) for at, each in sorted(swarms.items()) if each]
    kept = np.linspace(0, len(means) - 1, min(len(means), _DIVERSITY_SAMPLES)).round().astype(int)
    return np.array([means[index] for index in kept], dtype=float).reshape(-1, 2)
