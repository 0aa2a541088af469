"""A shop's machines and their groups, and the machines that a cell names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from swarmshop.formats.cells.amounts import Number
from swarmshop.formats.cells.lists import split_further, split_glued, split_list, split_together
from swarmshop.formats.cells.names import are_numbered, folded, machine_numbers, tidied
from swarmshop.formats.errors import at, listed, listed_in_full, nearest, quoted
from swarmshop.formats.shops.centres import fill_machines, narrow_centres
from swarmshop.formats.shops.people import several_at_once
from swarmshop.formats.tables.columns import MACHINES
from swarmshop.formats.tables.values import Values
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.limits import check_size

_EVERY = ("*", "all", "any", "all machines")


@dataclass
class Machines:
    size: int = 0
    names: tuple[str, ...] | None = None
    members: dict[str, tuple[int, ...]] = field(default_factory=dict)  # by folded name or group
    rows: list[tuple[Values, int]] = field(default_factory=list)  # in the table of machines
    notes: list[str] = field(default_factory=list)
    retired: set[int] = field(default_factory=set)  # by a downtime that has begun and has no end
    _cells: dict[str, tuple[int, ...]] = field(default_factory=dict)

    def knows(self, name: str) -> bool:
        return folded(name) in self.members

    def efficiencies(self) -> dict[int, Number]:
        """Those that are not 1, by machine."""
        shares = enumerate(values.get("efficiency", row) for values, row in self.rows)
        return {machine: share for machine, share in shares if share not in (None, 1)}

    def down(self) -> set[int]:
        """The machines that get no new work."""
        return self.retired | {
            machine
            for machine, (values, row) in enumerate(self.rows)
            if False in (values.get("status", row), values.get("available", row))
        }

    def in_cell(self, values: Values, role: str, row: int) -> tuple[int, ...]:
        """The machines that a name, a group or a list stands for."""
        if (cell := values.get(role, row)) not in self._cells:
            names = [cell] if self.knows(cell) else list(self._parts(cell, values.place(row)))
            found = [machine for name in names for machine in self.members[folded(name)]]
            self._cells[cell] = tuple(dict.fromkeys(found))
        return self._cells[cell]

    def in_column(self, values: Values, role: str) -> list[tuple[int, ...]]:
        """The same for each row. An empty cell has none."""
        cells = values[role]
        firsts = dict(zip(reversed(cells), reversed(range(len(cells))), strict=True))
        for row in sorted(row for cell, row in firsts.items() if cell):
            self.in_cell(values, role, row)
        return [self._cells.get(cell, ()) for cell in cells]

    def chosen(self, values: Values, row: int) -> tuple[int, ...] | None:
        """The same for the column `machine` of a table in which an empty cell is every one."""
        cell = values.get("machine", row)
        if cell is None or (folded(cell) in _EVERY and not self.knows(cell)):
            return None
        return self.in_cell(values, "machine", row)

    def _parts(self, cell: str, place: str) -> Iterator[str]:
        for name in split_list(cell) or [cell]:
            if self.knows(name):
                yield name
            elif all(
                map(self.knows, parts := split_further(name, self.knows) or split_glued(name))
            ):
                yield from parts
            else:
                _refuse_several_at_once(name, place, set(self.members))
                cure = "No operation uses it. Correct the name, or delete the row."
                if self.rows:
                    cure = "Add it to the machines. --ignore machines leaves that table out."
                hint = nearest(name, self.names or ())
                raise at(place, f"there is no machine or group {quoted(name)}.{hint} {cure}")


def read_machines(tables: Sequence[Values], count: int | None) -> Machines:
    """From the table of machines, or else from the operations, which come first."""
    listing = [values for values in tables if values.kind is MACHINES]
    fill_machines(tables[0], are_declared=bool(listing))
    if not listing:
        return _in_operations(tables[0], tables[1:], count)
    machines = _declared(listing)
    used = {name for cell in set(tables[0]["machine"]) - {None} for name in split_list(cell)}
    words = {word for name in used for word in [name, *re.split(r"[,/\s]+", name)]}
    words.update(*map(split_glued, used))
    if min(len(used), machines.size) > 1 and not any(map(machines.knows, words)):
        may_be_people = "resource" in folded(listing[0].table.sheet.title)
        aside = " People and tools are not modelled." * may_be_people
        raise listing[0].misfit(f"the operations use none of these machines.{aside}")
    narrow_centres(tables[0], machines.members, machines.names or ())
    return machines


def _declared(tables: Sequence[Values]) -> Machines:
    machines, names, index = Machines(), list[str](), dict[str, int]()
    groups: dict[str, list[int]] = {}
    for values in tables:
        for row, cell in enumerate(values["machine"]):
            if cell is None:
                if group := values.get("group", row):
                    problem = f"the group {quoted(group)} has no machines. Give each a row."
                    raise at(values.place(row), problem)
                raise values.unclear(row, None, values.table.missing(row, "machine"))
            count = 1 if values.get("count", row) is None else values.get("count", row)
            try:
                check_size(machines=len(names) + count)
            except InputError as error:
                raise values.unclear(row, "count", str(error)) from None
            for name in map(tidied, split_list(cell) or [cell]):
                own = [name] if count == 1 else [f"{name} {k + 1}" for k in range(count)]
                for each in own:
                    if (machine := index.setdefault(folded(each), len(names))) == len(names):
                        names.append(each)
                        machines.rows.append((values, row))
                    else:
                        _check_repeat(each, machines.rows[machine], values, row)
                within = re.split("[|;,]", "|".join(split_list(values.get("group", row) or "")))
                for group in filter(None, map(folded, [*within, *[name] * (count != 1)])):
                    groups.setdefault(group, []).extend(index[folded(each)] for each in own)
    machines.size, machines.names = len(names), tuple(names)
    machines.members = {name: (machine,) for name, machine in index.items()}
    for group, members in groups.items():
        machines.members[group] = tuple(dict.fromkeys([*machines.members.get(group, ()), *members]))
    named: dict[str, list[int]] = {}
    for machine, (values, row) in enumerate(machines.rows):
        if name := values.get("name", row):
            named.setdefault(folded(name), []).append(machine)
    machines.members = {name: tuple(each) for name, each in named.items()} | machines.members
    return machines


def _check_repeat(name: str, first: tuple[Values, int], values: Values, row: int) -> None:
    """A machine may have a row for each of its groups, or for each of its shifts."""
    earlier, above = first
    same = [earlier.get(role, above) == values.get(role, row) for role in MACHINES.roles[1:]]
    shifts = (values.table.cells(c) for c in values.source.ignored if earlier is values)
    if not all(same[1:]) or (same[0] and all(cells[above] == cells[row] for cells in shifts)):
        message = f"the machine {quoted(name)} is on {earlier.place(above)} too. Keep one row."
        raise values.unclear(row, None, message)


def _in_operations(operations: Values, others: Sequence[Values], count: int | None) -> Machines:
    rows: dict[str, int] = {}
    for role in ("machine", "other_machine"):
        for row, cell in enumerate(operations.columns.get(role, ())):
            if cell is not None:
                rows.setdefault(cell, row)
    lists = {cell: split_list(cell) or [cell] for cell in rows}
    elsewhere = {cell for values in others for cell in values["machine"] if cell}
    known = {folded(name) for names in [*lists.values(), elsewhere] for name in names}
    is_plural = bool(re.search(r"(?i)s\b|eligible|usable", operations.table.heading("machine")))
    found: dict[str, int] = {}
    doubtful = []
    for cell, names in lists.items():
        for name in names:
            parts = split_further(name, lambda part: folded(part) in known)
            if not parts:
                _refuse_several_at_once(name, operations.place(rows[cell]), known)
                parts = _by_commas(name, known, is_plural)
                if len(parts) == 1 and operations.source.edition > 2:
                    glued = split_glued(name)
                    parts = glued if is_plural or known & set(map(folded, glued)) else parts
                if len(parts) == 1 and _may_be_list(name, known):
                    doubtful.append(name)
            for part in parts:
                found.setdefault(part, rows[cell])
    cells, where = list(found), list(found.values())
    numbering = machine_numbers(cells, count, lambda index: operations.place(where[index]))
    machines = Machines(numbering.size, numbering.names, notes=list(numbering.notes))
    machines.members = {folded(c): (m,) for c, m in zip(cells, numbering.indices, strict=True)}
    if together := several_at_once(cells):
        doubtful = [name for name in doubtful if name not in together]
        machines.notes.append(
            f"{listed(together)} taken as one machine each, so they may run at the same time. That "
            "work needs two things at once is not modelled. Name only the one that is scarcer."
        )
    if doubtful:
        machines.notes.append(
            f"{listed_in_full(dict.fromkeys(doubtful))} taken as one machine each. "
            "Write a choice of machines as A|B."
        )
    return machines


def _by_commas(name: str, known: set[str], is_plural: bool) -> list[str]:
    """`M1, M2` is a list, but `Lathe, big` is a name."""
    parts = [part.strip() for part in re.split(",?\n|,", name)]
    is_list = is_plural or are_numbered(parts) or any(folded(part) in known for part in parts)
    return parts if is_list and all(parts) else [name]


def _may_be_list(name: str, known: set[str]) -> bool:
    parts = [part.strip() for part in re.split(r"[/,+&\n]", name)]
    if len(parts) > 1 and all(parts):
        return "," in name or any(folded(p) in known for p in parts) or are_numbered(parts)
    parts = re.split(r"(?<=\d)[-_. ]*(?=[^\W\d_])|(?<=[a-z])(?=[A-Z])| +", name)
    parts = parts if parts[1:] or not name.isalpha() else list(name)  # like `AB`
    is_glued = " " not in name and all(folded(part) in known for part in parts)
    return len(parts) > 1 and (is_glued or are_numbered(parts))


def _refuse_several_at_once(name: str, place: str, known: set[str]) -> None:
    if parts := split_together(name, lambda part: folded(part) in known):
        raise at(
            place,
            f"{quoted(name)} is several machines at once, but an operation runs on one. "
            f"For a choice, write {quoted('|'.join(parts))}.",
        )
