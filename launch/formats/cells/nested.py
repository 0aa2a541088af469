"""JSON in which jobs hold their operations, and operations their alternatives, as flat tables."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from swarmshop.formats.cells.names import folded
from swarmshop.formats.cells.records import cell_of, sheet_of
from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.errors import quoted
from swarmshop.solver.errors import InputError

Fields = dict[str, Any]
RolesOf = Callable[[Fields], set[str]]  # the roles that an object's keys have as headings

_STEPS = re.compile(r"(?i)operations?|ops|tasks|steps|routes?|routings?|process(es)?|sequence")
_CHOICES = re.compile(r"(?i)alternatives?|options?|modes?|choices?")
_MATRIX = re.compile(r"(?i)machine|time|duration")


def unnested(value: Any, roles_of: RolesOf) -> tuple[Any, list[str]]:
    """With flat tables in place of jobs that hold their operations, and with its warnings."""
    keys = [*value] if isinstance(value, dict) else []
    tables = [key for key in keys if key.lower() == "data" or _STEPS.fullmatch(key)]
    main = next(iter(tables or [key for key in keys if key.lower() in ("jobs", "orders")]), None)
    nest = value if main is None else value[main]
    if not (nest and isinstance(nest, list | dict)):
        return value, []
    operations, jobs, notes = list[Fields](), list[Fields](), list[str]()
    for label, job in nest.items() if isinstance(nest, dict) else enumerate(nest):
        facts, route = {}, job
        if isinstance(job, dict) and _are_objects([*job.values()]):  # operations by their names
            named = (
                (key, s if "machine" in roles_of(s) else {"machines": s}) for key, s in job.items()
            )
            route = [{"name": key, **step} for key, step in named]
        elif isinstance(job, dict):
            inner = next((key for key in job if _STEPS.fullmatch(key)), None)
            facts, route = {key: each for key, each in job.items() if key != inner}, job.get(inner)
        steps = _steps(route, str(label))
        if jobs and main and not steps:
            place = f"entry {len(jobs) + 1} of {quoted(main)}"
            raise InputError(f"{place} has no list of operations. Add one, or remove the entry.")
        if not steps or (main is None and _is_shop(facts, steps[0], roles_of)):
            return value, []
        if not notes and _is_pair(route[0]) and route[0][0].isdecimal():
            notes.append("each pair of numbers is read as a machine and then its duration.")
        own = [key for key in facts if roles_of({key: 0}) == {"job"}]
        own += [key for word in ("id", "name") for key in facts if key.lower() == word]
        name = facts.pop(own[0]) if own else str(label)
        operations += [step if "job" in roles_of(step) else {"job": name, **step} for step in steps]
        jobs.append({"job": name, **facts})
    rest = {} if main is None else {key: each for key, each in value.items() if key != main}
    name, count = Counter(folded(cell_of(job["job"])) for job in jobs).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} jobs are called {quoted(name)}. Give each a name of its own.")
    if any(len(job) > 1 for job in jobs):
        rest["jobs list" if "jobs" in rest else "jobs"] = jobs
    return rest | {"operations": operations}, notes


def _is_shop(facts: Fields, step: Fields, roles_of: RolesOf) -> bool:
    """Whether what looks like a job is rather a table, or one shop of a collection."""
    is_whole = not {"jobs", "machines", "precedences"}.isdisjoint(map(str.lower, facts))
    return is_whole or not roles_of(step).isdisjoint({"job", "product"})


def sheet_of_operations(entries: Any, roles_of: RolesOf) -> Sheet:
    """An operation with nested alternatives has a row for each, and they share its number."""
    if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
        return sheet_of(entries)
    rows = [(n, row) for n, entry in enumerate(entries, 1) for row in _rows(entry, roles_of)]
    sheet = sheet_of([row for _, row in rows])
    numbers = [0, *(number for number, _ in rows)]
    return replace(sheet, rows=[Row(numbers[row.number], row.cells) for row in sheet.rows])


def _steps(job: Any, name: str) -> list[Fields]:
    """Each is an object, a pair of a machine and a duration, or a list of alternatives."""
    steps: list[Fields] = []
    for step in job if isinstance(job, list) else ():
        if isinstance(step, dict):
            names = {"name": "operation name", "id": "operation id"}
            steps.append({names.get(key.lower(), str(key)): cell for key, cell in step.items()})
        elif _are_objects(step):
            steps.append({"alternatives": step})
        elif _is_pair(step) and not _MATRIX.search(name):
            steps.append({"machine": step[0], "duration": step[1]})
        else:
            return []
    return steps


def _rows(entry: Fields, roles_of: RolesOf) -> Iterator[Fields]:
    for key, value in entry.items():
        if not (value and isinstance(value, list | dict)):
            continue
        rest = {other: cell for other, cell in entry.items() if other != key}
        is_telling = _CHOICES.fullmatch(key) or _MATRIX.search(key)
        if isinstance(value, dict) and is_telling and not {"machine", "duration"} & roles_of(rest):
            value = [{"machine": name, _time(key, roles_of): t} for name, t in value.items()]
        if _are_objects(value) and "machine" in roles_of(value[0]) - roles_of(rest):
            yield from (rest | alternative for alternative in value)
            return
    yield entry


def _time(key: str, roles_of: RolesOf) -> str:
    """The key may name the unit of its times."""
    return key if "duration" in roles_of({key: 0}) else "duration"


def _are_objects(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _is_pair(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(isinstance(v, str) for v in value)
