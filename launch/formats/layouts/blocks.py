"""What the layouts of numbers share: a title, a header `jobs machines`, then rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from swarmshop.formats.cells.names import by_number
from swarmshop.formats.cells.numbers import is_number, read_numbers
from swarmshop.formats.collection import Found
from swarmshop.formats.errors import CUT_SHORT, at, quoted
from swarmshop.formats.layouts.lines import Line, places_in
from swarmshop.formats.tables.matching import topic_of
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance, Names, assemble
from swarmshop.solver.model.limits import check_size

# One job's machines or durations, and the line they are on.
Cells = tuple[Line, list[str]]

_NAME = re.compile(r"\W*instance:?\s+(\w[\w.-]*)\s*", re.IGNORECASE)


@dataclass
class Cursor:
    """A position in the lines of a file."""

    lines: Sequence[Line]
    position: int = 0

    def text(self) -> list[Line]:
        """Pass all lines up to the next row of numbers."""
        start = self.position
        while not self.done and not self.lines[self.position].numeric:
            self.position += 1
        return list(self.lines[start : self.position])

    def row(self) -> Line | None:
        """The next row of numbers. Only comments may come before it."""
        for line in self.text():
            if _NAME.fullmatch(line.text):
                raise at(line.number, f"a new shop starts before the last one ends. {CUT_SHORT}")
            if line.words and (not self.done or any(map(str.isdigit, line.text))):
                raise not_numbers(line)
        if self.done:
            return None
        self.position += 1
        return self.lines[self.position - 1]

    def rows(self, count: int, what: str) -> list[Line]:
        rows: list[Line] = []
        while len(rows) < count:
            if (row := self.row()) is None:
                raise at(
                    self.lines[-1].number,
                    f"the header promises {count} {what}, but there are {len(rows)}. {CUT_SHORT}",
                )
            rows.append(row)
        return rows

    def check_width(self, rows: list[Line], width: int, need: str) -> None:
        """`need` says what a row of that width is for."""
        for row in rows:
            if len(row.words) != width:
                cut = f" {CUT_SHORT}" * (row is self.lines[-1] and len(row.words) < width)
                raise at(row.number, f"this row has {len(row.words)} numbers, but {need}.{cut}")

    def ahead(self) -> Iterator[Line]:
        """The rows of numbers that follow, up to the next text."""
        for position in range(self.position, len(self.lines)):
            line = self.lines[position]
            if line.numeric:
                yield line
            elif line.words or _NAME.fullmatch(line.text):
                return

    @property
    def done(self) -> bool:
        return self.position == len(self.lines)


@dataclass(frozen=True)
class Header:
    line: Line
    jobs: int
    machines: int

    @classmethod
    def of(cls, line: Line) -> "Header":
        sizes = read_numbers(line.words[:2], lambda _: f"line {line.number}", "size")
        if len(sizes) < 2 or len(line.words) > 6 or not all(type(n) is int and n for n in sizes):
            raise at(
                line.number,
                f"expected the numbers of jobs and machines, such as '6 6', "
                f"but found {quoted(line.text.strip())}.",
            )
        jobs, machines = map(int, sizes)
        try:
            check_size(jobs=jobs, machines=machines)
        except InputError as error:
            raise at(line.number, str(error)) from None
        return cls(line, jobs, machines)


def read_blocks(lines: Sequence[Line], body: Callable[[Header, Cursor], Found]) -> list[Found]:
    """Every shop in the file. `body` reads what follows a header."""
    cursor = Cursor(lines)
    shops: list[Found] = []
    title = cursor.text()
    while (line := cursor.row()) is not None:
        try:
            found = body(Header.of(line), cursor)
        except InputError:
            if shops and not any(_NAME.fullmatch(above.text) for above in title):
                _refuse_leftovers(title, line, shops)
            raise
        names = [match[1] for above in title if (match := _NAME.fullmatch(above.text))]
        after = cursor.text()
        for stray in after:
            if len(stray.words) > 1 and all(map(is_number, stray.words[:2])):
                raise not_numbers(stray)
        notes = (*found.notes, *_dropped([*title, *after] if cursor.done else title))
        shops.append(Found(found.instance, names[-1] if names else None, notes))
        title = after
    return shops


def shop_of(header: Header, machines: Sequence[Cells], durations: Sequence[Cells]) -> Instance:
    """A job for each line, and an operation for each cell."""
    lengths = [len(cells) for _, cells in machines]
    check_size(operations=sum(lengths))
    machine = by_number(
        [cell for _, cells in machines for cell in cells],
        header.machines,
        places_in([line for line, _ in machines], lengths),
    )
    duration = read_numbers(
        [cell for _, cells in durations for cell in cells],
        places_in([line for line, _ in durations], lengths),
        "duration",
    )
    names = Names(machines=machine.names)
    return assemble(lengths, machine.indices, duration, [0] * len(lengths), header.machines, names)


def visits_each_once(cells: Sequence[str], machines: int) -> bool:
    numbers = sorted(int(cell) for cell in cells if cell.isdecimal() and len(cell) < 10)
    return len(cells) == machines and numbers in (
        list(range(machines)),
        list(range(1, machines + 1)),
    )


def not_numbers(line: Line) -> InputError:
    word = next(word for word in line.words if not is_number(word))
    return at(line.number, f"{quoted(word)} is not a number. A comment starts with #.")


def _refuse_leftovers(title: list[Line], line: Line, shops: list[Found]) -> None:
    """Numbers after a complete shop that are no shop themselves."""
    for above in title:
        if topic := topic_of(above.text):
            raise at(above.number, f"this layout cannot hold {topic.called}. Remove that section.")
    if len(shops) == 1 and not any(above.words for above in title):
        raise at(
            line.number,
            f"there are more rows than the header's {shops[0].instance.jobs} jobs need. Correct "
            "the header, or remove the rows: set-up times and due dates need a table.",
        )


def _dropped(text: Sequence[Line]) -> Iterator[str]:
    for line in text:
        if line.words and is_number(line.words[-1]) and (topic := topic_of(line.text)):
            yield f"line {line.number} is ignored: this layout cannot hold {topic.called}."
