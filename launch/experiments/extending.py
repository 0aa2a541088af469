"""Adding a plan to a folder: what is there stays, and nothing unlike it is mixed in."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

from swarmshop.conf.loader import as_dict
from swarmshop.conf.schema import Settings
from swarmshop.experiments.design.bounds import contradiction
from swarmshop.experiments.design.keeping import keep_recipe
from swarmshop.experiments.design.plan import Plan
from swarmshop.experiments.design.specification import Keys, dotted
from swarmshop.experiments.design.variants import Variant
from swarmshop.experiments.folder import ExperimentFolder, Manifest, Record, Run, pack
from swarmshop.formats.results.rows import number
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance, KnownBounds

T = TypeVar("T")

_OURS = ("runs", "runs.csv", "report.html", "tables", "figures", "result.json", "checkpoint.npz")
_NO_EFFECT = ("cluster.address", "cluster.wait_seconds", "cluster.patience", "recovery.")
_UNSET = "unset"


def extended(out: Path, plan: Plan) -> ExperimentFolder:
    """The folder as it will be with the plan in it. Nothing is written until `commit`."""
    old = _earlier(out)
    variants = {name: _configuration(variant) for name, variant in plan.variants.items()}
    for name, keys in variants.items():
        before = old.manifest.variants.get(name, keys)
        if (changes := list(_changes(before, keys))) and any(old.records(variant=name)):
            raise InputError(
                f"Variant '{name}' has changed since its runs in {out}: {'; '.join(changes)}. "
                "Change it back, give it a new name, or use another --out."
            )
    for name, shop in plan.instances.items():
        if old.manifest.instances.get(name) not in (None, plan.entries[name]):
            _check_instance(shop, old)
    variants = _merged(old.manifest.variants, variants)
    reference = plan.design.reference
    manifest = Manifest(
        name=plan.design.name,
        description=plan.design.description,
        reference=reference if reference in variants else None,
        variants=variants,
        instances=_merged(old.manifest.instances, plan.entries),
    )
    return ExperimentFolder(out, manifest)


def commit(folder: ExperimentFolder, plan: Plan) -> None:
    """Write the manifest. It goes last, so that a crash leaves the old runs to be updated again."""
    old = _earlier(folder.path)
    for name, shop in plan.instances.items():
        if old.manifest.instances.get(name) != plan.entries[name]:
            for record in old.records(instance=name):
                run = Run(record["variant"], name, record["seed"])
                folder.save(run, pack(_with_new_bounds(record, shop)))
    keep_recipe(old, plan)
    ExperimentFolder.create(folder.path, folder.manifest)


def _earlier(out: Path) -> ExperimentFolder:
    if ExperimentFolder.is_one(out):
        return ExperimentFolder.open(out)
    if os.path.isfile(out):  # noqa: PTH113
        raise InputError(f"{out} is a file, but --out needs a folder. Choose another name.")
    if found := [name for name in _OURS if os.path.lexists(out / name)]:
        raise InputError(
            f"{out} is not an experiment's folder, but holds {', '.join(found)}. Use another --out."
        )
    return ExperimentFolder(out, Manifest(name=""))


def _configuration(variant: Variant) -> Keys:
    keys = _comparable(as_dict(variant.settings))
    return keys | {"cluster.nodes": variant.need.nodes}


def _comparable(config: Keys) -> Keys:
    keys = dotted(json.loads(json.dumps(config)))
    return {key: value for key, value in keys.items() if not key.startswith(_NO_EFFECT)}


def _changes(before: Keys, now: Keys) -> Iterator[str]:
    # Runs from before a setting existed count as runs with its default.
    before = _comparable(as_dict(Settings())) | before
    for key in before | now:
        was, becomes = before.get(key, _UNSET), now.get(key, _UNSET)
        # Earlier versions took no digest of the files that a plug-in imports.
        is_imported = key.startswith("digests.") and "/" in key and key not in before
        if was != becomes and not is_imported:
            yield f"{key} was {json.dumps(was)} and is {json.dumps(becomes)}"


def _check_instance(shop: Instance, old: ExperimentFolder) -> None:
    entry = old.manifest.instances[shop.name]
    for record in old.records(instance=shop.name):
        if entry["fingerprint"] != shop.fingerprint:
            raise InputError(
                f"Instance '{shop.name}' has changed since its runs in {old.path}. "
                "Restore it, rename its file, or use another --out."
            )
        if (shop.known.lower or 0) < (KnownBounds(*entry["bounds"]).lower or 0):
            raise InputError(
                f"The lower bound of '{shop.name}' has fallen, but its runs in {old.path} relied "
                "on the old one. Restore it, or use another --out."
            )
        if problem := contradiction(shop, record["makespan"], record["lower_bound"]):
            raise InputError(f"{problem} The runs in {old.path} show that. Correct the bound.")


def _with_new_bounds(record: Record, shop: Instance) -> Record:
    lower, upper = (None if t is None else number(shop.time(t)) for t in shop.known)
    makespan, lower = record["makespan"], max(record["lower_bound"], lower or 0)
    record = record | {"lower_bound": lower}
    if record.get("objective", "makespan") != "makespan":
        return record
    if "cost_bound" in record:
        record["cost_bound"] = lower
    return record | {
        "best_known": upper,
        "gap": 100 * (makespan - upper) / upper if upper else None,
        "status": "optimal" if makespan == lower else "feasible",
    }


def _merged(old: dict[str, T], new: dict[str, T]) -> dict[str, T]:
    """In the plan's order, unless the plan is only a part of the folder."""
    return new if new.keys() >= old.keys() else old | new
