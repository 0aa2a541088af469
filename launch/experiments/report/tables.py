"""The report's tables: their columns, their rows and the notes that explain them."""

from collections.abc import Iterable
from statistics import fmean
from typing import Any

import numpy as np

from swarmshop.experiments.report.table_formats import Column, Table
from swarmshop.experiments.statistics import measures
from swarmshop.experiments.statistics.comparisons import ALPHA, Comparison, compare
from swarmshop.experiments.statistics.friedman import friedman
from swarmshop.experiments.statistics.samples import Cell, Experiment
from swarmshop.experiments.statistics.speed_ups import speed_ups

Row = dict[str, Any]


def _amount(value: float) -> str:
    """Three significant digits, but whole numbers in full."""
    if value >= 100:
        return f"{value:,.0f}"
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")


def _chance(p: float) -> str:
    return "<0.0001" if p < 0.0001 else f"{p:.4f}"


_count, _tenths, _hundredths = "{:,}".format, "{:z.1f}".format, "{:z.2f}".format

_VARIANT, _INSTANCE = Column("variant", "Variant"), Column("instance", "Instance")
_RUNS = Column("runs", "Runs", _count)
_GAP = Column("gap", "Mean gap %", _hundredths)
_QUALITY = [
    Column("instances", "Instances", _count),
    _RUNS,
    Column("best_gap", "Best gap %", _hundredths),
    _GAP,
    Column("gap_deviation", "Deviation", _hundredths),
    Column("gap_error", "Standard error", _hundredths),
    Column("mean_rank", "Mean rank", _hundredths),
]
_COSTS = [
    Column("baseline", "Baseline", str),
    Column("baseline_is", "Source"),
    _RUNS,
    Column("best", "Best", str),
    Column("mean", "Mean", _hundredths),
    Column("deviation", "Deviation", _hundredths),
    _GAP,
]
_TARGET = [
    _RUNS,
    Column("hits", "Hits", _count),
    Column("hit_rate", "Hit rate %", _tenths),
    Column("evaluations_of_hits", "Evaluations of hits", _amount),
    Column("seconds_of_hits", "Seconds of hits", _amount),
    Column("expected_evaluations", "Expected evaluations", _amount),
    Column("expected_seconds", "Expected seconds", _amount),
]
_WORK = [
    Column("seconds", "Seconds", _amount),
    Column("evaluations", "Evaluations", _amount),
    Column("tabu_moves", "Tabu moves", _amount),
    Column("evaluations_per_second", "Evaluations a second", _amount),
    Column("tabu_moves_per_second", "Moves a second", _amount),
    Column("work_per_second", "Work a second", _amount),
    Column("messages", "Messages", _amount),
    Column("message_bytes", "Bytes", _amount),
]
_TEST = [
    Column("against", "Against"),
    Column("gap_difference", "Gap difference", "{:+z.2f}".format),
    Column("effect", "Effect A", _hundredths),
    Column("p", "p", _chance),
    Column("p_holm", "Holm p", _chance),
    Column("verdict", "Verdict"),
]
_TALLY = [Column(key, f"{key.title()} on", _count) for key in ("better", "unclear", "worse")]

_TARGET_NOTE = (
    "A run's target is its stop.target, or else the baseline that its gap is measured from. "
    "Figures 'of hits' leave out the runs that never met it. Expected figures charge those too: "
    "what all runs spent until they hit or stopped, divided by the hits."
)
_WORK_NOTE = "Means for a run. Work is evaluations plus tabu moves."
_TEST_NOTE = (
    "Effect A is the chance that a run of the variant beats a run of the other on the same "
    f"instance, a tie counting a half. A verdict needs a Holm p of at most {ALPHA}; "
    "'unclear' does not mean equal."
)


def baseline_name(experiment: Experiment) -> str:
    """What the gaps are above."""
    kinds = {baseline.known for baseline in experiment.baselines.values()}
    return " or ".join(_source(known) for known in sorted(kinds, reverse=True))


def scope_note(experiment: Experiment) -> str:
    """A sentence to add to every overall table and figure that does not cover all instances."""
    shared, every = len(experiment.shared), len(experiment.instances)
    if not shared:
        return " The variants ran on different instances, and are not comparable."
    if shared < every:
        return f" It covers only the {shared} of {every} instances that every variant has runs of."
    return ""


def measured(experiment: Experiment) -> list[Table]:
    """Quality, target and work: each overall, then by instance."""
    ranks = measures.mean_ranks(experiment)
    variants = [
        {"variant": variant, "mean_rank": ranks.get(variant), **_row(experiment.overall(variant))}
        for variant in experiment.variants
    ]
    if experiment.shared:
        _stress_lowest(variants, "gap", "mean_rank", best="best_gap")
    cells = []
    for instance in experiment.instances:
        rows = [_cell_row(cell) for cell in experiment.on(instance)]
        _stress_lowest(rows, "mean", best="best")
        cells += rows

    gap = f"A gap is the percentage above the {baseline_name(experiment)} {experiment.measure}"
    if not all(baseline.known for baseline in experiment.baselines.values()):
        gap += " (best found means in this experiment, where no bound is known)"
    note = f"{gap}. The lowest values are bold, but a best only among equally many runs."
    scope = scope_note(experiment)
    overall = f"{note} Best, mean and deviation are taken on each instance, then averaged.{scope}"
    goal, both = Column("target", "Target", str), [_INSTANCE, _VARIANT]
    return [
        Table("quality", "Quality", overall, [_VARIANT, *_QUALITY], variants),
        _unshared(experiment, gap),
        Table("quality-by-instance", "Quality by instance", note, both + _COSTS, cells),
        Table(
            "target", "Reaching the target", _TARGET_NOTE + scope, [_VARIANT, *_TARGET], variants
        ),
        Table(
            "target-by-instance", "Target by instance", _TARGET_NOTE, [*both, goal, *_TARGET], cells
        ),
        Table("work", "Work and messages", _WORK_NOTE + scope, [_VARIANT, *_WORK], variants),
        Table("work-by-instance", "Work by instance", _WORK_NOTE, both + _WORK, cells),
    ]


def sped_up(experiment: Experiment) -> Table:
    columns = [
        Column("line", "Line"),
        _INSTANCE,
        Column("cores", "Cores", _count),
        Column("seconds", "Seconds", _amount),
        _GAP,
        Column("yardstick_cores", "Yardstick's cores", _count),
        Column("relation", "need"),
        Column("yardstick_seconds", "seconds", _amount),
        Column("speed_up", "Speed-up", _hundredths),
    ]
    rows = [
        point._asdict() | {"instance": point.instance or "all", "speed_up": point.factor}
        for point in speed_ups(experiment)
    ]
    note = (
        "The yardstick is the fewest cores that ran with several time limits. Its seconds for the "
        "same mean gap are read from between those limits, so they share the gaps' errors."
    )
    return Table("speed-up", "Speed-up", note + scope_note(experiment), columns, rows)


def tested(experiment: Experiment) -> list[Table]:
    comparisons, measure = compare(experiment), experiment.measure
    overall, tallies = _test_rows(comparisons.overall), comparisons.tallies()
    for row in overall:
        row |= {key: tallies[row["variant"], row["against"]][key] for key, *_ in _TALLY}
    return [
        Table(
            "tests",
            "Rank tests",
            f"Two-sided rank-sum tests of {measure}, blocked by instance, with Holm's correction "
            "over all rows. A row covers the instances that both variants have runs of. "
            f"{_TEST_NOTE} The last columns count the verdicts on single instances.",
            [_VARIANT, *_TEST, *_TALLY],
            overall,
        ),
        Table(
            "tests-by-instance",
            "Rank tests by instance",
            f"Two-sided Mann-Whitney tests of {measure}, with Holm's correction over the rows of "
            f"each instance. {_TEST_NOTE}",
            [_INSTANCE, _VARIANT, *_TEST],
            _test_rows(comparisons.by_instance),
        ),
        _friedman(experiment),
    ]


def _friedman(experiment: Experiment) -> Table:
    test = friedman(experiment)
    columns = [
        Column("variants", "Variants", _count),
        Column("instances", "Instances", _count),
        Column("statistic", "Chi squared", _hundredths),
        Column("p", "p", _chance),
        Column("critical_difference", "Critical difference", _hundredths),
    ]
    note = (
        f"Whether any variants differ in their ranks by mean {experiment.measure} on an instance. "
        f"The critical difference in mean rank is Nemenyi's, at {ALPHA}. Both are approximations "
        f"that are rough, and weak, with fewer than ten instances.{scope_note(experiment)}"
    )
    rows = [test._asdict() | {"variants": len(test.ranks)}] if test else []
    return Table("friedman", "Friedman's test", note, columns, rows)


def failed(failures: list[Row]) -> Table:
    columns = [_INSTANCE, _VARIANT, Column("seed", "Seed", str), Column("error", "Error")]
    return Table("failures", "Failed runs", "No figure counts these runs.", columns, failures)


def _unshared(experiment: Experiment, gap: str) -> Table:
    """Empty, unless the overall tables leave instances out."""
    is_needed = 0 < len(experiment.shared) < len(experiment.instances)
    rows = [{"variant": v, **_row(experiment.of(v))} for v in experiment.variants if is_needed]
    note = (
        "Each variant on all the instances that it has runs of. Rows of different instances "
        f"are not comparable. {gap}."
    )
    columns = [_VARIANT, *(column for column in _QUALITY if column.key != "mean_rank")]
    return Table("quality-unshared", "Quality on each variant's own instances", note, columns, rows)


def _source(known: bool) -> str:
    return "best known" if known else "best found"


def _row(cells: list[Cell]) -> Row:
    return {
        "instances": len(cells),
        **measures.quality(cells)._asdict(),
        **measures.target(cells)._asdict(),
        **measures.work(cells)._asdict(),
    }


def _cell_row(cell: Cell) -> Row:
    return {
        "instance": cell.instance,
        "variant": cell.variant,
        "baseline": cell.baseline.cost,
        "baseline_is": _source(cell.baseline.known),
        "best": min(cell.costs),
        "mean": fmean(cell.costs),
        "deviation": measures.deviation(cell.costs),
        "target": cell.targets[0],
        **_row([cell]),
    }


def _test_rows(tests: Iterable[Comparison]) -> list[Row]:
    return [
        {**test._asdict(), "verdict": test.verdict, "bold": ["verdict"] * (test.p_holm <= ALPHA)}
        for test in tests
    ]


def _stress_lowest(rows: list[Row], *keys: str, best: str) -> None:
    if len({row["runs"] for row in rows}) == 1:
        keys += (best,)
    lowest = {key: min(row[key] or 0 for row in rows) for key in keys}
    for row in rows:
        row["bold"] = [key for key in keys if len(rows) > 1 and row[key] == lowest[key]]
