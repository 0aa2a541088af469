"""Variants that cannot differ, and why.

Each variant loses the settings that have no effect on its search. Two that are then alike tie.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from math import ceil, inf
from typing import Any

import numpy as np

from swarmshop.conf.loader import as_dict
from swarmshop.conf.schema import Settings
from swarmshop.experiments.design.specification import Keys, dotted
from swarmshop.experiments.grids import label, shortened
from swarmshop.solver.checks import AUTO
from swarmshop.solver.islands.topologies import TOPOLOGIES

Idle = Iterator[tuple[tuple[str, ...], str]]  # keys or groups that have no effect, and the reason

_DEFAULTS = Settings()
_MODES = tuple(_DEFAULTS.communication.built_in())
_SILENT = [n for n, mode in _DEFAULTS.communication.built_in().items() if not hasattr(mode, "tell")]
_SWARMS = ("swarm", "decoder", "local_search", "tabu", "communication", "islands")
_NOT_MIGRATION = ("islands.count", "islands.overrides")
_URGENT = {"context", "diversity"}  # the modes whose messages are dropped if they are late
_MOST_NAMED = 6


def ties(configs: Mapping[str, Keys], silent: Set[str] = frozenset()) -> Iterator[str]:
    """A warning for each reason for which some of these variants run the very same search.

    `silent` are the plug-ins that are known to write no letters.
    """
    defaults = dotted(as_dict(_DEFAULTS))
    keys = {name: defaults | dotted(config) for name, config in configs.items()}
    idle = {name: _reasons(its, silent) for name, its in keys.items()}
    alike = defaultdict(list)
    for name, its in keys.items():
        alike[label(_essence(its, idle[name]))].append(name)

    groups = defaultdict(list)
    for names in alike.values():
        first = keys[names[0]]
        differing = [k for k in first if any(keys[name].get(k) != first[k] for name in names)]
        reasons = dict.fromkeys(idle[n][key] for key in differing for n in names if key in idle[n])
        if len(names) > 1:
            groups[" ".join(filter(None, reasons)) or "They have the same settings."].append(names)
    short = shortened(keys)
    for why, (names, *others) in groups.items():
        more = f" The same goes for {sum(map(len, others))} more variants." if others else ""
        some = ", ".join(repr(short[name]) for name in names[:_MOST_NAMED])
        rest = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        yield f"The variants {some}{rest} cannot differ: they are one search. {why}{more}"


def _essence(keys: Keys, idle: Mapping[str, str]) -> Keys:
    essence = {key: keys[key] for key in sorted(keys) if key not in idle}
    if "communication.modes" in essence:
        # The built-in modes act in a fixed order, and before all others.
        named = keys["communication.modes"]
        own = [mode for mode in named if mode not in _MODES]
        essence["communication.modes"] = [mode for mode in _MODES if mode in named] + own
    return essence


def _reasons(keys: Keys, silent: Set[str]) -> dict[str, str]:
    """Why each key that has no effect has none. A setting of the islands must be idle on all."""
    islands = [keys | dotted(own) for own in keys["islands.overrides"]] or [keys]
    first, *others = (_by_key(island, _idle_on_an_island(island, silent)) for island in islands)
    on_all = {key: why for key, why in first.items() if all(key in other for other in others)}
    reasons = on_all | _by_key(keys, _idle_in_a_run(keys))
    return reasons | _of_idle_plugins(keys, reasons)


def _of_idle_plugins(keys: Keys, idle: Mapping[str, str]) -> dict[str, str]:
    """A plug-in's options and digests have no effect if no setting that names it has any."""
    reasons = {}
    for key in keys:
        if found := re.match(r"(?:options|digests)\.(\w+)", key):
            naming = [other for other, value in keys.items() if f":{found[1]}" in label(value)]
            if naming and all(other in idle for other in naming):
                reasons[key] = idle[naming[0]]
    return reasons


def _by_key(keys: Keys, idle: Idle) -> dict[str, str]:
    reasons: dict[str, str] = {}
    for groups, why in idle:
        starts = tuple(f"{group}." for group in groups)
        reasons = {key: why for key in keys if f"{key}.".startswith(starts)} | reasons
    return reasons


def _idle_in_a_run(keys: Keys) -> Idle:
    yield ("preset",), ""  # it is spelt out in the other keys
    yield ("records",), "The `records` only watch the search."
    if keys["method"] != "dispatch":
        yield ("rule",), "Only method=dispatch has a `rule`."
    if keys["method"] != "swarms":
        yield _SWARMS, f"The method {keys['method']} has no swarms, local search or islands."
    if why := _why_nobody_migrates(keys):
        migration = (key for key in keys if key.startswith("islands."))
        yield tuple(key for key in migration if key not in _NOT_MIGRATION), why
    elif _links_everyone(keys["islands.topology"], count := keys["islands.count"]):
        yield ("islands.topology",), f"Among {count} islands, these topologies all link every pair."


def _idle_on_an_island(keys: Keys, silent: Set[str]) -> Idle:
    if why := _why_nothing_arrives(keys):
        yield ("communication.neighbours", "communication.delay", "communication.loss"), why
    elif set(keys["communication.modes"]) <= {*silent, *_SILENT}:
        yield ("communication.neighbours",), "None of their modes writes letters to neighbours."
    for mode in _MODES:
        if mode not in keys["communication.modes"]:
            yield (f"communication.{mode}",), f"The mode {mode} is not in communication.modes."
    for move in _DEFAULTS.swarm.built_in():
        if move != keys["swarm.move"]:
            yield (f"swarm.{move}",), f"Their swarm.move is not {move}."
    if keys["decoder.kind"] != "parameterized":
        yield ("decoder.delay",), "Only decoder.kind=parameterized has a delay."
    search = keys["local_search"]
    if search == [] or (search == AUTO and keys["tabu.moves"] == 0):
        tuning = ("tabu.tenure", "tabu.tenure_spread", "tabu.window", "tabu.window_moves")
        # Even so, the choice of methods gives the particles on `auto` their number.
        is_sized = keys["swarm.particles"] == AUTO
        yield tuning if is_sized else ("tabu", "local_search"), "Local search is off."


def _why_nothing_arrives(keys: Keys) -> str | None:
    if not keys["communication.modes"]:
        return "With no communication.modes, the network carries nothing."
    if keys["communication.loss"] == 1:
        return "At communication.loss=1 no message arrives."
    if keys["communication.delay"] and set(keys["communication.modes"]) <= _URGENT:
        return "Under any communication.delay, the messages of context and diversity are dropped."
    if (rounds := _most_rounds(keys)) <= keys["communication.delay"]:
        return f"A run ends after {rounds} iterations, before a delayed message arrives."
    return None


def _why_nobody_migrates(keys: Keys) -> str | None:
    if _islands(keys) == 1:
        return "With one island there is no migration. Raise islands.count."
    if keys["islands.topology"] == "none":
        return "Under islands.topology=none there is no migration."
    if keys["islands.loss"] == 1:
        return "At islands.loss=1 no migrant arrives."
    if (rounds := _most_rounds(keys)) <= keys["islands.interval"] + keys["islands.delay"]:
        wait = "islands.interval" + " plus islands.delay" * bool(keys["islands.delay"])
        return (
            f"A run ends after {rounds} iterations, before its first migration brings anyone. "
            f"Set {wait} below {rounds}, or run for longer."
        )
    return None


def _islands(keys: Keys) -> Any:
    """Their number, or `auto` where it depends on the cores."""
    is_counted = keys["stop.iterations"] or keys["stop.evaluations"]
    return 1 if is_counted and keys["islands.count"] == AUTO else keys["islands.count"]


def _most_rounds(keys: Keys) -> float:
    rounds: float = keys["stop.iterations"] or inf
    evaluations, particles = keys["stop.evaluations"], keys["swarm.particles"]
    if evaluations and particles != AUTO and not keys["islands.overrides"]:
        return min(rounds, ceil(evaluations / _islands(keys) / int(particles)))
    return rounds


def _links_everyone(topology: str, count: int | str) -> bool:
    if topology not in TOPOLOGIES or not isinstance(count, int):
        return False
    destinations = TOPOLOGIES[topology].destinations(0, count, np.random.default_rng(0))
    return len({0, *destinations}) == count  # a built-in topology looks alike from every island
