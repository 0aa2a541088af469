"""Operations whose steps are in one table, and their machines or times in another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from swarmshop.formats.cells.names import folded
from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.errors import at, listed
from swarmshop.formats.tables.columns import MACHINES, OPERATIONS
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.recognition import kind_named, matrix_of_machines, table_in
from swarmshop.formats.tables.steps import step_key
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.unread import places_of

_OWNER, *_WORK = OPERATIONS.needs
_STEP = ("step", "operation", "id")


@dataclass(frozen=True, eq=False)
class Joined(Sheet):
    """Its rows have the numbers of the steps' rows, so those of one step are its alternatives."""

    others: Mapping[int, str] = field(default_factory=dict)  # the other places, by a row's `id`
    account: Mapping[str, int] = field(default_factory=dict)  # of the other table's rows
    notes: tuple[str, ...] = ()

    def place(self, row: Row) -> str:
        other = self.others.get(id(row))
        return f"{other} with {super().place(row)}" if other else super().place(row)


def joined(sheets: Sequence[Sheet], options: Options) -> Sequence[Sheet]:
    """The sheets, with two such tables as one."""
    kept = [s for s in sheets if not (options.ignoring(s.title) or options.ignoring(s.name or ""))]
    kept = [sheet for sheet in kept if kind_named(sheet) in (None, OPERATIONS, MACHINES)]
    if len(kept) < 2:
        return sheets
    whole = [sheet for sheet in kept if table_in(sheet, OPERATIONS, options)]
    for sheet in sorted(kept, key=lambda sheet: kind_named(sheet) is None):
        is_named = (kind := kind_named(sheet)) is OPERATIONS
        if kind is MACHINES or sheet in whole or whole[1:] or (whole and not is_named):
            continue
        steps = _table(sheet, (_OWNER, _STEP), options)
        if steps is None or matrix_of_machines(sheet, options, set()):
            continue
        lacking = tuple(need for need in _WORK if steps.roles.keys().isdisjoint(need))
        for other in whole or [each for each in kept if each is not sheet]:
            work = _table(other, (_STEP, *lacking), options)
            if work and (keys := _keys(steps, work)):
                both = _join(steps, work, keys)
                return [both if each is sheet else each for each in sheets if each is not other]
    return sheets


def _table(sheet: Sheet, needs: tuple[tuple[str, ...], ...], options: Options) -> Table | None:
    found = table_in(sheet, OPERATIONS._replace(needs=needs), options)
    if found:
        found.table.check_widths()
    return found.table if found else None


def _keys(steps: Table, work: Table) -> dict[int, int]:
    """The columns of `work` that say which step a row is of, each with its like in `steps`."""
    keys = {}
    mine = [folded(cell) for cell in steps.header.cells]
    for role in (*_OWNER, *_STEP, "machine"):
        for column in work.roles.get(role, ()):
            heading, cells = folded(work.header.cells[column]), {*map(step_key, work.cells(column))}
            likes = [c for c, cell in enumerate(mine) if cell == heading]
            if not likes and role in _OWNER:
                likes = steps.roles.get(role, [])
            elif not likes and role in _STEP:
                likes = [c for each in (role, *_STEP) for c in steps.roles.get(each, ())]
                likes += [c for c, cell in enumerate(mine) if cell == "id"]
            shared = {c: len(cells.intersection(map(step_key, steps.cells(c)))) for c in likes}
            if any(shared.values()):
                keys[column] = max(shared, key=shared.__getitem__)
            elif role in _OWNER and likes:
                return {}
    tells_step = any(column in keys for role in _STEP for column in work.roles.get(role, ()))
    return keys if tells_step else {}


def _join(steps: Table, work: Table, keys: Mapping[int, int]) -> Joined:
    added = [column for column in range(len(work.header.cells)) if column not in keys]
    by_key: dict[tuple[str, ...], list[int]] = {}
    for index in range(len(work.rows)):
        by_key.setdefault(tuple(step_key(work.cells(c)[index]) for c in keys), []).append(index)
    width = len(steps.header.cells)
    rows = [Row(steps.header.number, steps.header.cells + [work.header.cells[c] for c in added])]
    others, unused = {}, dict.fromkeys(range(len(work.rows)))
    for index, row in enumerate(steps.rows):
        key = [steps.cells(column)[index] for column in keys.values()]
        if not (matches := by_key.get(tuple(map(step_key, key)), [])):
            if all(key):
                raise at(
                    steps.place(index), f"the {work.sheet.label} has no row for {listed(key)}."
                )
            rows.append(row)
        for match in matches:
            own = [*row.cells, *[""] * width][:width]
            rows.append(Row(row.number, own + [work.cells(column)[match] for column in added]))
            others[id(rows[-1])] = work.place(match)
            unused.pop(match, None)
    notes = []
    if unused:
        places = places_of(work.sheet, [work.rows[index] for index in unused])
        notes.append(f"{places}: skipped, as the {steps.sheet.label} has no such step.")
    account = {"joined": len(work.rows) - len(unused), "unused": len(unused)}
    sheet = replace(steps.sheet, rows=rows, mark=work.sheet.mark, ends_in_mid_line=False)
    return Joined(**vars(sheet), others=others, account=account, notes=tuple(notes))
