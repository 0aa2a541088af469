"""The report's figures, made one at a time, each with its file name and caption."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from swarmshop.experiments.report import gap_plots, line_plots
from swarmshop.experiments.report.axes import MOST_LINES
from swarmshop.experiments.report.rank_plot import rank_plot
from swarmshop.experiments.report.speed_up_plot import speed_up_plot
from swarmshop.experiments.report.sweep_plot import sweep_plot
from swarmshop.experiments.report.tables import baseline_name, scope_note
from swarmshop.experiments.statistics import curves, measures, scaling
from swarmshop.experiments.statistics.curves import Curve
from swarmshop.experiments.statistics.friedman import friedman
from swarmshop.experiments.statistics.samples import EVALUATIONS, SECONDS, Cell, Experiment
from swarmshop.experiments.statistics.speed_ups import speed_ups
from swarmshop.experiments.statistics.sweeps import Sweep, sweeps
from swarmshop.reports.figures import literal
from swarmshop.reports.records import MEANINGS
from swarmshop.solver.islands.measures import BEST, WITHIN

_CLOCKS = {"seconds": SECONDS, "evaluations": EVALUATIONS}
_TARGETS = (0, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50)  # gaps in percent
_MOST_LEVELS = 3
_MOST_PAGES = 4  # of one sweep
_MOST_RECORDS = 24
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


def charts(experiment: Experiment, configs: Mapping[str, Mapping[str, Any]]) -> Iterator[Chart]:
    gap = f"% above {baseline_name(experiment)}"
    yield from _gaps(experiment, gap)
    yield from _sweeps(experiment, configs, gap)
    if test := friedman(experiment):
        caption = (
            "The mean ranks, of which 1 is the best. A bar joins variants that Nemenyi's test does "
            "not tell apart; it joins all of them if Friedman's test finds no difference."
        )
        yield Chart("friedman", "critical-difference", caption, rank_plot(test))
    yield from _curves(experiment, gap)
    if len(experiment.instances) > 1:
        yield from _gaps_by_instance(experiment, gap)
        yield from _convergence_by_instance(experiment, gap)
    if points := speed_ups(experiment):
        caption = (
            "How many times as long the yardstick's cores need for the same mean gap. A triangle "
            "is beyond the yardstick's time limits, and points to where the true value lies."
        )
        yield Chart("speed-up", "speed-up", caption, speed_up_plot(points))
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


def _sweeps(
    experiment: Experiment, configs: Mapping[str, Mapping[str, Any]], label: str
) -> Iterator[Chart]:
    for sweep in sweeps(experiment, configs):
        # The reference comes first, so that it is among the levels that there is room for.
        levels = sorted(sweep.levels.items(), key=lambda level: level[0] != experiment.reference)
        levels = levels[:_MOST_LEVELS]
        caption = f"The mean gap against {sweep.key}. Bars reach one standard error either way."
        caption += " A level line is a variant that is on no grid." * bool(levels)
        pages = list(_pages(list(sweep.lines), MOST_LINES))
        if len(pages) > _MOST_PAGES:
            caption += " The grid has more lines than are shown; runs.csv has them all."
        for number, names in pages[:_MOST_PAGES]:
            part = Sweep(sweep.key, {name: sweep.lines[name] for name in names}, dict(levels))
            name = f"sweep-{sweep.key}" + f"-{number}" * (len(pages) > 1)
            yield Chart("sweep", name, caption + scope_note(experiment), sweep_plot(part, label))


def _curves(experiment: Experiment, gap: str) -> Iterator[Chart]:
    variants = experiment.variants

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
        if len(found) > MOST_LINES:
            caption += " The other variants are grey."
        if found:
            figure = line_plots.by_variant(found, variants, scales, x, y)
            yield Chart(name.partition("-")[0], name, caption + scope_note(experiment), figure)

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
            f"ecdf-targets-{unit}",
            f"The share of all pairs of a run and a target that are met. The {len(_TARGETS)} "
            f"targets are gaps of {', '.join(map(str, _TARGETS))} %.",
            partial(curves.ecdf, clock=clock, gaps=_TARGETS),
            line_plots.share_scales,
            unit.title(),
            "% of targets met",
        )
    for name, file in _record_files(experiment).items():
        meaning = MEANINGS.get(name) or MEANINGS.get(name.partition(".")[0], "")
        yield from chart(
            f"record-{file}",
            f"The record {name}. {meaning} A run's value is the mean over its islands and over an "
            "array's places. A line is the mean of the seeds still going, between their quartiles, "
            "each averaged over the instances.",
            partial(curves.recorded, name=name),
            line_plots.record_scales,
            "Iteration",
            f"{name}, {gap}" if name == BEST else literal(name, 40),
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


def _record_files(experiment: Experiment) -> dict[str, str]:
    """The records to plot, the user's own first, with names that are safe for their files."""
    runs = (run for cell in experiment.cells.values() for run in cell.runs)
    traces = ((name, trace) for run in runs for name, trace in run.records.items())
    # The diversity has its own figure, and a mode that sends no bytes needs none.
    shown = (name for name, trace in traces if trace[:, 1].any() or not name.startswith("bytes."))
    names = [name for name in dict.fromkeys(shown) if name != WITHIN]
    names.sort(key=lambda name: name in MEANINGS or name.startswith("bytes."))
    files: dict[str, str] = {}
    for name in names[:_MOST_RECORDS]:
        file = re.sub(r"[^a-z0-9_.]+", "_", name.lower())[:60]
        files[name] = f"{file}-{len(files)}" if file in files.values() else file
    return files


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
