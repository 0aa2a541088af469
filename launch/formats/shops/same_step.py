"""Several rows with one step: a choice of machines, or operations that run side by side."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from swarmshop.formats.cells.lists import split_list
from swarmshop.formats.cells.names import folded
from swarmshop.formats.errors import listed
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.people import are_mixed
from swarmshop.formats.shops.timeline import LENGTHS
from swarmshop.formats.tables.headings import words_of
from swarmshop.formats.tables.steps import step_key
from swarmshop.formats.tables.unread import places_of, spare_cells
from swarmshop.formats.tables.values import Values
from swarmshop.solver.errors import counted

Rows = list[int]

_DESCRIPTION = (
    r"((op|oper|operation|step|task|process|short) )?"
    r"(desc|descr|description|name|text|title|activity|bezeichnung|kurztext)"
)
_ROUTE = r"(alt(ernate|ernative)? )?(route|routing|(process )?plan|variant)( (id|no|version))?"
_OPERATIONS = (
    "Only one row of each is planned. If all are needed, pass --same-step parallel. If they are a "
    "choice of machines, pass --same-step choice."
)
_RESOURCES = (
    "Only one of each is planned, as a choice of machines. If one is a person or a tool, keep "
    "only the machine: what an operation `needs` beside its machine is not modelled."
)
_ROUTES = (
    "They are of different parts or routes, and the plan mixes their steps. Give each part a job "
    "of its own. A choice of whole routes is not modelled, so keep only one of those."
)


@dataclass
class SameStep:
    values: Values
    machines: Machines
    told: str | None  # by --same-step
    is_old: bool  # Edition 2 took every step for a choice.
    is_numbered: bool  # The column `operation` gives the steps, so it tells no rows of one apart.
    _doubts: dict[str, list[Rows]] = field(default_factory=dict)  # by the advice for them

    @cached_property
    def names(self) -> list[str]:
        """What each row's work is called: its operation, or else its description."""
        if "operation" in self.values and not self.is_numbered:
            return [cell or "" for cell in self.values["operation"]]
        return spare_cells(self.values.table, _DESCRIPTION)

    @cached_property
    def _routes(self) -> list[tuple[str, str]]:
        """The part and the route that each row says it is of."""
        products = (folded(cell or "") for cell in self.values["product"])
        return list(zip(products, spare_cells(self.values.table, _ROUTE), strict=True))

    @cached_property
    def mixed_lists(self) -> set[str]:
        """The cells that list a person or a tool among machines."""
        return {cell for cell in {*self.values["machine"]} if cell and are_mixed(split_list(cell))}

    def parts(self, rows: Rows, later: Iterable[int]) -> list[Rows]:
        """The operations that a step's rows are. `later` are the rows of the steps after it."""
        lines = self._grouped(rows, [self.values.table.rows[row].number for row in rows])
        if self.told == "choice":
            return [rows]
        if len(lines) == 1:
            cells = [self.values.get("machine", row) or "" for row in rows]
            if are_mixed(cells) or self.mixed_lists.intersection(cells):
                self._doubt(_RESOURCES, rows)
            return [rows]
        names = [folded(self.names[row]) for row in rows]
        # Rows with one name stay its alternatives, and so does a row with no name below it.
        name = next(filter(None, names), "")
        parts = self._grouped(rows, [name := each or name for each in names]) if name else lines
        predecessors = self._predecessors(later)
        if all(named := self._named(lines, predecessors)):
            return lines
        if self.told == "parallel" or all(self._named(parts, predecessors)):
            self._doubt_resources([part for part in parts if part not in lines])
            return parts
        labels = zip(*(self._routes[row] for row in rows), strict=True)
        if any(len({*each} - {""}) > 1 for each in labels):
            self._doubt(_ROUTES, rows)
        if name and len(parts) == 1:
            self._doubt_resources(parts)
        elif name or any(named) or not (self._doubt_resources([rows]) or self._are_alike(rows)):
            self._doubt(_OPERATIONS, rows)
        return [rows]

    def notes(self) -> Iterator[str]:
        table = self.values.table
        for advice, steps in self._doubts.items():
            names = dict.fromkeys(self.names[row] for row in steps[0])
            if len(names) < 2 or "" in names:
                names = dict.fromkeys(self.values.get("machine", row) for row in steps[0])
            yield (
                f"in {counted(len(steps), 'step')}, the rows look like different things, such as "
                f"{listed(map(str, names))} on "
                f"{places_of(table.sheet, [table.rows[row] for row in steps[0]])}. {advice}"
            )

    def need_each_other(self, rows: Rows) -> bool:
        """Whether they look like a machine and its operator or tool, rather than like a choice."""
        cells = zip(*(self.values.table.rows[row].cells for row in rows), strict=False)
        if any(len({*column}) > 1 and are_mixed(column) for column in cells):
            return True
        times = {tuple(self.values.get(role, row) for role in LENGTHS) for row in rows}
        return len(times) == 1 and not self._are_alike(rows, shortest=1)

    def _doubt(self, advice: str, *steps: Rows) -> None:
        self._doubts.setdefault(advice, []).extend(steps)

    def _doubt_resources(self, steps: list[Rows]) -> bool:
        if doubtful := list(filter(self.need_each_other, steps)):
            self._doubt(_RESOURCES, *doubtful)
        return bool(doubtful)

    def _are_alike(self, rows: Rows, shortest: int = 3) -> bool:
        """Whether their machines share a word or a group, or have no words, as `M1` or `B`."""
        cells = [self.values.get("machine", row) or "" for row in rows]
        word = re.compile(rf"[^\W\d_]{{{shortest},}}")
        words = [{*word.findall(" ".join(words_of(cell)))} for cell in cells if cell[1:]]
        if not any(words) or set.intersection(*words):
            return True
        members = self.machines.members
        used = {m for cell in cells for n in split_list(cell) for m in members.get(folded(n), ())}
        return bool(self.machines.rows) and any(map(used.issubset, members.values()))

    def _predecessors(self, rows: Iterable[int]) -> set[str]:
        if "after" not in self.values or self.is_old:
            return set()
        cells = {cell for row in rows if (cell := self.values.get("after", row))}
        names = {name for cell in cells for name in [cell, *split_list(cell)]}
        names |= {each for name in names for each in re.split(r"[+&,/\n]|\sand\s", name)}
        return {step_key(each) for name in names for each in [name, *name.split()]}

    def _named(self, parts: list[Rows], keys: set[str]) -> list[bool]:
        """For each of several parts, whether it is among the keys by a name that only it has."""
        if not (keys and parts[1:]):
            return [False]
        own = [self._names(part) for part in parts]
        return [
            bool(keys & mine.difference(*own[:place], *own[place + 1 :]))
            for place, mine in enumerate(own)
        ]

    def _names(self, rows: Rows) -> set[str]:
        cells = (self.values.get(role, row) for role in ("operation", "id") for row in rows)
        return {*map(step_key, filter(None, cells)), *machine_keys(self.values, rows)}

    @staticmethod
    def _grouped(rows: Rows, keys: Sequence[object]) -> list[Rows]:
        groups: dict[object, Rows] = {}
        for row, key in zip(rows, keys, strict=True):
            groups.setdefault(key, []).append(row)
        return list(groups.values())


def follows_machines(values: Values) -> bool:
    """Whether the heading of `after` says that it names machines."""
    return bool(re.search(r"(?i)station|machine", values.table.heading("after")))


def machine_keys(values: Values, rows: Rows) -> list[str]:
    """The names by which `after` may mean these rows' machines. A bare number is a step's."""
    cells = filter(None, (values.get("machine", row) for row in rows))
    return [step_key(cell) for cell in cells if not cell.isdecimal() or follows_machines(values)]
