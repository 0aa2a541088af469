"""The few lines that end an experiment. The report has the rest."""

from collections.abc import Callable, Iterator
from statistics import fmean

from swarmshop.experiments.progress import aligned
from swarmshop.experiments.statistics.measures import quality
from swarmshop.experiments.statistics.samples import Cell, Experiment


def summary(experiment: Experiment) -> Iterator[str]:
    shared, every = len(experiment.shared), len(experiment.instances)
    if shared:
        if shared != every:
            yield f"On the {shared} of {every} instances that every variant has runs of:"
        yield from _table(experiment, experiment.overall)
    if shared != every:
        yield "Each variant on all its own instances, so not to be compared:"
        yield from _table(experiment, experiment.of)
    baselines = experiment.baselines
    if unknown := sum(not baseline.known for baseline in baselines.values()):
        yield (
            f"Where no best {experiment.measure} is known ({unknown:,} of {every:,} instances), "
            "gaps are from the best that this experiment found."
        )
    if experiment.missed_zero:
        yield "Where the best cost is 0, any higher cost counts as a gap of 100 %."
    if warned := len(experiment.warnings):
        yield f"{warned:,} of {every:,} instances were read with warnings; the report has them."
    for instance, (best_known, _) in baselines.items():
        if (found := min(min(cell.costs) for cell in experiment.on(instance))) < best_known:
            yield f"{instance}: a makespan of {found} beats the best known, {best_known}."


def _table(experiment: Experiment, cells_of: Callable[[str], list[Cell]]) -> Iterator[str]:
    rows = [["variant", "instances", "runs", "optimal", "mean gap %", "mean seconds"]]
    for variant in experiment.variants:
        cells = cells_of(variant)
        runs = [run for cell in cells for run in cell.runs]
        counts = len(cells), len(runs), sum(run.optimal for run in runs)
        means = quality(cells).gap, fmean(run.seconds for run in runs)
        rows.append([variant, *(f"{n:,}" for n in counts), *(f"{mean:z.2f}" for mean in means)])
    return aligned(rows, text_columns=1)
