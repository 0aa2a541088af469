"""The picture and the page of one solve."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from swarmshop.conf.loader import flattened
from swarmshop.files import write_text
from swarmshop.formats.grouping import by_kind
from swarmshop.formats.results.record import STOPS, Record, time_text, upgraded
from swarmshop.reports import charts, wording
from swarmshop.reports.analysis import busy_percent, busy_ticks, changeover_ticks
from swarmshop.reports.figures import house_style, inline_svg, new_figure, write_figure
from swarmshop.reports.gantt_data import gantt_data
from swarmshop.reports.lateness import Delays, late_jobs
from swarmshop.reports.page import render
from swarmshop.reports.records import MEANINGS, by_island, plot_records
from swarmshop.solver.model.limits import NEVER, UNSET
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule

_MOST_LISTED = 1000  # late orders, or operations that moved
_MOST_WALKED = 200_000  # steps; orders that follow each other may each have the whole shop behind
_MOST_PLOTTED = 24  # records
_RECORD_SIZE = (6.8, 2.8)  # inches
_RUN_FIELDS = (
    *("seed", "placement", "islands", "nodes", "workers"),
    *("iterations", "evaluations", "tabu_iterations", "restarts"),
)


def write_chart(schedule: Schedule, path: Path) -> None:
    with house_style():
        figure = new_figure(*charts.gantt_size(schedule))
        charts.gantt(schedule, figure.add_subplot())
        write_figure(figure, path)


def write_page(record: Record, schedule: Schedule, path: Path) -> None:
    record, shop = upgraded(record), schedule.instance
    with house_style():
        convergence, utilisation = (new_figure(*charts.panel_size(schedule)) for _ in range(2))
        charts.convergence(record, convergence.add_subplot())
        charts.utilisation(schedule, utilisation.add_subplot())
    page = render(
        "solve.html",
        record=record,
        shop=shop,
        schedule=schedule,
        objective=Objective.of(record["objective"]),
        moment=partial(wording.moment_text, shop),
        due=partial(wording.due_text, shop),
        warnings=by_kind(record["warnings"]),
        length=partial(wording.length_text, shop),
        with_due_date=int((shop.due != NEVER).sum()),
        late_count=np.count_nonzero(schedule.tardiness),
        late=list(_late_rows(schedule)),
        frozen=wording.freeze_text(shop),
        moved=list(_moved_rows(schedule)),
        time=lambda time: time_text(time, grouped=True),
        stopped_because=STOPS.get(record["stopped_by"]),
        gantt=gantt_data(schedule),
        convergence=inline_svg(convergence),
        utilisation=inline_svg(utilisation),
        records=list(_record_figures(record)),
        machines=_machine_rows(schedule),
        run={key: record[key] for key in _RUN_FIELDS if key in record},
        settings=list(_settings(record)),
    )
    write_text(path, page)


def _record_figures(record: Record) -> Iterator[tuple[str, str, str]]:
    """Each record's name, its meaning if it is built in, and its plot. Bytes share one plot."""
    records = record.get("records", {})
    sizes = {name: rows for name, rows in records.items() if name.startswith("bytes.")}
    plots = {name: by_island(rows) for name, rows in records.items() if name not in sizes}
    if sizes:
        plots["bytes"] = {name.removeprefix("bytes."): rows for name, rows in sizes.items()}
    for name, groups in list(plots.items())[:_MOST_PLOTTED]:
        with house_style():
            figure = new_figure(*_RECORD_SIZE)
            plot_records(groups, figure.add_subplot(), name)
        yield name, MEANINGS.get(name, ""), inline_svg(figure)


def _late_rows(schedule: Schedule) -> Iterator[tuple[int, str, list[str]]]:
    """Each late job, its name, and what holds it up."""
    if late := late_jobs(schedule):
        delays = Delays(schedule)
        for job in late[:_MOST_LISTED]:
            yield job, wording.job_name(schedule.instance, job), delays.explain(job)
            if delays.steps_walked > _MOST_WALKED:
                return


def _moved_rows(schedule: Schedule) -> Iterator[list[str]]:
    """Job, operation, machine and start before and now, and the shift. The soonest come first."""
    shop, moved = schedule.instance, np.flatnonzero(schedule.moved)
    if (progress := shop.progress) is None:
        return
    soonest = np.minimum(schedule.starts, progress.previous_start)[moved]
    for step in moved[np.argsort(soonest, kind="stable")][:_MOST_LISTED].tolist():
        row = [wording.job_name(shop, shop.job[step]), wording.step_name(shop, step)]
        for machine in progress.previous_machine[step], schedule.machines[step]:
            row.append(
                "one that is gone" if machine == UNSET else wording.machine_name(shop, machine)
            )
        was, start = int(progress.previous_start[step]), int(schedule.starts[step])
        shift = wording.length_text(shop, abs(start - was), in_days=True)
        shift = "" if start == was else f"{shift} {'later' if start > was else 'earlier'}"
        yield [*row, wording.moment_text(shop, was), wording.moment_text(shop, start), shift]


def _machine_rows(schedule: Schedule) -> Iterator[tuple[Any, ...]]:
    """Each one's name, number of operations, time at work and in changeovers, and utilisation."""
    shop = schedule.instance
    return zip(
        shop.names.machines or range(shop.machines),
        np.bincount(schedule.machines, minlength=shop.machines).tolist(),
        busy_ticks(schedule).tolist(),
        changeover_ticks(schedule).tolist(),
        busy_percent(schedule).tolist(),
        strict=True,
    )


def _settings(record: Record) -> Iterator[tuple[str, str]]:
    """The key=value pairs of the command line, and the number that each `auto` came to."""
    resolved = record.get("resolved", {})
    for key, value in flattened(record["config"]):
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        yield key, f"auto ({resolved[key]})" if text == "auto" and key in resolved else text
