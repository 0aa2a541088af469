"""The few lines that end an experiment. The report has the rest."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean

from swarmshop.experiments.folder import ExperimentFolder


@dataclass
class _Sums:
    runs: int = 0
    optimal: int = 0
    seconds: float = 0
    gaps: int = 0
    gap: float = 0


def summary(folder: ExperimentFolder) -> Iterator[str]:
    cells: dict[str, dict[str, _Sums]] = defaultdict(lambda: defaultdict(_Sums))
    beaten: dict[str, tuple[float, float]] = {}
    for record in folder.records():
        its = cells[record["variant"]][record["instance"]]
        its.runs += 1
        its.optimal += record["status"] == "optimal"
        its.seconds += record["search_seconds"]
        if record["gap"] is not None:
            its.gaps += 1
            its.gap += record["gap"]
            if record["gap"] < 0:
                pair = record["makespan"], record["best_known"]
                beaten[record["instance"]] = min(pair, beaten.get(record["instance"], pair))

    every = {instance for its in cells.values() for instance in its}
    shared = every.intersection(*cells.values())
    if shared:
        if shared != every:
            yield f"On the {len(shared)} of {len(every)} instances that every variant has runs of:"
        yield from _table({name: [its[i] for i in shared] for name, its in cells.items()})
    if shared != every:
        yield "Each variant on all its own instances, so not to be compared:"
        yield from _table({name: list(its.values()) for name, its in cells.items()})
    for instance, (makespan, best_known) in beaten.items():
        yield f"{instance}: a makespan of {makespan} beats the best known, {best_known}."


def _table(cells: dict[str, list[_Sums]]) -> Iterator[str]:
    """As in the report, every instance counts the same in the mean gap."""
    rows = [["variant", "instances", "runs", "optimal", "mean gap %", "mean seconds"]]
    for name, its in cells.items():
        runs, optimal = sum(cell.runs for cell in its), sum(cell.optimal for cell in its)
        gaps = [cell.gap / cell.gaps for cell in its if cell.gaps]
        gap = f"{fmean(gaps):.2f}" if gaps else "-"
        if 0 < len(gaps) < len(its):
            gap += f" on {len(gaps):,}"
        seconds = sum(cell.seconds for cell in its) / runs
        rows.append([name, f"{len(its):,}", f"{runs:,}", f"{optimal:,}", gap, f"{seconds:.2f}"])
    return aligned(rows, text_columns=1)


def aligned(rows: list[list[str]], *, text_columns: int) -> Iterator[str]:
    """A table whose first columns are text and whose others are numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
