"""The report's figures, made one at a time, each with its file name and caption."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from swarmshop.experiments.report import gap_plots, line_plots
from swarmshop.experiments.report.axes import MOST_LINES
from swarmshop.experiments.report.tables import baseline_name, scope_note
from swarmshop.experiments.statistics import curves, measures, scaling
from swarmshop.experiments.statistics.curves import Curve
from swarmshop.experiments.statistics.samples import EVALUATIONS, SECONDS, Cell, Experiment

_CLOCKS = {"seconds": SECONDS, "evaluations": EVALUATIONS}
_BOXES = (
    "A box spans the quartiles, its bar is the median and the diamond is the mean. "
    "Whiskers reach the farthest run within 1.5 box lengths."
)
_BANDS = "The mean of the best gap so far, in a band between the quartiles of the seeds"


class Chart(NamedTuple):
    topic: str  # the part of the page that shows it
    name: str
    caption: str
    figure: Figure


def charts(experiment: Experiment) -> Iterator[Chart]:
    gap = f"% above {baseline_name(experiment)}"
    yield from _gaps(experiment, gap)
    yield from _curves(experiment, gap)
    if len(experiment.instances) > 1:
        yield from _gaps_by_instance(experiment, gap)
        yield from _convergence_by_instance(experiment, gap)
    for size, other in scaling.OTHER.items():
        if lines := scaling.lines(experiment, size):
            caption = (
                f"A line joins runs that differ only in {size}. Where their {other} vary with "
                f"their {size}, a point has the runs with the most {other}. "
                f"Bars reach one standard error either way.{scope_note(experiment)}"
            )
            figure = line_plots.scaling(lines, size.title(), gap)
            yield Chart("scaling", f"scaling-{size}", caption, figure)


def _gaps(experiment: Experiment, label: str) -> Iterator[Chart]:
    variants = experiment.variants
    gaps = {v: np.concatenate([cell.gaps for cell in experiment.overall(v)]) for v in variants}
    figure = gap_plots.boxes({"": gaps}, variants, label)
    yield Chart(
        "gaps", "gaps", f"The final gap of every run. {_BOXES}{scope_note(experiment)}", figure
    )


def _curves(experiment: Experiment, gap: str) -> Iterator[Chart]:
    variants = experiment.variants
    grey = " The other variants are grey." if len(variants) > MOST_LINES else ""

    def chart(
        name: str,
        caption: str,
        curve_of: Callable[[Sequence[Cell]], Curve | None],
        scales: line_plots.Scales,
        x: str,
        y: str,
    ) -> Iterator[Chart]:
        found = {v: curve for v in variants if (curve := curve_of(experiment.overall(v)))}
        if len(found) < len(variants):
            caption += " Variants that do not record this are left out."
        if found:
            figure = line_plots.by_variant(found, variants, scales, x, y)
            yield Chart(
                name.partition("-")[0], name, caption + grey + scope_note(experiment), figure
            )

    for unit, clock in _CLOCKS.items():
        yield from chart(
            f"convergence-{unit}",
            f"{_BANDS}, each averaged over the instances. A stopped run keeps its last gap.",
            partial(curves.convergence, clock=clock),
            line_plots.gap_scales,
            unit.title(),
            gap,
        )
        yield from chart(
            f"ecdf-{unit}",
            "The share of all runs that have met their target. A line ends with its longest run, "
            "below 100 % if some never did.",
            partial(curves.ecdf, clock=clock),
            line_plots.share_scales,
            unit.title(),
            "% of runs at target",
        )
    yield from chart(
        "diversity",
        "How much a swarm's priority lists differ, from 0 (alike) to about 1 (random): "
        "the mean and the quartiles of the runs still going.",
        curves.diversity,
        line_plots.diversity_scales,
        "Iteration",
        "Swarm diversity",
    )


def _gaps_by_instance(experiment: Experiment, label: str) -> Iterator[Chart]:
    for number, instances in _pages(experiment.instances, 6):
        gaps = {i: {cell.variant: cell.gaps for cell in experiment.on(i)} for i in instances}
        figure = gap_plots.boxes(gaps, experiment.variants, label)
        yield Chart("gaps-by-instance", f"gaps-by-instance-{number}", _BOXES, figure)


def _convergence_by_instance(experiment: Experiment, label: str) -> Iterator[Chart]:
    variants, caption = experiment.variants, f"{_BANDS}."
    if len(variants) > MOST_LINES:
        gaps = {variant: measures.quality(experiment.overall(variant)).gap for variant in variants}
        variants = sorted(gaps, key=lambda v: (v != experiment.reference, gaps[v]))[:MOST_LINES]
        beside = "the reference and " if experiment.reference else ""
        caption += f" It shows only {beside}the variants with the lowest mean gaps."
    for unit, clock in _CLOCKS.items():
        found: dict[str, dict[str, Curve]] = {}
        for instance in experiment.instances:
            for cell in experiment.on(instance):
                if cell.variant in variants and (curve := curves.convergence([cell], clock)):
                    found.setdefault(instance, {})[cell.variant] = curve
        for number, instances in _pages(list(found), 20):
            page = {instance: found[instance] for instance in instances}
            figure = line_plots.by_instance(page, variants, unit.title(), label)
            name = f"convergence-{unit}-by-instance-{number}"
            yield Chart("convergence-by-instance", name, caption, figure)


def _pages(instances: list[str], most: int) -> Iterator[tuple[int, list[str]]]:
    """The instances in numbered groups of nearly equal size."""
    pages = ceil(len(instances) / most)
    for page in range(pages):
        start, end = (ceil(len(instances) * edge / pages) for edge in (page, page + 1))
        yield page + 1, instances[start:end]
