"""Cells that hold one of a few words: nothing, yes or no, a status, days of the week."""

import re
from enum import Enum

from swarmshop.formats.cells.names import folded
from swarmshop.solver.errors import InputError


class Status(Enum):
    UNTOUCHED = "not started"  # Unlike `open`, it says so of every step of a job.
    OPEN = "open"
    RUNNING = "running"
    DONE = "done"
    CANCELLED = "cancelled"

    @property
    def is_over(self) -> bool:
        return self in (Status.DONE, Status.CANCELLED)


_NOTHING = {"", "-", "--", "\u2013", "\u2014", "[]"} | {
    "none",
    "null",
    "nil",
    "n/a",
    "#n/a",
    "na",
    "nan",
    "nat",
}
_FLAGS = {
    spelling: flag
    for flag, spellings in {
        True: "yes y true t 1 -1 x ✓ ✔ ja j wahr oui vrai si sí",
        False: "no n false f 0 nein falsch non faux",
    }.items()
    for spelling in spellings.split()
}
_STATUSES = {
    spelling: status
    for status, spellings in {
        Status.UNTOUCHED: "notstarted notyetstarted unstarted notreleased unreleased nichtbegonnen",
        Status.OPEN: "open todo new ready planned firmplanned firm released pending waiting queued "
        "scheduled unscheduled created confirmed approved certified incomplete notcomplete notdone "
        "offen geplant",
        Status.RUNNING: "running started inprogress inprocess progress wip ongoing underway "
        "inarbeit begonnen",
        Status.DONE: "done finished complete completed closed ended shipped delivered fertig "
        "erledigt abgeschlossen",
        Status.CANCELLED: "cancelled canceled cancel void voided deleted skipped storniert",
    }.items()
    for spelling in spellings.split()
}
_UP = {
    spelling: is_up
    for is_up, spellings in {
        True: "up running run available idle free ready active ok good operational operating "
        "working online on busy inuse inservice inproduction production setup standby enabled "
        "normal open aktiv verfügbar bereit inbetrieb",
        False: "down broken brokendown breakdown failed failure fault faulty defective offline "
        "outofservice outoforder unavailable notavailable inactive disabled blocked retired "
        "decommissioned scrapped maintenance inmaintenance undermaintenance repair inrepair "
        "underrepair defekt störung wartung gesperrt inaktiv",
    }.items()
    for spelling in spellings.split()
}
_WEEK = [
    ("monday", "montag"),
    ("tuesday", "dienstag"),
    ("wednesday", "mittwoch"),
    ("thursday", "donnerstag"),
    ("friday", "freitag"),
    ("saturday", "samstag"),
    ("sunday", "sonntag"),
]
_STRETCHES = {
    r"week ?days?|work(ing)? ?days?|^m-f$": "mon-fri",
    r"week ?ends?": "sat-sun",
    r"daily|every ?day|all( days| week)?|^\*$": "mon-sun",
    r"\s*(\bto\b|\bthrough\b|\bthru\b|\bbis\b|\.\.+|[-\u2013\u2014])\s*": "-",
    r"\band\b|\.": " ",
}


def is_nothing(cell: str) -> bool:
    """Whether a cell that may be empty says so in words."""
    return len(cell) < 5 and cell.lower() in _NOTHING


def is_flag(cell: str) -> bool:
    return folded(cell) in _FLAGS


def read_flag(cell: str) -> bool:
    """An error's text continues a sentence that begins with the cell."""
    if not is_flag(cell):
        raise InputError("is neither yes nor no.")
    return _FLAGS[folded(cell)]


def read_status(cell: str) -> Status | None:
    """None for a word that is not known."""
    return _STATUSES.get(re.sub(r"[\W\d_]", "", folded(cell)))


def read_up(cell: str) -> bool:
    """Whether a machine's status lets it take work."""
    if (is_up := _UP.get(re.sub(r"[\W_]", "", folded(cell)))) is None:
        raise InputError("is neither up nor down. Write one of those.")
    return is_up


def read_days(cell: str) -> tuple[int, ...]:
    """The days in `Mon-Fri`, `Sat, Sun`, `weekdays` or `1-5`, with Monday as 0."""
    text = folded(cell[:200])
    for pattern, plain in _STRETCHES.items():
        text = re.sub(pattern, plain, text)
    days: set[int] = set()
    for stretch in re.findall(r"[\w-]+", text.replace(" -", "-")) or [""]:
        ends = [_day(word) for word in stretch.split("-")]
        if len(ends) == 2:
            ends = [(ends[0] + k) % 7 for k in range((ends[1] - ends[0]) % 7 + 1)]
        days.update(ends)
    return tuple(sorted(days))


def _day(word: str) -> int:
    if word in tuple("1234567"):
        return int(word) - 1
    stem = word.removesuffix("s") if len(word) > 3 else word
    for day, names in enumerate(_WEEK):
        if len(stem) > 1 and any(name.startswith(stem) for name in names):
            return day
    raise InputError("are not days of the week. Write them like Mon-Fri or Sat|Sun.")
