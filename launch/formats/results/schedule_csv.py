"""schedule.csv: one row for each operation, under the user's own names."""

import csv
import io
from pathlib import Path

from swarmshop.files import replacing
from swarmshop.formats.cells.escaping import to_cell
from swarmshop.formats.results.record import time_text
from swarmshop.solver.model.schedule import Schedule

FORMAT = 1
COLUMNS = ("job", "operation", "machine", "start", "end", "format")


def write_table(schedule: Schedule, path: Path) -> None:
    jobs, machines, operations = ([*map(to_cell, names or ())] for names in schedule.instance.names[:3])
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(COLUMNS)
    writer.writerows(
        (
            jobs[step.job] if jobs else step.job,
            operations[index] if operations else step.operation,
            machines[step.machine] if machines else step.machine,
            time_text(step.start),
            time_text(step.end),
            FORMAT,
        )
        for index, step in enumerate(schedule)
    )
    text = buffer.getvalue()
    # Excel needs a byte-order mark to read UTF-8. Scripts trip on one, so plain ASCII goes without.
    with replacing(path) as file:
        file.write(text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace"))
