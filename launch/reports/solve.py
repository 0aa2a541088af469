"""The picture and the page of one solve."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from swarmshop.conf.loader import flattened
from swarmshop.files import write_text
from swarmshop.formats.results.record import STOPS, Record, time_text
from swarmshop.reports import charts
from swarmshop.reports.analysis import busy_percent, busy_ticks, critical_path
from swarmshop.reports.bars import JOB_COLOURS
from swarmshop.reports.figures import house_style, inline_svg, new_figure, write_figure
from swarmshop.reports.page import render
from swarmshop.solver.model.schedule import Schedule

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
    with house_style():
        convergence, utilisation = (new_figure(*charts.panel_size(schedule)) for _ in range(2))
        charts.convergence(record, convergence.add_subplot())
        charts.utilisation(schedule, utilisation.add_subplot())
    page = render(
        "solve.html",
        record=record,
        shop=schedule.instance,
        time=lambda time: time_text(time, grouped=True),
        stopped_because=STOPS.get(record["stopped_by"]),
        gantt=_gantt_data(schedule),
        convergence=inline_svg(convergence),
        utilisation=inline_svg(utilisation),
        machines=_machine_rows(schedule),
        run={key: record[key] for key in _RUN_FIELDS if key in record},
        settings=list(_settings(record)),
    )
    write_text(path, page)


def _gantt_data(schedule: Schedule) -> dict[str, Any]:
    """What the page's script draws. Ticks go as text: JavaScript's numbers round past 2^53."""
    shop = schedule.instance
    return {
        "decimals": shop.decimals,
        "machines": shop.machines,
        "names": shop.names._asdict(),
        "colours": JOB_COLOURS,
        "jobStart": shop.job_start.tolist(),
        "machine": shop.machine.tolist(),
        "start": " ".join(map(str, schedule.starts.tolist())),
        "duration": " ".join(map(str, shop.duration.tolist())),
        "release": " ".join(map(str, shop.release.tolist())),
        "critical": critical_path(schedule),
    }


def _machine_rows(schedule: Schedule) -> Iterator[tuple[Any, ...]]:
    """Each machine's name, number of operations, working time and utilisation."""
    shop = schedule.instance
    return zip(
        shop.names.machines or range(shop.machines),
        np.bincount(shop.machine, minlength=shop.machines).tolist(),
        map(shop.time, busy_ticks(schedule).tolist()),
        busy_percent(schedule).tolist(),
        strict=True,
    )


def _settings(record: Record) -> Iterator[tuple[str, str]]:
    """The key=value pairs of the command line, and the number that each `auto` came to."""
    resolved = record.get("resolved", {})
    for key, value in flattened(record["config"]):
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        yield key, f"auto ({resolved[key]})" if text == "auto" and key in resolved else text
