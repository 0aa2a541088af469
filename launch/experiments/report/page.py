"""Writing the report into the experiment's folder."""

import re
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

from swarmshop.experiments.folder import ExperimentFolder
from swarmshop.experiments.report import tables
from swarmshop.experiments.report.axes import WIDTH
from swarmshop.experiments.report.caveats import caveats
from swarmshop.experiments.report.charts import Chart, charts
from swarmshop.experiments.report.table_formats import Table
from swarmshop.experiments.statistics.samples import Experiment, load
from swarmshop.files import write_text
from swarmshop.reports.figures import house_style, inline_svg, write_figure
from swarmshop.reports.page import render

# The files that a report may or may not have. Any others in its folders are the user's.
_OPTIONAL = re.compile(
    r"tables/(failures|friedman|quality-unshared|speed-up)\.(csv|md|tex)"
    r"|tables/(quality|target|work|tests)(-by-instance)?\.(csv|md|tex)"
    r"|figures/(gaps|diversity|scaling-(islands|nodes)|(convergence|ecdf)-(seconds|evaluations))"
    r"(-by-instance-\d+)?\.(pdf|png)"
    r"|figures/(critical-difference|speed-up|ecdf-targets-(seconds|evaluations))\.(pdf|png)"
    r"|figures/sweep-\w+(\.\w+)+(-\d)?\.(pdf|png)"
)
_PATH = re.compile(r'<path d="[^"]*"')
_FINE_DIGITS = re.compile(r"(?<=\.\d\d)\d+")


class Picture(NamedTuple):
    topic: str
    name: str
    caption: str
    svg: Markup
    is_wide: bool
    kinds: list[str]  # of file


def build(source: ExperimentFolder, experiment: Experiment | None = None) -> Path:
    """Write report.html, tables/ and figures/ into an experiment's folder. Returns the page."""
    experiment = experiment or load(source)
    made = [tables.failed(source.failures())]
    pictures = []
    if experiment.cells:
        made += tables.measured(experiment) + tables.tested(experiment)
        made.append(tables.sped_up(experiment))
        with house_style():
            drawn = charts(experiment, source.manifest.variants)
            pictures = [_write_chart(chart, source.path) for chart in drawn]
    filled = {table.name: table for table in made if table.rows}
    for table in filled.values():
        _write_table(table, source.path)
    _remove_stale(source.path, {*filled, *(picture.name for picture in pictures)})

    page = source.path / "report.html"
    html = render(
        "experiment.html",
        folder=source,
        experiment=experiment,
        runs=sum(len(cell.runs) for cell in experiment.cells.values()),
        caveats=list(caveats(source, experiment)),
        tables=filled,
        pictures=pictures,
    )
    _write(page, html)
    return page


def _write_chart(chart: Chart, folder: Path) -> Picture:
    figure = chart.figure
    if engine := figure.get_layout_engine():
        engine.execute(figure)  # once, instead of once for each format
        figure.set_layout_engine(None)
    kinds = ["pdf"] if chart.topic.endswith("-by-instance") else ["pdf", "png"]
    for kind in kinds:
        write_figure(figure, folder / "figures" / f"{chart.name}.{kind}")
    # Coordinates finer than a hundredth of a point would add a third to the page's size.
    svg = _PATH.sub(lambda path: _FINE_DIGITS.sub("", path[0]), str(inline_svg(figure)))
    is_wide = figure.get_figwidth() > WIDTH
    return Picture(chart.topic, chart.name, chart.caption, Markup(svg), is_wide, kinds)


def _write_table(table: Table, folder: Path) -> None:
    for suffix, text in ("csv", table.csv()), ("md", table.markdown()), ("tex", table.latex()):
        _write(folder / "tables" / f"{table.name}.{suffix}", text)


def _write(path: Path, text: str) -> None:
    # An instance that is named after a file may hold bytes that are not Unicode.
    write_text(path, text.encode(errors="replace").decode())


def _remove_stale(folder: Path, current: set[str]) -> None:
    for file in (*folder.glob("tables/*"), *folder.glob("figures/*")):
        if file.stem not in current and _OPTIONAL.fullmatch(file.relative_to(folder).as_posix()):
            file.unlink()
