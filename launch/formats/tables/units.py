"""A table's times are in one unit, be it named in headings, in cells or in a column of its own."""

from swarmshop.formats.cells.numbers import UNITS, unit_of
from swarmshop.formats.errors import at, quoted
from swarmshop.formats.tables.headings import unit_in, units_for
from swarmshop.formats.tables.table import Table


def check_units(table: Table) -> None:
    units: dict[str, str] = {}
    for role in ("duration", "release"):
        if cells := table.column(role):
            beside = [_one_unit(table, column, role) for column in _unit_columns(table, role)]
            stated = [unit] if (unit := unit_in(table.heading(role))) else beside
            written = (unit_of(cell) for cell in dict.fromkeys(cells) if not cell.isdecimal())
            for unit in filter(None, [*stated, *written]):
                units.setdefault(unit, role)
    if len(units) > 1:
        mix = " and ".join(f"a {role} in {unit}" for unit, role in units.items())
        raise at(table.sheet.place(table.header), f"the table has {mix}. Use one unit.")


def _unit_columns(table: Table, role: str) -> list[int]:
    """The columns of units that name the role or follow it. Failing those, any plain `Unit`."""
    owners = [units_for(heading) if heading else "" for heading in table.header.cells[:1000]]
    plain = [column for column, owner in enumerate(owners) if owner == ""]
    own = [column for column, owner in enumerate(owners) if owner == role]
    own += [column for column in plain if column - 1 in table.roles[role]]
    if role == "duration" and not any(any(table.cells(column)) for column in own):
        return [column for column in plain if table.header.cells[column]]
    return own


def _one_unit(table: Table, column: int, role: str) -> str | None:
    """The unit of time that a column gives, if it gives one. Several are refused."""
    cells = table.cells(column)
    words = {cell: cell.lower().removesuffix(".") for cell in dict.fromkeys(cells) if cell}
    units = {cell: UNITS[word] for cell, word in words.items() if word in UNITS}
    # Alone or among `pcs` and `kg`, a letter like `m` need not be a time.
    if all(len(cell) == 1 for cell in units) and not 1 < len(units) == len(words):
        return None
    first = next(iter(units))
    for cell, unit in units.items():
        if unit != units[first]:
            heading = table.header.cells[column] or f"no. {column + 1}"
            raise at(
                table.place(cells.index(cell)),
                f"the column {quoted(heading)} gives this {role} in {unit}, but that on "
                f"{table.place(cells.index(first))} in {units[first]}. Use one unit.",
            )
    return units[first]
