"""What the caller says about how tables are to be read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from swarmshop.formats.cells.names import folded
from swarmshop.formats.cells.numbers import UNITS
from swarmshop.formats.cells.records import cell_of
from swarmshop.formats.tables.columns import KINDS
from swarmshop.formats.tables.vocabulary import EDITION
from swarmshop.solver.errors import InputError, unknown
from swarmshop.solver.model.objective import Objective

When = str | date | int | float | Decimal
# An earlier plan: (job, step) → (machine, start, end), in dates or in the shop's numbers.
Previous = Mapping[tuple[str, str], tuple[str, When, When]]


@dataclass(frozen=True)
class Options:
    columns: tuple[tuple[str | None, str, str], ...] = ()  # table, role and heading
    ignore: tuple[str, ...] = ()
    unit: str | None = None
    start: str | None = None  # as a cell would hold it
    now: str | None = None
    day_first: bool | None = None
    objective: Objective = Objective()  # noqa: RUF009
    previous: Previous | None = None
    edition: int = EDITION
    show: tuple[str, ...] = ()  # columns for the work lists
    same_step: str | None = None
    repeats: str | None = None

    @classmethod
    def of(
        cls,
        *,
        columns: Mapping[str, str] | None = None,
        ignore: Iterable[str] | None = None,
        unit: str | None = None,
        start: When | None = None,
        now: When | None = None,
        day_first: bool | None = None,
        objective: Any = None,
        previous: Previous | None = None,
        legacy: bool = False,
        edition: int = EDITION,
        show: Iterable[str] | None = None,
        same_step: str | None = None,
        repeats: str | None = None,
    ) -> "Options":
        if not isinstance(columns, Mapping | None):
            raise InputError("columns must map roles to headings, as in {'job': 'Order No.'}.")
        if unit is not None and str(unit).lower() not in UNITS:
            raise unknown("unit", unit, ["seconds", "minutes", "hours"])
        if same_step not in (None, "parallel", "choice"):
            raise InputError(f"--same-step is {same_step!r}, but must be parallel or choice.")
        if repeats not in (None, "merge"):
            raise InputError(f"--repeats is {repeats!r}, but must be merge.")
        if edition not in range(1, EDITION + 1):
            raise InputError(f"edition is {edition!r}, but this swarmshop has 1 to {EDITION}.")
        if not isinstance(objective, Objective):
            objective = Objective() if objective is None else Objective.of(objective)
        return cls(
            tuple((*_role(str(role)), str(heading)) for role, heading in (columns or {}).items()),
            _names(ignore),
            None if unit is None else UNITS[str(unit).lower()],
            cell_of(start) or None,
            cell_of(now) or None,
            day_first,
            objective,
            previous,
            1 if legacy else edition,
            show=_names(show),
            same_step=same_step,
            repeats=repeats,
        )

    @property
    def legacy(self) -> bool:
        return self.edition == 1

    @property
    def record(self) -> dict[str, Any]:
        """What a result keeps of them, as arguments of `read`. It has its clock elsewhere."""
        given = {
            "edition": self.edition,
            "columns": {f"{t}.{role}" if t else role: text for t, role, text in self.columns},
            "ignore": list(self.ignore),
            "day_first": self.day_first,
            "same_step": self.same_step,
            "repeats": self.repeats,
        }
        return {key: value for key, value in given.items() if value or value is False}

    def headings_for(self, table: str) -> dict[str, str]:
        """The roles that the caller gave to headings. One that names the table comes last."""
        given = sorted(self.columns, key=lambda column: column[0] is not None)
        roles = KINDS[table].roles
        return {r: heading for t, r, heading in given if t in (None, table) and r in roles}

    def ignoring(self, name: str, *tables: str) -> list[str]:
        """The entries of `ignore` that mean this name, alone or as `table.name`."""
        spellings = {folded(name), *(folded(f"{table}.{name}") for table in tables if table)}
        return [entry for entry in self.ignore if name and folded(entry) in spellings]


def _names(given: Iterable[str] | None) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given or ()))


def _role(given: str) -> tuple[str | None, str]:
    table, _, role = given.strip().lower().replace(" ", "_").replace("-", "_").rpartition(".")
    if table and table not in KINDS:
        raise unknown("table", table, KINDS)
    roles = [r for kind in KINDS.values() if table in ("", kind.name) for r in kind.roles]
    if role not in roles:
        raise unknown("role", role, dict.fromkeys(roles))
    return table or None, role
