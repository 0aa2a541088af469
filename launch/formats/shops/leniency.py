"""What may be left out, so that a file that version 0.1 solved is still solved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.errors import PlacedError, flag, quoted
from swarmshop.formats.tables import legacy
from swarmshop.formats.tables.columns import JOBS, MACHINES, OPERATIONS
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.recognition import Recognised, is_bill, kind_named
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.values import UnclearError
from swarmshop.solver.errors import InputError


@dataclass
class Leniency:
    """Each method returns the warning for what is left out, or raises the error."""

    operations: Sheet | None  # None in a container that version 0.1 did not read
    machines: int | None
    options: Options
    unfit_for: dict[str, str] = field(default_factory=dict)  # see `Instance.unfit_for`

    def for_sheet(self, sheet: Sheet, error: InputError) -> str:
        # A sheet that was known only by its headings may be something else, and so may a bill.
        if (kind := kind_named(sheet)) is not None and not is_bill(sheet):
            if not self._old_columns:
                raise error
            self._forgo(kind.objectives, error)
        return f"the {sheet.label} is left out: {error}"

    def for_column(self, source: Recognised, role: str, error: InputError) -> str:
        kind, table = source.kind, source.table
        if role not in table.roles or kind.missing(table.roles.keys() - {role}):
            raise error
        if role in self.options.headings_for(kind.name):
            raise error
        self._forgo(kind.column(role).objectives, error)
        heading = table.heading(role)
        was_read = kind is OPERATIONS and not self._old_columns.isdisjoint(table.roles[role])
        if self._old_columns and not was_read:
            return f"the column {quoted(heading)} is left out: {error}"
        if role in (*legacy.KIND.roles, "per_piece"):
            raise error
        raise PlacedError(f"{error} {flag('ignore', heading)} leaves the column out.")

    def _forgo(self, objectives: Sequence[str], error: InputError) -> None:
        if self.options.objective.uses(*objectives):
            raise error
        self.unfit_for = dict.fromkeys(objectives, str(error)) | self.unfit_for

    @cached_property
    def _old_columns(self) -> set[int]:
        """Those of the operations that version 0.1 read; none if it refused the table."""
        sheet = self.operations
        if not (table := sheet and Table.find(sheet, legacy.KIND)):
            return set()
        try:
            legacy.read_legacy(table, self.machines)
        except InputError:
            return set()
        return table.taken


def spoils_table(error: UnclearError) -> bool:
    """Whether the rest of its table is of no use without the column."""
    kind = error.source.kind
    is_key = any(error.role in need for need in kind.needs)
    return kind is not OPERATIONS and (kind not in (JOBS, MACHINES) or is_key or not error.role)
