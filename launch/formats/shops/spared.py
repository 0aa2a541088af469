"""What may be left out of a shop with a warning, if it cannot be understood."""

from collections.abc import Collection
from dataclasses import dataclass, field

from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.cells.words import is_flag
from swarmshop.formats.errors import PlacedError, flag, quoted
from swarmshop.formats.tables.columns import JOBS, MACHINES, OPERATIONS
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.recognition import is_bill, kind_named, roles_in
from swarmshop.formats.tables.values import COSTS, MisfitError, UnclearError
from swarmshop.solver.errors import InputError

_ROUTE = {"job", "product", "machine", "duration", "per_piece", "step", "operation"}


@dataclass
class Spared:
    """Each method returns the warning for what is left out, or raises the error.

    A limit is never left out, except in edition 2, which left out whatever it could do without.
    """

    options: Options
    unfit_for: dict[str, str] = field(default_factory=dict)  # see `Instance.unfit_for`

    def without_headings(self, sheet: Sheet, error: InputError) -> str:
        """A sheet with a table's name and not one of its headings is something else."""
        kind = kind_named(sheet)
        assert kind is not None
        is_table = any(roles_in(row.cells, kind, self.options) for row in sheet.rows[:20])
        if not is_bill(sheet):
            if self.options.edition > 2 and (is_table or sheet.kind == "file"):
                raise error
            self._forgo(kind.objectives, error)
        return f"the {sheet.label} is left out: {error}"

    def table(self, error: UnclearError) -> str:
        kind, table = error.source.kind, error.source.table
        # A sheet that was known only by its headings may be something else, and so may a bill.
        is_guess = kind_named(table.sheet) is None or is_bill(table.sheet)
        if not (is_guess and (isinstance(error, MisfitError) or self.options.edition == 2)):
            has_limits = kind is not JOBS or not table.roles.keys() <= {"job", *COSTS}
            if self.options.edition > 2 and has_limits:
                may_be_other = is_guess or isinstance(error, MisfitError)
                raise (
                    _or_ignore(error, table.sheet.label, table.sheet.title)
                    if may_be_other
                    else _with_cure(error)
                )
            weighs = "weight" in table.roles and self.options.edition > 2
            self._forgo((kind.column("weight") if weighs else kind).objectives, error)
        return f"the {table.sheet.label} is left out: {error}"

    def column(self, error: UnclearError) -> str:
        kind, table, role = error.source.kind, error.source.table, error.role or ""
        is_needed = role not in table.roles or kind.missing(table.roles.keys() - {role})
        if is_needed or role in self.options.headings_for(kind.name):
            raise error
        column = f"column {quoted(table.heading(role))}"
        # To leave a limit out is no cure for one bad cell. A column of words may be something else.
        cells = filter(None, table.cells(table.roles[role][0]))
        has_values = any(cell[0].isdigit() or is_flag(cell) for cell in cells)
        is_limit = role in _ROUTE or (has_values and role not in COSTS)
        refusal = _with_cure(error) if is_limit else _or_ignore(error, column, table.heading(role))
        if self.options.edition > 2 and role not in COSTS:
            raise refusal
        self._forgo(kind.column(role).objectives, refusal)
        return f"the {column} is left out: {error}"

    def _forgo(self, objectives: Collection[str], error: InputError) -> None:
        if self.options.objective.uses(*objectives):
            raise error
        self.unfit_for = dict.fromkeys(objectives, str(error)) | self.unfit_for


def spoils_table(error: UnclearError) -> bool:
    """Whether the rest of its table is of no use without the column."""
    kind = error.source.kind
    is_key = any(error.role in need for need in kind.needs)
    return kind is not OPERATIONS and (kind not in (JOBS, MACHINES) or is_key or not error.role)


def _with_cure(error: InputError) -> InputError:
    """An error of several sentences has its own."""
    return error if ". " in str(error) else PlacedError(f"{error} Correct that cell.")


def _or_ignore(error: InputError, what: str, name: str) -> PlacedError:
    return PlacedError(
        f"{error} If the {what} is about something else, pass {flag('ignore', name)}."
    )
