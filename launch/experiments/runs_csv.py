"""runs.csv: one row for each finished run in the folder, in an order that no crash changes."""

import codecs
import csv
from collections.abc import Iterator
from typing import Any

from swarmshop.experiments.folder import ExperimentFolder
from swarmshop.experiments.grids import grid_keys, point_of, value_of
from swarmshop.files import replacing
from swarmshop.formats.cells.escaping import to_cell
from swarmshop.formats.results.record import upgraded
from swarmshop.solver.model.objective import Objective

_FROM_RECORD = (
    *("variant", "instance", "seed", "makespan", "lower_bound", "best_known", "gap", "status"),
    *("stopped_by", "iterations", "evaluations", "tabu_iterations", "search_seconds"),
    *("placement", "islands", "nodes", "workers", "messages", "message_bytes"),
    *("format", "objective", "cost", "cost_bound", "emulated_seconds"),
)


def variant_columns(folder: ExperimentFolder) -> dict[str, dict[str, Any]]:
    """Each variant's family, and its value of every key that is on a grid."""
    configs = folder.manifest.variants
    keys = grid_keys(configs)
    return {
        name: {"family": point_of(name, config).family} | {k: value_of(config, k) for k in keys}
        for name, config in configs.items()
    }


def headings(folder: ExperimentFolder) -> list[str]:
    """A grid key that is a field of the result too, such as `workers`, has one column."""
    return list(dict.fromkeys([*_FROM_RECORD, "family", *grid_keys(folder.manifest.variants)]))


def run_rows(folder: ExperimentFolder) -> Iterator[dict[str, Any]]:
    variants = variant_columns(folder)
    for record in map(upgraded, folder.records()):
        objective = str(Objective.of(record["objective"])).replace("×", "*")
        record.setdefault("emulated_seconds", None)  # Earlier releases did not write it.
        fields = {column: record[column] for column in _FROM_RECORD}
        yield variants[record["variant"]] | fields | {"objective": objective}


def write_runs(folder: ExperimentFolder) -> None:
    # Excel needs a byte-order mark to read UTF-8. Scripts trip on one, so plain ASCII goes without.
    is_ascii = str([variant_columns(folder), folder.instances]).isascii()
    encoder = codecs.getwriter("ascii" if is_ascii else "utf-8-sig")
    with replacing(folder.path / "runs.csv") as file:
        writer = csv.DictWriter(encoder(file), headings(folder), lineterminator="\n")
        writer.writeheader()
        for row in run_rows(folder):
            writer.writerow({k: to_cell(v) if isinstance(v, str) else v for k, v in row.items()})
