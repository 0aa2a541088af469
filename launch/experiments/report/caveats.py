"""What a reader must know before trusting the figures."""

from collections.abc import Iterator

from swarmshop.experiments.design.ties import ties
from swarmshop.experiments.folder import ExperimentFolder
from swarmshop.experiments.statistics.samples import Experiment
from swarmshop.solver.islands.measures import MIGRATION_BYTES


def caveats(folder: ExperimentFolder, experiment: Experiment) -> Iterator[str]:
    if not experiment.cells:
        yield "No run has finished yet."
        return
    yield from ties({name: keys for name, keys in folder.manifest.variants.items() if keys})
    if early := [name for name in experiment.variants if _ends_unmigrated(experiment, name)]:
        yield (
            f"No migrant arrived in any run of: {_some(early)}. Their topology and migration "
            "had no effect. Lower islands.interval, or run for longer."
        )
    if idle := [name for name in folder.variants if name not in experiment.variants]:
        yield f"Variants with no finished run, left out: {_some(idle)}."
    if idle := [name for name in folder.instances if name not in experiment.shops]:
        yield f"Instances with no finished run, left out: {_some(idle)}."
    if folder.reference != experiment.reference:
        yield "The reference has no finished run, so the tests compare all pairs of variants."
    for shop, warnings in experiment.warnings.items():
        yield f"{shop} was solved as it was read: {' '.join(warnings)}"
    configs = experiment.configs.items()
    if emulated := [name for name, config in configs if config.get("emulate", {}).get("cores")]:
        yield f"These variants were emulated, and so are their seconds: {_some(emulated)}."
    if experiment.mixes_releases:
        yield "The runs were made by different releases of swarmshop, whose searches may differ."
    if len(experiment.objectives) > 1:
        yield (
            f"The variants have different objectives: {_some(experiment.objectives)}. A shop "
            "counts as one instance for each, and only costs of one objective are compared."
        )
    elif not experiment.shared:
        yield "No instance has runs of every variant, so the overall figures are not comparable."
    elif partial := [name for name in experiment.instances if name not in experiment.shared]:
        yield (
            f"Some variants have no run of: {_some(partial)}. Overall figures leave these "
            "instances out; a rank test uses them where both its variants have runs."
        )
    if len(sizes := {len(cell.runs) for cell in experiment.cells.values()}) > 1:
        yield (
            f"A variant has between {min(sizes)} and {max(sizes)} runs of an instance. "
            "Compare means: the best of more runs is lower by chance alone."
        )
    if unbounded := [name for name in experiment.instances if not experiment.baselines[name].known]:
        yield (
            f"No best known {experiment.measure} for: {_some(unbounded)}. "
            "Gaps there are above the best found in this experiment."
        )
    if missed := experiment.missed_zero:
        yield (
            f"The best cost is 0 on: {_some(missed)}. Any higher cost there counts as a gap of "
            "100 %. The tables by instance and the rank tests use the costs themselves."
        )
    for instance in experiment.instances:
        if len({target for cell in experiment.on(instance) for target in cell.targets}) > 1:
            yield "The variants have different targets, so their hits are not comparable."
            break


def _ends_unmigrated(experiment: Experiment, variant: str) -> bool:
    """Its islands were meant to exchange migrants. Only a run with several has this record."""
    islands = experiment.configs[variant].get("islands", {})
    if islands.get("topology") == "none" or islands.get("loss") == 1:
        return False
    runs = (run for cell in experiment.of(variant) for run in cell.runs)
    sizes = [run.records[MIGRATION_BYTES] for run in runs if MIGRATION_BYTES in run.records]
    return bool(sizes) and not any(each[:, 1].any() for each in sizes)


def _some(names: list[str], most: int = 12) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return "; ".join(names[:most]) + more
