"""Taillard's layout of flow shops: a row of times for each machine, with a column for each job.

The seed and bounds in its header are passed over: nothing in the file proves a bound.
"""

import re

from swarmshop.formats.cells.numbers import read_numbers
from swarmshop.formats.collection import Found
from swarmshop.formats.layouts import flexible
from swarmshop.formats.layouts.blocks import Cursor, Header, not_numbers
from swarmshop.formats.layouts.lines import Line, places_in
from swarmshop.solver.model.instance import Instance, Names, assemble
from swarmshop.solver.model.limits import check_size

_HEADING = re.compile(r"\W*processing times?\W*", re.IGNORECASE)


def fits(lines: list[Line]) -> bool:
    """Whether its rows are as long as there are jobs, and are not the first jobs of a job shop."""
    header, titles, rows = _first_shop(lines)
    if len(header.line.words) == 6:  # Only a job shop has a second seed, for its machines.
        return False
    if titles:
        return all(map(is_heading, titles))
    if not any(len(row.words) == header.jobs for row in rows[:2]) or flexible.fits(rows):
        return False
    machines = (word for row in rows for word in row.words[::2] if word != "-1")
    return not all(_is_machine(word, header) for word in machines)


def is_likely(lines: list[Line]) -> bool:
    """Whether a file that `fits`, but is faulty, was more likely meant as this than as another."""
    header, _, rows = _first_shop(lines)
    return (
        header.jobs != header.machines
        and len(rows) < header.jobs
        and all(len(row.words) != header.machines for row in rows[:1])
    )


def _first_shop(lines: list[Line]) -> tuple[Header, list[Line], list[Line]]:
    """The header, the text below it, and the rows of numbers below that."""
    cursor = Cursor(lines)
    cursor.text()
    header = Header.of(cursor.rows(1, "header")[0])
    titles = [line for line in cursor.text() if line.words]
    return header, titles, list(cursor.ahead())


def read_body(header: Header, cursor: Cursor, *, stated: bool = False) -> Found:
    """`stated` says that the user named this layout, so that it need not prove itself."""
    titles = [line for line in cursor.text() if line.words]
    for line in titles:
        if not is_heading(line):
            raise not_numbers(line)
    rows = cursor.rows(header.machines, "machines, each with a row of times")
    need = f"a machine of a flow shop needs a time for each of the {header.jobs} jobs"
    cursor.check_width(rows, header.jobs, need)
    notes = []
    if header.jobs == header.machines and not (stated or titles):
        notes.append(
            "it is read as a flow shop with a row for each machine, but may be a job shop that "
            "lacks its matrix of machines. If it is a flow shop, pass --format flowshop."
        )
    return Found(_shop(header, rows), notes=tuple(notes))


def _shop(header: Header, rows: list[Line]) -> Instance:
    check_size(operations=header.jobs * header.machines)
    cells = [word for row in rows for word in row.words]
    times = read_numbers(cells, places_in(rows, [header.jobs] * len(rows)), "duration")
    return assemble(
        lengths=[header.machines] * header.jobs,
        machine=[*range(header.machines)] * header.jobs,
        duration=[time for job in range(header.jobs) for time in times[job :: header.jobs]],
        release=[0] * header.jobs,
        machines=header.machines,
        names=Names(),
    )


def is_heading(line: Line) -> bool:
    return len(line.text) <= 200 and bool(_HEADING.fullmatch(line.text))


def _is_machine(word: str, header: Header) -> bool:
    return word.isdecimal() and len(word) < 10 and int(word) <= header.machines
