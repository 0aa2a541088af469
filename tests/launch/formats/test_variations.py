"""A shop that is written in any ordinary way is read back the same or refused, never as another."""

import csv
import io
import json
import os
import random
import warnings
from datetime import datetime, timedelta
from fractions import Fraction

import pytest
from openpyxl import Workbook

from swarmshop import InputError, Instance, read
from swarmshop.solver.model.timescale import SECONDS

EXAMPLES = int(os.environ.get("EXAMPLES", 120))
HEADINGS = {
    "job": ["job", "Work Order", "Prod. Order No.", "job_id", "Job (order no.)"],
    "step": ["step", "Seq", "Op No", "Operation Sequence"],
    "machine": ["machine", "Work Centre", "Resource ID", "Machine(s)", "machine name"],
    "quantity": ["quantity", "Order Qty", "Qty (pcs)", "Pieces"],
    "release": ["release", "Earliest start", "Release date", "Ready (date)"],
    "due": ["due", "Due Date", "deadline", "Delivery date"],
    "setup": ["setup", "Set up time", "Rüstzeit"],
    "duration": ["duration", "Processing time", "Run time", "Dauer"],
    "wait": ["wait", "Waiting time", "Min wait", "lag"],
}
UNITS = {1: ["s", "sec"], 60: ["min", "minutes", "mins", "dk"], 3600: ["h", "hrs", "Hours", "saat"]}
# Ways to give the time for a piece: a heading, and the cell for so many seconds.
PIECES = {
    "per piece ({})": lambda seconds, unit: Fraction(seconds, unit),
    "Run time ({}/pc)": lambda seconds, unit: Fraction(seconds, unit),
    "Run ({}/100 pcs)": lambda seconds, unit: Fraction(100 * seconds, unit),
    "Pieces per {}": lambda seconds, unit: Fraction(unit, seconds),
    "Run time (pcs/{})": lambda seconds, unit: Fraction(unit, seconds),
}
DECOYS = [
    *["Wait (max)", "Max wait (h)", "Setup cost", "Setup ($)", "Rate ($/h)", "Weight (kg)"],
    *["Batch size", "Scrap %", "Actual hours", "Operator", "Setup ID", "Hours/day", "Qty (min)"],
]
DATES = ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M"]
DATES += ["%m/%d/%Y %I:%M %p", "%d %b %Y %H:%M", "%Y/%m/%d %H:%M", None]
CASES = [str, str, str.upper, str.lower, str.title, lambda heading: heading.replace(" ", "_")]


def drawn_shop(rng):
    """Rows for the operations, with lengths in seconds."""
    rows = []
    for job in ("A-1", "B-2", "C-3"):
        release = datetime(2027, rng.randint(1, 12), rng.randint(1, 20), rng.randrange(24), 30)
        due = release + timedelta(hours=rng.randint(1, 150))
        whole = {"job": job, "quantity": rng.randint(2, 40), "release": release, "due": due}
        for step in (10, 20):
            times = {role: 900 * rng.randint(1, 12) for role in ("setup", "duration", "wait")}
            times["piece"] = rng.choice([36, 72, 180, 360, 900])
            rows.append(whole | times | {"step": step, "machine": rng.choice(["Saw", "Mill 2"])})
    return rows


def as_written(rng, rows):
    """The tables, as columns by heading. Each heading has a role, or None if it is a decoy."""
    columns, case, date = {}, rng.choice(CASES), rng.choice(DATES)
    for role in (*HEADINGS, "piece"):
        cells, size = [row[role] for row in rows], rng.choice(list(UNITS))
        unit, heading = rng.choice(UNITS[size]), rng.choice(HEADINGS.get(role, list(PIECES)))
        if role == "piece":
            heading, cells = heading.format(unit), [PIECES[heading](c, size) for c in cells]
        elif role in ("release", "due"):
            cells = [cell.strftime(date) if date else cell for cell in cells]
        elif role in ("setup", "duration", "wait"):
            if (way := rng.randrange(7)) == 0:
                cells = [f"{cell // 3600}:{cell // 60 % 60:02}" for cell in cells]
            elif way == 1:
                cells = [f"{cell // 60} min" for cell in cells]
            else:
                form = rng.choice(["{} ({})", "{} [{}]", "{} {}", "{} in {}"])
                heading, cells = form.format(heading, unit), [Fraction(c, size) for c in cells]
        columns[case(heading)] = role, cells
    for heading in rng.sample(DECOYS, rng.randrange(4)):
        columns[case(heading)] = None, [rng.randint(1, 99) for _ in rows]
    order = rng.sample(list(columns), len(columns))
    tables = {"operations": {heading: columns[heading][1] for heading in order}}
    if rng.random() < 0.5:
        apart = [h for h in order if columns[h][0] in ("job", "quantity", "release", "due")]
        tables["jobs"] = {heading: columns[heading][1][::2] for heading in apart}
        for heading in apart:
            if columns[heading][0] != "job":
                del tables["operations"][heading]
    return tables


def plain(cell):
    if isinstance(cell, Fraction):
        return int(cell) if cell.denominator == 1 else float(f"{float(cell):.15g}")
    return cell


def read_back(rng, tables, folder):
    grids = {
        name: [list(table), *([*map(plain, row)] for row in zip(*table.values(), strict=True))]
        for name, table in tables.items()
    }
    records = {n: [dict(zip(g[0], row, strict=True)) for row in g[1:]] for n, g in grids.items()}
    container = rng.choice(["memory", "json", "xlsx", ",", ";", "\t"])
    if container == "memory":
        return Instance.from_tables(**records)
    if container == "json":
        (folder / "shop").write_text(json.dumps(records, default=str))
    elif container == "xlsx":
        book = Workbook(write_only=True)
        for name, grid in grids.items():
            sheet = book.create_sheet(name.title())
            for row in [["Week 12"], [], *grid]:
                sheet.append(row)
        book.save(folder / "shop")
    else:
        mark = "," if container == ";" else "."
        for name, grid in grids.items():
            cells = [
                [str(c).replace(".", mark) if type(c) is float else c for c in r] for r in grid
            ]
            csv.writer(text := io.StringIO(), delimiter=container).writerows(cells)
            encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16"])
            (folder / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
        return read(folder if "jobs" in grids else folder / "operations.csv")
    return read(folder / "shop")


def facts_of(shop):
    def seconds(ticks):
        return Fraction(int(ticks), shop.resolution) * SECONDS[shop.unit]

    def moment(ticks):
        return shop.time_zero + timedelta(seconds=float(seconds(ticks)))

    return [
        (
            (shop.names.jobs[job], shop.names.machines[shop.machine[o]]),
            (seconds(shop.duration[o]), seconds(shop.wait[o])),
            (moment(shop.release[job]), moment(shop.due[job])),
        )
        for o, job in enumerate(shop.job)
    ]


def facts_in(row):
    length = row["setup"] + row["duration"] + row["piece"] * row["quantity"]
    return (row["job"], row["machine"]), (length, row["wait"]), (row["release"], row["due"])


@pytest.mark.parametrize("part", range(3))
def test_a_shop_is_read_back_the_same_or_refused(tmp_path, part):
    same = 0
    for seed in (seeds := range(part, EXAMPLES, 3)):
        rng = random.Random(seed)
        tables = as_written(rng, rows := drawn_shop(rng))
        (folder := tmp_path / str(seed)).mkdir()
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                shop = read_back(rng, tables, folder)
        except InputError:
            continue
        assert facts_of(shop) == list(map(facts_in, rows)), (seed, tables, shop.warnings)
        same += 1
    assert same > 0.9 * len(seeds)
