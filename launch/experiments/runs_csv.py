"""runs.csv: one row for each finished run in the folder, in an order that no crash changes."""

import codecs
import csv

from swarmshop.experiments.folder import ExperimentFolder
from swarmshop.files import replacing
from swarmshop.formats.cells.escaping import to_cell
from swarmshop.formats.results.record import upgraded
from swarmshop.solver.model.objective import Objective

_FROM_RECORD = (
    *("seed", "makespan", "lower_bound", "best_known", "gap", "status", "stopped_by"),
    *("iterations", "evaluations", "tabu_iterations", "search_seconds"),
    *("placement", "islands", "nodes", "workers", "messages", "message_bytes"),
    "format",
)


def write_runs(folder: ExperimentFolder) -> None:
    # Excel needs a byte-order mark to read UTF-8. Scripts trip on one, so plain ASCII goes without.
    is_ascii = all(name.isascii() for name in folder.variants + folder.instances)
    encoder = codecs.getwriter("ascii" if is_ascii else "utf-8-sig")
    with replacing(folder.path / "runs.csv") as file:
        writer = csv.writer(encoder(file), lineterminator="\n")
        writer.writerow(["variant", "instance", *_FROM_RECORD, "objective", "cost", "cost_bound"])
        for record in map(upgraded, folder.records()):
            names = to_cell(record["variant"]), to_cell(record["instance"])
            objective = str(Objective.of(record["objective"])).replace("×", "*")
            costs = objective, record["cost"], record["cost_bound"]
            writer.writerow([*names, *(record[column] for column in _FROM_RECORD), *costs])
