"""The folder that `--out` names: what goes into it, and when that may replace something."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

from swarmshop.files import write_text
from swarmshop.formats.results.reading import read_record
from swarmshop.formats.results.record import MANIFEST, Record, record_text, schedule_of
from swarmshop.formats.results.schedule_csv import write_table
from swarmshop.formats.results.schedule_xlsx import write_workbook
from swarmshop.reports.work_lists import about_orders, about_work, details
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.schedule import Schedule

RESULT, TABLE, CHART, PAGE = "result.json", "schedule.csv", "gantt.png", "report.html"
WORKBOOK = "schedule.xlsx"
RUNNING = "running.json"  # the result so far, until the solve ends
_BUILT = (TABLE, WORKBOOK, CHART, PAGE)
_EARLIER_RESULTS = (RESULT, RUNNING, *_BUILT, "checkpoint.npz")


def claim(out: Path, *, overwrite: bool) -> None:
    """Before the search: make sure that its results can go into `out` and will destroy nothing."""
    try:
        if out.exists() and not out.is_dir():
            raise InputError(f"{out} is a file, but --out needs a folder. Choose another name.")
        if (out / MANIFEST).is_file():
            raise InputError(f"{out} holds an experiment. Choose another folder for this solve.")
        found = [name for name in _EARLIER_RESULTS if os.path.lexists(out / name)]
        for name in found:
            if (out / name).is_dir():
                raise InputError(f"{out / name} is a folder. Move it, or choose another --out.")
        if found and not overwrite:
            raise InputError(
                f"{out} holds earlier results ({', '.join(found)}). "
                "Choose another folder, add --resume to go on, or add --overwrite to replace them."
            )
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()
    except OSError as error:
        raise InputError(
            f"Cannot write into {out}: {error.strerror or error}. Choose another folder."
        ) from None


def protect(file: Path, what: str, out: Path) -> None:
    """Refuse an input that a result would replace, under whatever path it was given."""
    for name in _EARLIER_RESULTS:
        with suppress(OSError):
            if file.samefile(out / name):
                raise InputError(
                    f"{out / name} is the {what} file, and the results would replace it. "
                    "Rename it, or choose another --out."
                )


def save(record: Record, out: Path) -> None:
    """Write the result first, so that it is safe whatever becomes of the rest."""
    write_text(out / RESULT, record_text(record))
    for name in (RUNNING, *_BUILT):  # an earlier run's must never pass for this one's
        with suppress(OSError):  # writing it will fail too, and say why
            (out / name).unlink()
    try:
        build(record, out)
    except InputError as error:
        raise InputError(
            f"{error} The result is safe in {out / RESULT}; `swarmshop report` builds the rest."
        ) from None


def save_running(record: Record, out: Path) -> None:
    write_text(out / RUNNING, record_text(record))


def build_running(out: Path) -> Path | None:
    """The page alone, so that no table of an unfinished plan is handed on. None once it ends."""
    try:
        record = read_record(out / RUNNING)
    except InputError:
        if (out / RUNNING).exists():
            raise
        return None
    from swarmshop.reports.solve import write_page

    write_page(record, schedule_of(record), out / PAGE)
    return out / PAGE


def build(record: Record, out: Path) -> Path:
    """Write every file that follows from the record, and return the page."""
    schedule = schedule_of(record)
    write_table(schedule, out / TABLE, details(schedule, shown=True))

    from swarmshop.reports.solve import write_chart, write_page  # Matplotlib is slow to import

    write_chart(schedule, out / CHART)
    write_page(record, schedule, out / PAGE)
    # This comes last, as a spreadsheet that has it open may lock it.
    write_work_lists(schedule, out / WORKBOOK)
    return out / PAGE


def write_work_lists(schedule: Schedule, path: Path) -> None:
    write_workbook(schedule, path, about_orders(schedule), about_work(schedule))
