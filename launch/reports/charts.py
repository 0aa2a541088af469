"""The three charts of a solve, each drawn on the axes that it is given."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter
from matplotlib.transforms import ScaledTranslation

from swarmshop.formats.results.record import Record, searched_seconds, time_text, upgraded
from swarmshop.reports.analysis import busy_percent, changeover_ticks, percent_of_working_time
from swarmshop.reports.bars import CHANGEOVER, JOB_COLOURS, Bars
from swarmshop.reports.date_axis import show_dates
from swarmshop.reports.figures import ACCENT, GRID, INK, MUTED, literal
from swarmshop.reports.wording import moment_text
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule

PANEL_SIZE = (6.8, 3.4)  # inches
_MOST_NAMED = 40  # rows; past that only some are labelled


def gantt_size(schedule: Schedule, *, by_job: bool = False) -> tuple[float, float]:
    shop = schedule.instance
    rows, kinds = (shop.jobs, shop.machines) if by_job else (shop.machines, shop.jobs)
    named = shop.names.machines if by_job else shop.names.jobs
    legend = 0.7 if named and kinds <= len(JOB_COLOURS) else 0.3 if shop.features else 0
    width = 11 if shop.operations <= 300 else 14 if shop.operations <= 1000 else 22
    return width, min(1.6 + 0.28 * rows, 9.5) + legend


def panel_size(schedule: Schedule) -> tuple[float, float]:
    rows = _labelled(schedule.instance.machines)
    return PANEL_SIZE[0], max(PANEL_SIZE[1], 0.9 + 0.17 * rows)


def gantt(schedule: Schedule, ax: Axes, *, by_job: bool = False) -> Axes:
    shop, bars = schedule.instance, Bars(ax, schedule, by_job=by_job)
    bars.draw()
    ax.axvline(float(schedule.makespan), color=INK, linewidth=0.8, linestyle="--")
    if shop.progress and 0 < shop.progress.now <= bars.end:
        ax.axvline(shop.progress.now / shop.resolution, color=ACCENT, label="now", zorder=5)
    horizon = bars.end / shop.resolution or 1
    ax.set_xlim(-0.005 * horizon, 1.01 * horizon)
    _time_ticks(ax.xaxis, horizon, whole=shop.resolution == 1)
    if shop.time_zero is None:
        ax.set_xlabel(f"Time ({literal(shop.unit)})" if shop.unit else "Time")
    else:
        show_dates(ax.xaxis, shop)
    _rows(ax, bars.rows, bars.row_names, "Job" if by_job else "Machine")
    ax.set_title(_title(schedule), loc="left", usetex=False)
    _gantt_legend(ax, bars.kind_names)
    return ax


def convergence(record: Record, ax: Axes) -> Axes:
    record = upgraded(record)
    objective = Objective.of(record["objective"])
    steps = [(step["seconds"], step["cost"]) for step in record["trace"]]
    end = max([searched_seconds(record), *(seconds for seconds, _ in steps)])
    seconds, costs = np.array([*steps, (end, record["cost"])], dtype=float).T
    (line,) = ax.step(seconds, costs, where="post", color=ACCENT, clip_on=False, zorder=3)
    line.set_label(f"best found, {time_text(record['cost'], grouped=True)}")
    if len(steps) <= 100:
        line.set(marker="o", markersize=3, markevery=slice(max(len(steps), 1)))
    for key, name, colour, dashes in (
        ("best_known", "best known", "#c77700", "--"),
        ("cost_bound", "lower bound", MUTED, ":"),
    ):
        if record[key] is not None:
            label = f"{name}, {time_text(record[key], grouped=True)}"
            ax.axhline(float(record[key]), color=colour, linestyle=dashes, label=label)

    # Most improvements come in the first moments, which a linear axis would squeeze into a wall.
    first = max(min(seconds[seconds > 0], default=end), 1e-3)
    if end > 100 * first:
        ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(first)), linscale=0.3)
    ax.set(xlim=(0, end or 1), xlabel="Search time (seconds)")
    ax.set_ylabel("Makespan" if objective.is_makespan else literal(f"Cost: {objective}", 48))
    ax.xaxis.set_major_formatter(FuncFormatter(_tick_text))
    whole = all(float(time).is_integer() for time in (*costs, record["cost_bound"]))
    _time_ticks(ax.yaxis, costs.max(), whole=whole)
    ax.legend(loc="best" if len(steps) <= 100 else "upper right", frameon=True, edgecolor="none")
    return ax


def utilisation(schedule: Schedule, ax: Axes) -> Axes:
    shop, busy = schedule.instance, busy_percent(schedule)
    changing = percent_of_working_time(schedule, changeover_ticks(schedule))
    if shop.machines <= _MOST_NAMED:
        rows = np.arange(shop.machines)
        bars = ax.barh(rows, busy, height=0.7, color=ACCENT)
        if changing.any():
            bars = ax.barh(rows, changing, height=0.7, left=busy, color=CHANGEOVER)
        labels = [
            f"{a:.0f}%" + f" + {b:.0f}%" * bool(b) for a, b in zip(busy, changing, strict=True)
        ]
        ax.bar_label(bars, labels, padding=3, fontsize=8, usetex=False)
    else:
        edges = np.arange(shop.machines + 1) - 0.5
        if changing.any():
            ax.stairs(busy + changing, edges, orientation="horizontal", fill=True, color=CHANGEOVER)
        ax.stairs(busy, edges, orientation="horizontal", fill=True, color=ACCENT)
    label = f"Share of the {'working time' if shop.calendars else 'makespan'} at work"
    label += f" (mean {busy.mean():.0f}%)" + ", + changeovers" * bool(changing.any())
    ax.set(xlim=(0, 118 if changing.any() else 108), xlabel=label)
    ax.xaxis.set_major_formatter(PercentFormatter())
    _grid(ax.xaxis)
    _rows(ax, shop.machines, shop.names.machines, "Machine")
    return ax


def _title(schedule: Schedule) -> str:
    shop, late = schedule.instance, np.count_nonzero(schedule.tardiness)
    end = moment_text(shop, schedule.makespan_ticks)
    title = f"{literal(shop.name)}: {'makespan' if shop.time_zero is None else 'ends'} {end}"
    if "due" in shop.features:
        title += f", {late:,} of {shop.jobs:,} jobs late"
    return title + " (see the warnings in the report)" * bool(shop.warnings)


def _labelled(rows: int) -> int:
    return rows if rows <= _MOST_NAMED else 20


def _rows(ax: Axes, count: int, names: tuple[str, ...] | None, label: str) -> None:
    """Down the side, the first at the top."""
    stride = next(
        step * 10**power
        for power in range(19)
        for step in (1, 2, 5)
        if step * 10**power * _labelled(count) >= count
    )
    rows = range(0, count, stride)
    ax.set_yticks(
        rows, [literal(names[row], 28) if names else str(row) for row in rows], usetex=False
    )
    ax.tick_params(axis="y", length=0)
    ax.set(ylim=(count - 0.4, -0.6), ylabel=label)


def _time_ticks(axis: Axis, largest: float, *, whole: bool) -> None:
    bins = 9 if largest < 1e6 else 5  # long numbers need room
    axis.set_major_locator(MaxNLocator(bins, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(_tick_text))
    _grid(axis)


def _tick_text(value: float, _position: int | None) -> str:
    return time_text(float(f"{value:.15g}") + 0.0, grouped=True).removesuffix(".0")


def _grid(axis: Axis) -> None:
    axis.grid(color=GRID)
    axis.set_zorder(0)


def _gantt_legend(ax: Axes, names: tuple[str, ...] | None) -> None:
    """Explain the marks, and name the colours where no two names share one."""
    handles, labels = ax.get_legend_handles_labels()
    if names and len(names) <= len(JOB_COLOURS):
        handles = [*(Patch(color=colour) for colour in JOB_COLOURS[: len(names)]), *handles]
        # The space keeps Matplotlib from skipping a name that begins with an underscore.
        labels = [*(f" {literal(name, 24)}" for name in names), *labels]
    if handles:
        below = ax.transAxes + ScaledTranslation(0, -0.47, ax.figure.dpi_scale_trans)  # inches
        legend = ax.legend(
            handles,
            labels,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=below,
            ncols=min(8, 130 // (max(map(len, labels)) + 4)),
            fontsize=8,
            handlelength=1,
            handletextpad=0.3,
            frameon=False,
        )
        for text in legend.get_texts():
            text.set_usetex(False)
