"""The search's state in a checkpoint of format 1, as today's search holds it."""

from typing import Any

from swarmshop.solver.model.limits import NEVER

State = dict[str, Any]


def upgrade(stored: State) -> State:
    """Format 1 knew makespans alone, which are the costs and the fitness of its searches."""
    if (snapshot := stored["standing"]["snapshot"]) is not None:
        islands = [_island(island) for island in snapshot["islands"]]
        snapshot = {"history": _history(snapshot["ledger"]), "islands": islands}
    best = stored["standing"]["best"] and _history(stored["standing"]["best"])
    return stored | {"standing": stored["standing"] | {"snapshot": snapshot, "best": best}}


def _history(ledger: State) -> State:
    trace = ledger["trace"]
    return {
        **{key: ledger[key] for key in ("seconds", "best_order", "diversity")},
        "island_counters": ledger["tallies"],
        "mail": [[[*sent[:-1], sent[-1][:, None]] for sent in box] for box in ledger["mail"]],
        "trace": [[*step, step[4]] for step in trace],
        "migrations": [[*migration, migration[3]] for migration in ledger["migrations"]],
        "best": trace[-1][4] if trace else NEVER,
    }


def _island(island: State) -> State:
    swarms, pbests = dict(island["swarms"]), dict(island["pbests"])
    swarms["pbest"] = swarms["pbest"] | {"to_all": swarms["pbest"]["to_all"][:, None]}
    pbests["scores"] = pbests.pop("makespans")[:, None]
    memory = {mode: dict(arrays) for mode, arrays in island["memory"].items()}
    if "makespans" in memory.get("relink", {}):
        memory["relink"]["fitness"] = memory["relink"].pop("makespans")
    return {"swarms": swarms, "pbests": pbests, "memory": memory, "counters": island["tally"]}
