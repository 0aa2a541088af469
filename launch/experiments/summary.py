"""The few lines that end an experiment. The report has the rest."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from statistics import fmean

from swarmshop.experiments.folder import ExperimentFolder


@dataclass
class _Sums:
    runs: int = 0
    optimal: int = 0
    seconds: float = 0
    makespans: float = 0

    def gap(self, baseline: float) -> float:
        return 100 * (self.makespans / self.runs - baseline) / (baseline or 1)


def summary(folder: ExperimentFolder) -> Iterator[str]:
    cells: dict[str, dict[str, _Sums]] = defaultdict(lambda: defaultdict(_Sums))
    known: dict[str, float] = {}
    found: dict[str, float] = {}
    for record in folder.records():
        instance = record["instance"]
        its = cells[record["variant"]][instance]
        its.runs += 1
        its.optimal += record["status"] == "optimal"
        its.seconds += record["search_seconds"]
        its.makespans += record["makespan"]
        found[instance] = min(record["makespan"], found.get(instance, inf))
        if record["best_known"] is not None:
            known[instance] = min(record["best_known"], known.get(instance, inf))

    every, baselines = set(found), found | known
    shared = every.intersection(*cells.values())
    if shared:
        if shared != every:
            yield f"On the {len(shared)} of {len(every)} instances that every variant has runs of:"
        yield from _table({v: {i: its[i] for i in shared} for v, its in cells.items()}, baselines)
    if shared != every:
        yield "Each variant on all its own instances, so not to be compared:"
        yield from _table(cells, baselines)
    if unknown := len(found) - len(known):
        yield (
            f"Where no best makespan is known ({unknown:,} of {len(found):,} instances), "
            "gaps are from the best that this experiment found."
        )
    for instance, best_known in known.items():
        if found[instance] < best_known:
            yield f"{instance}: a makespan of {found[instance]} beats the best known, {best_known}."


def _table(cells: dict[str, dict[str, _Sums]], baselines: dict[str, float]) -> Iterator[str]:
    """The mean gap is the report's: from the same baselines, and every instance counts the same."""
    rows = [["variant", "instances", "runs", "optimal", "mean gap %", "mean seconds"]]
    for name, by_instance in cells.items():
        its = by_instance.values()
        runs, optimal = sum(cell.runs for cell in its), sum(cell.optimal for cell in its)
        gap = fmean(cell.gap(baselines[instance]) for instance, cell in by_instance.items())
        seconds = sum(cell.seconds for cell in its) / runs
        rows.append(
            [name, f"{len(its):,}", f"{runs:,}", f"{optimal:,}", f"{gap:z.2f}", f"{seconds:.2f}"]
        )
    return aligned(rows, text_columns=1)


def aligned(rows: list[list[str]], *, text_columns: int) -> Iterator[str]:
    """A table whose first columns are text and whose others are numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
