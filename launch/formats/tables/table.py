"""The table under a row of headings."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import zip_longest

from swarmshop.formats.cells.delimited import TITLE_ROWS, sheet_of_text, tops
from swarmshop.formats.cells.numbers import UNITS
from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.cells.source import check_cells
from swarmshop.formats.errors import CUT_SHORT, at, check_calculated, flag, rivals
from swarmshop.formats.tables.matching import Roles, roles_of
from swarmshop.formats.tables.vocabulary import Kind


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    header: Row
    roles: Roles
    rows: list[Row]
    _columns: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def find(
        cls,
        sheet: Sheet,
        kind: Kind,
        roles_in: Callable[[list[str]], Roles] | None = None,
        *,
        stacked: bool = False,
    ) -> "Table | None":
        """The table under the first row with the headings that its kind needs.

        They are matched literally, or else by `roles_in`. With `stacked`, a second row of headings
        or of units is joined to the first.
        """
        match = roles_in or partial(roles_of, columns=kind.columns, edition=1)
        top = sheet.rows[: 1 if sheet.unit == "entry" else TITLE_ROWS]
        for position, first in enumerate(top):
            headers = [(first, position + 1)]
            if stacked and top[position + 1 :] and (both := _joined(first, top[position + 1])):
                headers.insert(0, (both, position + 2))
            for header, below in headers:
                if kind.missing(roles := match(header.cells)):
                    continue
                again = [row.cells for row in top[position:below]]  # as on each page of a report
                rows = [row for row in sheet.rows[below:] if row.cells not in again]
                check_cells(len(rows) * len(header.cells))
                return cls(sheet, header, roles, rows)
        return None

    @property
    def taken(self) -> set[int]:
        """The columns that have a role."""
        return set().union(*self.roles.values())

    def heading(self, role: str) -> str:
        return self.header.cells[self.roles[role][0]]

    def place(self, index: int) -> str:
        return self.sheet.place(self.rows[index])

    def cells(self, column: int) -> list[str]:
        if column not in self._columns:
            try:
                self._columns[column] = [cells[column] for _, cells in self.rows]
            except IndexError:
                padded = (row.cells[column : column + 1] or [""] for row in self.rows)
                self._columns[column] = [cell for (cell,) in padded]
        return self._columns[column]

    def column(self, role: str) -> list[str] | None:
        """The cells that play a role, if the table has any."""
        filled = {c: cells for c in self.roles.get(role, []) if any(cells := self.cells(c))}
        if len(filled) > 1 and len(set(map(tuple, filled.values()))) > 1:
            headings = [self.header.cells[column] for column in filled]
            cure = f", or choose one, as in {flag('column', f'{role}={headings[0]}')}"
            cure = cure if len(set(headings)) > 1 else ""
            raise at(self.sheet.place(self.header), f"{rivals(headings, role)}{cure}.")
        return next(iter(filled.values()), None)

    def required(self, role: str) -> list[str]:
        """A column in which no cell may be empty."""
        cells = self.column(role) or [""] * len(self.rows)
        if "" in cells:
            raise at(self.place(index := cells.index("")), self.missing(index, role))
        check_calculated(cells, self.place, role)
        return cells

    def missing(self, index: int, what: str) -> str:
        row = self.rows[index]
        short = self.sheet.ends_in_mid_line or len(row.cells) < len(self.header.cells)
        is_cut = short and row is self.sheet.rows[-1]
        return f"the {what} is missing.{f' {CUT_SHORT}' if is_cut else ''}"

    def check_widths(self) -> None:
        width = len(self.header.cells)
        for row in self.rows:
            if len(row.cells) > width and any(row.cells[width:]) and row.cells[0][:1] != "#":
                raise at(
                    self.sheet.place(row),
                    f"this row has {len(row.cells)} cells, but there are {width} headings. Put "
                    "quotation marks around a name or a decimal number that holds the separator.",
                )


def find_table(text: str, kind: Kind) -> Table | None:
    sheet = sheet_with(text, lambda top: Table.find(top, kind))
    if table := sheet and Table.find(sheet, kind):
        table.check_widths()
    return table or None


def sheet_with(text: str, table_in: Callable[[Sheet], Table | None]) -> Sheet | None:
    """Delimited text as a sheet. The separator is the one that brings out the headings."""
    for separator, top in tops(text):
        table = table_in(top)
        # Split at its spaces, any sentence about jobs, machines and time would pass for headings.
        if table and (separator != " " or 2 * len(table.roles) > len(table.header.cells)):
            return sheet_of_text(text, separator)
    return None


def _joined(first: Row, second: Row) -> Row | None:
    """Two rows as one, if the second has only units, or has headings that are merged with it."""
    pairs = list(zip_longest(first.cells, second.cells, fillvalue=""))
    added = [lower for upper, lower in pairs if lower not in ("", upper)]
    are_units = all(cell.strip("()[].").lower() in {*UNITS, "pcs", "-"} for cell in added)
    # A machine may be called M, but then its row has few empty cells.
    if any(len(cell) == 1 and cell != "-" for cell in added):
        are_units = are_units and sum(lower in ("", "-") for _, lower in pairs) > 1
        are_units = are_units and pairs[0][1] in ("", "-")
    is_merged = any(upper and upper == lower for upper, lower in pairs)
    if not added or not (are_units or is_merged) or any(map(str.isdigit, "".join(added))):
        return None
    cells, above = [], ""
    for upper, lower in pairs:
        above = upper or above
        cells.append(f"{above} {lower}".strip() if lower not in ("", upper) else upper)
    return Row(first.number, cells)
