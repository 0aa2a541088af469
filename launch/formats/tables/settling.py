"""What only a table's other headings or its cells can tell about a role.

Each function corrects the roles in place. Those that the caller has `given` stay.
"""

import re
from collections.abc import Set

from swarmshop.formats.cells.words import is_flag
from swarmshop.formats.tables import headings
from swarmshop.formats.tables.matching import Roles
from swarmshop.formats.tables.table import Table

_CLOCK = r"(?i)\d\d?([:.h]\d\d){1,2}( ?[ap]m)?|\d\d? ?[ap]m"
_SPAN = r"(?i)\d[\d:.h apm]*([-\u2013\u2014]|to|bis) ?\d\d?(\D.*)?"


def settle_operations(table: Table, roles: Roles, given: Set[str], ignored: Set[int]) -> None:
    cells = table.header.cells
    if "operation" in roles and "operation" not in given:
        # Beside `Operation Name`, `Operation No.` is the step, or else an id.
        spare = set(range(len(cells))).difference(ignored, *roles.values())
        alike = [c for c in sorted(spare) if headings.meaning_of(cells[c]) == {"operation"}]
        alike = roles["operation"] + alike
        numbered = [column for column in alike if headings.is_numbered(cells[column])]
        if len(alike) == 2 and len(numbered) == 1 and not {"step", "id"} <= roles.keys():
            roles["id" if "step" in roles else "step"] = numbered
            roles["operation"] = [column for column in alike if column not in numbered]
    if "finished" in roles and "complete" not in roles and "finished" not in given:
        written = set(table.cells(roles["finished"][0])) - {""}
        is_zero_or_one = written == {"0", "1"}
        if all(map(is_flag, written)) and (is_zero_or_one or not all(map(str.isdigit, written))):
            roles["complete"] = roles.pop("finished")
    if "total" in roles and "total" not in given and "duration" in roles:
        del roles["total"]


def settle_others(table: Table, roles: Roles, given: Set[str]) -> None:
    if roles.keys() >= {"from", "to"}:
        roles.pop("hours", None)  # it is their length, or the shift's name
    _only_if(table, roles, given, "breaks", _SPAN)  # and not their length
    _only_if(table, roles, given, "available", r"(?i)[01x]|y(es)?|no?|true|false|ja|nein")


def settle_moments(table: Table, roles: Roles, given: Set[str]) -> None:
    """`Released` or `Started` with nothing but yes and no is no moment."""
    for role in roles.keys() & {"release", "started"} - given:
        written = {cell for column in roles[role] for cell in table.cells(column)} - {""}
        if written and all(is_flag(cell) and not cell[-1].isdigit() for cell in written):
            del roles[role]


def settle_machine_hours(table: Table, roles: Roles, given: Set[str]) -> None:
    """Among machines, `from` may as well be a date, and `hours` and `days` may be counts."""
    _only_if(table, roles, given, "hours", _SPAN)
    _only_if(table, roles, given, "days", r".*\D.*")
    for role in ("from", "to"):
        is_shift = role in roles and "shift" in headings.words_of(
            table.header.cells[roles[role][0]]
        )
        if not is_shift:
            _only_if(table, roles, given, role, _CLOCK)


def _only_if(table: Table, roles: Roles, given: Set[str], role: str, pattern: str) -> None:
    """One such cell is enough, so that a bad one beside it is refused and drops no limit."""
    cells = {cell[:100] for column in roles.get(role, ()) for cell in table.cells(column)}
    if role not in given and not any(re.fullmatch(pattern, cell) for cell in cells):
        roles.pop(role, None)
