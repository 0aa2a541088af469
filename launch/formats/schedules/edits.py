"""Which file of a result's folder holds its plan. People edit its tables, and not result.json."""

from collections.abc import Callable
from pathlib import Path

from swarmshop.formats.errors import PlacedError, named, printable
from swarmshop.formats.results.reading import read_record
from swarmshop.formats.results.record import schedule_of
from swarmshop.formats.schedules.judging import judge
from swarmshop.formats.schedules.timetable import Timetable
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.schedule import Schedule

RECORD = "result.json"
_TABLES = ("schedule.xlsx", "schedule.csv")


def plan_in(folder: Path, read: Callable[[Path], object]) -> tuple[Path, list[str]]:
    """The table that was edited, or else result.json, with the warnings about that choice."""
    record = folder / RECORD
    edited, notes = list[Path](), list[str]()
    stored, cure = None, f"For the plan as it was made, give {printable(str(record))}."
    for path in (folder / name for name in _TABLES):
        if not (path.is_file() and record.is_file()):
            continue
        try:
            stored = stored or schedule_of(read_record(record))
            if not isinstance(table := read(path), Timetable):
                raise InputError("it has no times.")
            if not _is_same(table, stored):
                edited.append(path)
        except PlacedError as error:  # One bad cell must not cost all the other edits.
            raise InputError(f"{named(str(path), error)} {cure}") from None
        except InputError as error:
            notes.append(f"{printable(str(path))} is not read, so no edit in it counts: {error}")
    if len(edited) > 1:
        both = " and ".join(_TABLES)
        raise InputError(f"{printable(str(folder))}: both {both} were edited. Name one of them.")
    for path in edited:
        notes.append(f"{printable(str(path))} was edited, and is taken as the plan. {cure}")
    return next(iter(edited), record), notes


def _is_same(table: Timetable, stored: Schedule) -> bool:
    """A stored shop has only the machines that were chosen, so any other is a violation."""
    schedule = judge(table, stored.instance).schedule
    if schedule is None:
        return False
    finer = schedule.instance.resolution // stored.instance.resolution
    return bool((schedule.starts == stored.starts * finer).all())
