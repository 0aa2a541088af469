"""The three charts of a solve, each drawn on the axes that it is given."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter
from matplotlib.transforms import ScaledTranslation

from swarmshop.formats.results.record import Record, time_text
from swarmshop.reports.analysis import busy_percent
from swarmshop.reports.bars import JOB_COLOURS, draw_bars, draw_labels, draw_marks
from swarmshop.reports.figures import ACCENT, GRID, INK, MUTED, literal
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule

PANEL_SIZE = (6.8, 3.4)  # inches
_MOST_NAMED = 40  # machines; past that only some rows are labelled


def gantt_size(schedule: Schedule) -> tuple[float, float]:
    shop = schedule.instance
    legend = 0.7 if shop.names.jobs and shop.jobs <= len(JOB_COLOURS) else 0
    width = 11 if shop.operations <= 300 else 14 if shop.operations <= 1000 else 22
    return width, min(1.6 + 0.28 * shop.machines, 9.5) + legend


def panel_size(schedule: Schedule) -> tuple[float, float]:
    rows = _labelled_rows(schedule.instance)
    return PANEL_SIZE[0], max(PANEL_SIZE[1], 0.9 + 0.17 * rows)


def gantt(schedule: Schedule, ax: Axes) -> Axes:
    shop, makespan = schedule.instance, float(schedule.makespan)
    draw_bars(ax, schedule)
    draw_labels(ax, schedule)
    draw_marks(ax, schedule)
    ax.axvline(makespan, color=INK, linewidth=0.8, linestyle="--")
    horizon = makespan or 1
    ax.set(xlim=(-0.005 * horizon, 1.01 * horizon), xlabel="Time")
    _time_ticks(ax.xaxis, horizon, whole=not shop.decimals)
    _machine_rows(ax, shop)
    title = f"{literal(shop.name)}: makespan {time_text(schedule.makespan, grouped=True)}"
    ax.set_title(title, loc="left", usetex=False)
    _gantt_legend(ax, shop)
    return ax


def convergence(record: Record, ax: Axes) -> Axes:
    steps = [(step["seconds"], step["makespan"]) for step in record["trace"]]
    end = max([record["search_seconds"], *(seconds for seconds, _ in steps)])
    seconds, makespans = np.array([*steps, (end, record["makespan"])], dtype=float).T
    (line,) = ax.step(seconds, makespans, where="post", color=ACCENT, clip_on=False, zorder=3)
    line.set_label(f"best found, {time_text(record['makespan'], grouped=True)}")
    if len(steps) <= 100:
        line.set(marker="o", markersize=3, markevery=slice(max(len(steps), 1)))
    for key, colour, dashes in (("best_known", "#c77700", "--"), ("lower_bound", MUTED, ":")):
        if record[key] is not None:
            label = f"{key.replace('_', ' ')}, {time_text(record[key], grouped=True)}"
            ax.axhline(float(record[key]), color=colour, linestyle=dashes, label=label)

    # Most improvements come in the first moments, which a linear axis would squeeze into a wall.
    first = max(min(seconds[seconds > 0], default=end), 1e-3)
    if end > 100 * first:
        ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(first)), linscale=0.3)
    ax.set(xlim=(0, end or 1), xlabel="Search time (seconds)", ylabel="Makespan")
    ax.xaxis.set_major_formatter(FuncFormatter(_tick_text))
    whole = all(float(time).is_integer() for time in (*makespans, record["lower_bound"]))
    _time_ticks(ax.yaxis, makespans.max(), whole=whole)
    ax.legend(loc="best" if len(steps) <= 100 else "upper right", frameon=True, edgecolor="none")
    return ax


def utilisation(schedule: Schedule, ax: Axes) -> Axes:
    shop, busy = schedule.instance, busy_percent(schedule)
    if shop.machines <= _MOST_NAMED:
        bars = ax.barh(np.arange(shop.machines), busy, height=0.7, color=ACCENT)
        ax.bar_label(bars, fmt="%.0f%%", padding=3, fontsize=8, usetex=False)
    else:
        rows = np.arange(shop.machines + 1) - 0.5
        ax.stairs(busy, rows, orientation="horizontal", fill=True, color=ACCENT)
    ax.set(xlim=(0, 108), xlabel=f"Share of the makespan at work (mean {busy.mean():.0f}%)")
    ax.xaxis.set_major_formatter(PercentFormatter())
    _grid(ax.xaxis)
    _machine_rows(ax, shop)
    return ax


def _labelled_rows(shop: Instance) -> int:
    return shop.machines if shop.machines <= _MOST_NAMED else 20


def _machine_rows(ax: Axes, shop: Instance) -> None:
    """Machines down the side, the first at the top."""
    stride = next(
        step * 10**power
        for power in range(19)
        for step in (1, 2, 5)
        if step * 10**power * _labelled_rows(shop) >= shop.machines
    )
    rows, names = range(0, shop.machines, stride), shop.names.machines
    ax.set_yticks(
        rows, [literal(names[row], 28) if names else str(row) for row in rows], usetex=False
    )
    ax.tick_params(axis="y", length=0)
    ax.set(ylim=(shop.machines - 0.4, -0.6), ylabel="Machine")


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


def _gantt_legend(ax: Axes, shop: Instance) -> None:
    """Explain the marks, and name the jobs by colour where no two share one."""
    handles, labels = ax.get_legend_handles_labels()
    if shop.names.jobs and shop.jobs <= len(JOB_COLOURS):
        handles = [*(Patch(color=colour) for colour in JOB_COLOURS[: shop.jobs]), *handles]
        # The space keeps Matplotlib from skipping a name that begins with an underscore.
        labels = [*(f" {literal(name, 24)}" for name in shop.names.jobs), *labels]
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
