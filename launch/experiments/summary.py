"""The few lines that end an experiment. The report has the rest."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from swarmshop.experiments.folder import ExperimentFolder


@dataclass
class _Sums:
    runs: int = 0
    optimal: int = 0
    seconds: float = 0
    gaps: int = 0
    gap: float = 0


def summary(folder: ExperimentFolder) -> Iterator[str]:
    sums: dict[str, _Sums] = defaultdict(_Sums)
    beaten: dict[str, tuple[float, float]] = {}
    for record in folder.records():
        its = sums[record["variant"]]
        its.runs += 1
        its.optimal += record["status"] == "optimal"
        its.seconds += record["search_seconds"]
        if record["gap"] is not None:
            its.gaps += 1
            its.gap += record["gap"]
            if record["gap"] < 0:
                pair = record["makespan"], record["best_known"]
                beaten[record["instance"]] = min(pair, beaten.get(record["instance"], pair))

    rows = [["variant", "runs", "optimal", "mean gap %", "mean seconds"]]
    for name, its in sums.items():
        gap = f"{its.gap / its.gaps:.2f}" if its.gaps else "-"
        if 0 < its.gaps < its.runs:
            gap += f" of {its.gaps:,}"
        rows.append(
            [name, f"{its.runs:,}", f"{its.optimal:,}", gap, f"{its.seconds / its.runs:.2f}"]
        )
    if sums:
        yield from aligned(rows, text_columns=1)
    for instance, (makespan, best_known) in beaten.items():
        yield f"{instance}: a makespan of {makespan} beats the best known, {best_known}."


def aligned(rows: list[list[str]], *, text_columns: int) -> Iterator[str]:
    """A table whose first columns are text and whose others are numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
