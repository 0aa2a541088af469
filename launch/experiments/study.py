"""An experiment's folder as tables, for pandas or Polars."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from types import NoneType
from typing import Any

from swarmshop.experiments.folder import ExperimentFolder, Record
from swarmshop.experiments.runs_csv import headings, run_rows, variant_columns
from swarmshop.files import expanded
from swarmshop.formats.results.record import upgraded

Table = dict[str, list[Any]]  # the columns, by name
Row = dict[str, Any]

_RUN = ("variant", "instance", "seed")


class Study:
    """Each table is read when it is first used, and holds the runs that have finished by then."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.path = expanded(folder).absolute()
        self._folder = ExperimentFolder.open(self.path)

    @cached_property
    def runs(self) -> Table:
        return _table(headings(self._folder), run_rows(self._folder))

    @cached_property
    def traces(self) -> Table:
        """A row for each improvement."""
        columns = ("seconds", "iteration", "evaluations", "island", "makespan", "cost")
        return self._by_run(columns, lambda record: record["trace"])

    @cached_property
    def records(self) -> Table:
        """A row for each number that a run recorded. `index` is its place, if it is an array's."""
        return self._by_run(("name", "iteration", "island", "index", "value"), _recorded)

    @cached_property
    def failures(self) -> Table:
        return _table([*_RUN, "error"], self._folder.failures())

    def _by_run(self, columns: Sequence[str], rows_of: Callable[[Record], Iterable[Row]]) -> Table:
        variants = variant_columns(self._folder)
        rows = (
            variants[record["variant"]] | {key: record[key] for key in _RUN} | row
            for record in map(upgraded, self._folder.records())
            for row in rows_of(record)
        )
        return _table([*_RUN, *columns, *next(iter(variants.values()), ())], rows)

    def __repr__(self) -> str:
        return f"<Study in {self.path}>"


def _recorded(record: Record) -> Iterable[Row]:
    for name, rows in record.get("records", {}).items():
        for row in rows:
            value = row["value"]
            for index, number in enumerate(value) if isinstance(value, list) else [(None, value)]:
                yield row | {"name": name, "index": index, "value": number}


def _table(names: Sequence[str], rows: Iterable[Row]) -> Table:
    table: Table = {name: [] for name in names}
    for row in rows:
        for name, column in table.items():
            column.append(row.get(name))
    return {name: _of_one_type(column) for name, column in table.items()}


def _of_one_type(column: list[Any]) -> list[Any]:
    """Polars refuses a column such as [1, 2.5] or [10, 'auto']."""
    kinds = set(map(type, column)) - {NoneType}
    if len(kinds) < 2:
        return column
    kind = float if kinds == {int, float} else str
    return [None if value is None else kind(value) for value in column]
