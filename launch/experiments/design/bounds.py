"""Known bounds on the makespans of shops, from a table, and the check that they are true."""

import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from swarmshop.benchmarks import spelling
from swarmshop.experiments.design.instances import locate
from swarmshop.experiments.design.specification import Paths
from swarmshop.formats.cells import workbook
from swarmshop.formats.cells.encodings import decode
from swarmshop.formats.cells.names import NO_VALUE, folded
from swarmshop.formats.cells.numbers import read_numbers
from swarmshop.formats.cells.source import read_bytes
from swarmshop.formats.errors import at, listed, naming, quoted, warn
from swarmshop.formats.tables.table import Table, find_table
from swarmshop.formats.tables.vocabulary import Column, Kind, Type
from swarmshop.solver.bounds.makespan import makespan_bound
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance, KnownBounds, Time

_BOUNDS = Kind(
    "bounds",
    (
        Column("instance", Type.NAME, "instance | name"),
        Column("lower bound", Type.LENGTH, "lower_bound lower lb"),
        Column("upper bound", Type.LENGTH, "upper_bound upper ub best_known"),
    ),
    needs=(("instance",),),
)


class _Row(NamedTuple):
    place: str
    lower: Time | None
    upper: Time | None


def bounds_files(wanted: Paths) -> list[Path]:
    files = []
    for entry in wanted.entries:
        if not (path := locate(entry, wanted.folders)):
            raise InputError(
                f"`bounds`: there is no file {entry!r} in {wanted.places}. "
                "Work in the folder that has it, or give its path as bounds=FILE."
            )
        files.append(Path(path))
    return files


def with_bounds(shops: list[Instance], files: list[Path]) -> list[Instance]:
    """The shops, with the bounds that the files give for them."""
    for file in files:
        with naming(str(file)):
            rows = _read(file, [shop.name for shop in shops])
            by_spelling = {_loosely(name): row for name, row in rows.items()}
            shops = [
                _bounded(shop, rows.get(shop.name) or by_spelling.get(_loosely(shop.name)))
                for shop in shops
            ]
    if files and (bare := [shop.name for shop in shops if shop.known == KnownBounds()]):
        warn(f"`bounds` has no row for {listed(bare)}.")
    return shops


def contradiction(shop: Instance, makespan: Time | float, proven: Time | float) -> str | None:
    """Which of the shop's known bounds a makespan or a proven lower bound shows to be false."""
    lower, upper = (None if ticks is None else shop.time(ticks) for ticks in shop.known)
    if lower is not None and Fraction(str(makespan)) < lower:
        return f"{shop.name} has a schedule of makespan {makespan}, below its lower bound {lower}."
    if upper is not None and Fraction(str(proven)) > upper:
        return f"{shop.name} has no schedule shorter than {proven}, but its upper bound is {upper}."
    return None


def _loosely(name: str) -> str:
    return spelling(folded(name))


def _table(data: bytes, names: list[str]) -> Table | None:
    if not workbook.is_workbook(data):
        return find_table(decode(data, names).content, _BOUNDS)
    tables = (Table.find(sheet, _BOUNDS) for sheet in workbook.read_sheets(data))
    bounded = [table for table in tables if table and len(table.roles) > 1]
    if len(bounded) > 1:
        raise InputError(f"{len(bounded)} of its sheets hold bounds. Keep one.")
    return next(iter(bounded), None)


def _read(file: Path, names: list[str]) -> dict[str, _Row]:
    table = _table(read_bytes(str(file)), names)
    if table is None or not table.roles.keys() & {"lower bound", "upper bound"}:
        raise InputError("it needs the headings instance, lower_bound and upper_bound.")
    columns = table.required("instance"), _times(table, "lower bound"), _times(table, "upper bound")
    rows: dict[str, _Row] = {}
    for index, (name, lower, upper) in enumerate(zip(*columns, strict=True)):
        row = _Row(table.place(index), lower, upper)
        first = rows.setdefault(name, row)
        if (first.lower, first.upper) != (lower, upper):
            raise at(row.place, f"{quoted(name)} has other bounds in {first.place}. Keep one row.")
    return rows


def _times(table: Table, role: str) -> list[Time | None]:
    cells = table.column(role) or [""] * len(table.rows)
    cells = ["" if NO_VALUE.fullmatch(cell) else cell for cell in cells]
    times = read_numbers([cell or "0" for cell in cells], table.place, role, mark=table.sheet.mark)
    return [time if cell else None for cell, time in zip(cells, times, strict=True)]


def _bounded(shop: Instance, row: _Row | None) -> Instance:
    if row is None:
        return shop
    ticks = shop.resolution  # every makespan is a whole number of ticks
    lower = shop.known.lower if row.lower is None else math.ceil(Fraction(row.lower) * ticks)
    upper = shop.known.upper if row.upper is None else math.floor(Fraction(row.upper) * ticks)
    if lower is not None and upper is not None and lower > upper:
        raise at(row.place, f"the lower bound of {shop.name} is above its upper bound.")
    bounded = replace(shop, known=KnownBounds(lower, upper))
    best = min(shop.horizon, shop.known.upper or shop.horizon)
    proven = max(makespan_bound(shop), shop.known.lower or 0)
    if problem := contradiction(bounded, shop.time(best), shop.time(proven)):
        raise at(row.place, f"{problem} Correct this row.")
    return bounded
