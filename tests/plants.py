"""Tiny shops with any mix of the model's features. tests/oracle.py solves them by brute force."""

import random
from itertools import combinations, pairwise

import numpy as np

from swarmshop.solver.errors import ShopError
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.changeovers import ANY, Changeovers, Rule
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import NEVER, UNSET
from swarmshop.solver.model.objective import OBJECTIVES, Objective
from swarmshop.solver.model.progress import Progress
from tests.oracle import brute_force as brute_force

FEATURES = (
    *("alternatives", "arcs", "waits", "releases", "zeros", "changeovers", "shifts", "downtime"),
    *("unbroken", "fixed", "due", "weights", "progress"),
)
ROUTING = FEATURES[:5]  # what needs no plant
# Only on request: an operation of no length right after another, in a shop with changeovers. The
# times then allow a machine to take the two in reverse, which no search on a graph would try.
KNOTS = "knots"
_OF_ANY_PLAN = [name for name in OBJECTIVES if name != "moved"]
EVERY_OBJECTIVE = (
    *map(Objective.of, _OF_ANY_PLAN),
    Objective.of(dict(zip(_OF_ANY_PLAN, (1, 2, 0.5, 7, 1, 3), strict=True))),
)


def messy_plant(seed, features=None, operations=6, machines=3):
    """A shop with these features, or a random mix. With "fixed", it may have no schedule."""
    rng = random.Random(seed)
    if features is None:
        share = rng.choice([0.3, 0.6, 1])
        features = [name for name in FEATURES if rng.random() < share]
    assert set(features) <= {*FEATURES, KNOTS}
    while True:
        try:
            return Instance(**messy_fields(rng, set(features), operations, machines))
        except ShopError:
            continue


def messy_line(seed, features=None, jobs=4, machines=3):
    """A permutation flow shop. With "fixed" or "progress", it may have no schedule."""
    rng = random.Random(seed)
    if features is None:
        features = [name for name in FEATURES if rng.random() < 0.5]
    features = set(features) - {"alternatives", "arcs"}
    operations = jobs * machines
    while True:
        fields = messy_fields(rng, features | {KNOTS}, operations, machines)
        fields |= {
            "job_start": np.arange(0, operations + 1, machines),
            "machine": np.array(rng.sample(range(machines), machines) * jobs),
            "after": None,
            **{name: np.resize(fields[name], jobs) for name in ("release", "due", "weight")},
        }
        fields["fixed_start"][rng.sample(range(operations), operations // 2)] = UNSET
        if progress := fields["progress"]:
            fields["fixed_start"][fields["fixed_start"] < progress.now] = UNSET
            # Most jobs have not begun, or nearly all facts would contradict each other.
            for job in rng.sample(range(jobs), jobs // 2):
                steps = slice(job * machines, (job + 1) * machines)
                progress.started[steps] = progress.finished[steps] = UNSET
        try:
            return Instance(**fields, permutation=True)
        except ShopError:
            continue


def messy_fields(rng, features, operations, machines):
    """The arguments of an Instance, which may refuse them."""

    def column(feature, size, blank, draw, share=0.4):
        used = feature in features
        return np.array([draw() if used and rng.random() < share else blank for _ in range(size)])

    jobs = rng.randint(min(2, operations), max(operations * 2 // 3, min(2, operations)))
    job_start = [0, *sorted(rng.sample(range(1, operations), jobs - 1)), operations]
    arcs = _arcs(rng, job_start, "arcs" in features)
    progress = _progress(rng, operations, machines) if "progress" in features else None
    counts = column("alternatives", operations, 1, lambda: rng.randint(2, 3), 0.5).clip(1, machines)
    if progress:
        counts[progress.started != UNSET] = 1
    machine = [m for count in counts for m in rng.sample(range(machines), count)]
    size, first = len(machine), np.cumsum([0, *counts])
    duration = column("zeros", size, 1, lambda: 0, 0.3) * [rng.randint(1, 7) for _ in machine]
    wait = column("waits", size, 0, lambda: rng.randint(1, 5))
    if "changeovers" in features and KNOTS not in features:
        for before, after in arcs:
            own = slice(*first[before : before + 2])
            if not (duration + wait)[own].all():
                later = slice(*first[after : after + 2])
                duration[later] = duration[later].clip(1)
    return {
        "name": "messy",
        "job_start": np.array(job_start),
        "alternative_start": first,
        "machine": np.array(machine),
        "machines": machines,
        "duration": duration,
        "wait": wait,
        "after": np.array(arcs, np.int64).reshape(-1, 2),
        "release": column("releases", jobs, 0, lambda: rng.randint(1, 9)),
        "earliest": column("releases", operations, 0, lambda: rng.randint(1, 14), 0.2),
        "unbroken": column("unbroken", size, False, lambda: True),
        "fixed_start": column("fixed", operations, UNSET, lambda: rng.randint(0, 24), 0.25),
        "due": column("due", jobs, NEVER, lambda: rng.randint(-2, 22), 0.85),
        "weight": column("weights", jobs, 1, lambda: rng.randint(0, 5), 0.8),
        "weight_decimals": int("weights" in features and rng.random() < 0.2),
        "changeovers": _changeovers(rng, size, machines) if "changeovers" in features else None,
        "calendars": [_calendar(rng, features) for _ in range(machines)],
        "progress": progress,
    }


def _arcs(rng, job_start, any_graph):
    if not any_graph:
        return [arc for job in pairwise(job_start) for arc in pairwise(range(*job))]
    order = rng.sample(range(job_start[-1]), job_start[-1])
    return [arc for arc in combinations(order, 2) if rng.random() < 1.6 / len(order)]


def _changeovers(rng, alternatives, machines):
    """Times of 0 and 9 side by side break the triangle inequality. No rule names family 3 or 4."""
    rules = [
        Rule(machine, before, after, rng.choice([0, 0, 1, 2, 4, 9]))
        for machine in (UNSET, rng.randrange(machines))
        for before in (UNSET, ANY, 0, 1, 2)
        for after in (ANY, 0, 1, 2)
        if rng.random() < (0.2 if before == after != ANY else 0.6)
    ]
    family = [rng.choice([0, 0, 1, 1, 2, 2, 3, 4]) for _ in range(alternatives)]
    initial = [rng.choice([UNSET, UNSET, rng.randrange(5)]) for _ in range(machines)]
    return Changeovers.from_rules(rules, np.array(family), np.array(initial), "ABCDE")


def _calendar(rng, features):
    def spans(feature, latest, shortest, longest):
        count = rng.choice([0, 1, 1, 2]) if feature in features else 0
        begins = [rng.randint(0, latest) for _ in range(count)]
        return tuple((begin, begin + rng.randint(shortest, longest)) for begin in begins)

    return Calendar(rng.randint(8, 14), spans("shifts", 14, 3, 8), spans("downtime", 22, 1, 6))


def _progress(rng, operations, machines):
    """Facts obey no rule: they may overlap, and come before their predecessors."""
    progress = Progress.blank(operations, now=rng.randint(0, 8))
    for operation in range(operations):
        if rng.random() < 0.25:
            progress.started[operation] = start = rng.randint(0, progress.now)
            progress.finished[operation] = start + rng.randint(0, 7)
        elif rng.random() < 0.6:
            progress.previous_machine[operation] = rng.randrange(machines)
            progress.previous_start[operation] = progress.now + rng.randint(0, 15)
            progress.prepared[operation] = rng.random() < 0.5
            progress.prepared_since[operation] = max(progress.now - operation % 5, 0)
    return progress
