"""The runs that an experiment asks for. Making the plan checks all of the user's input."""

from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from pathlib import Path

from swarmshop.conf.loader import as_dict
from swarmshop.conf.planning import check_local_search
from swarmshop.conf.schema import Settings
from swarmshop.distributed.settings import Cluster
from swarmshop.experiments.design.bounds import bounds_files, with_bounds
from swarmshop.experiments.design.instances import Loaded, Loader
from swarmshop.experiments.design.specification import Design, Keys, read_design
from swarmshop.experiments.design.ties import ties
from swarmshop.experiments.design.variants import (
    Variant,
    cluster_of,
    mixes_permutation,
    variants_of,
)
from swarmshop.experiments.folder import ExperimentFolder, Run
from swarmshop.experiments.progress import say
from swarmshop.formats.errors import listed, naming, quoted, warn
from swarmshop.formats.tables.vocabulary import EDITION
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.flow_shops import jobs_may_overtake
from swarmshop.solver.model.instance import Instance, KnownBounds
from swarmshop.solver.model.objective import Objective

_PERMUTATION = " (permutation)"


@dataclass(frozen=True)
class Plan:
    design: Design
    cluster: Cluster
    variants: dict[str, Variant]
    instances: dict[str, Instance]
    entries: dict[str, Keys]  # of the instances, for the folder's manifest
    instances_of: dict[str, Set[str]]  # each variant
    sources: dict[str, str]  # of the instances

    @property
    def seeds(self) -> list[int]:
        return sorted({seed for variant in self.variants.values() for seed in variant.scope.seeds})

    def __len__(self) -> int:
        return sum(
            len(self.instances_of[v.name]) * len(v.scope.seeds) for v in self.variants.values()
        )

    def __iter__(self) -> Iterator[Run]:
        """The variants of one instance and seed come together, to meet the same conditions."""
        for seed in self.seeds:
            for instance in self.instances:
                for name, variant in self.variants.items():
                    if seed in variant.scope.seeds and instance in self.instances_of[name]:
                        yield Run(name, instance, seed)


def make_plan(design: Design, out: Path | None) -> Plan:
    """Instances that `out` has runs of keep their names, readings and, unless given, bounds."""
    earlier_variants, earlier_instances = _with_runs(out)
    if design.again:
        earlier_variants = design.again.manifest.variants | earlier_variants
        earlier_instances = design.again.manifest.instances | earlier_instances
        if any(key.startswith("digests.") for keys in earlier_variants.values() for key in keys):
            say(f"This runs the plug-ins of {design.again.path.absolute()}, which are programs.")
    variants = {variant.name: variant for variant in variants_of(design, earlier_variants)}
    objectives = [Objective.of(variant.settings.objective) for variant in variants.values()]
    needs = _needs(objectives)
    files = bounds_files(design.bounds)
    ignored = [design.file, *files, *filter(None, [out])]
    loader = Loader(design.reading | {"objective": needs}, earlier_instances, ignored)
    # With `permutation` a shop is another problem, with bounds and gaps of its own.
    if mixes_permutation(design):
        loader = replace(loader, suffix=_PERMUTATION)
    loaded: dict[str, Loaded] = {}
    for permutation in sorted({variant.settings.permutation for variant in variants.values()}):
        loaded |= replace(loader, permutation=permutation).load(design.instances)
    if files and not any(objective.is_makespan for objective in objectives):
        warn("`bounds` holds makespans, and no variant's objective is the makespan. It is unused.")
        files = []
    for shop in with_bounds([each.shop for each in loaded.values()], files):
        (before, reading, source), entry = loaded[shop.name], loader.earlier.get(shop.name, {})
        if shop is before and entry.get("fingerprint") == shop.fingerprint:
            shop = replace(shop, known=KnownBounds(*entry["bounds"]))
        loaded[shop.name] = Loaded(shop, reading, source)
    _warn_of_readings(loaded, needs, design.again.path if design.again else out)

    entries = {name: each.entry for name, each in loaded.items()}
    instances = {name: each.shop for name, each in loaded.items()}
    instances_of = {}
    for variant in variants.values():
        permutation = variant.settings.permutation
        own = {
            name: entries[name] for name in entries if instances[name].permutation == permutation
        }
        its_loader = replace(loader, earlier=own, permutation=permutation)
        instances_of[variant.name] = _its_instances(variant, design, its_loader)
        for name in sorted(instances_of[variant.name]):
            with naming(f"{design.file}, variant '{variant.name}' on {quoted(name)}"):
                check_local_search(instances[name], variant.settings)
    sources = {name: each.source for name, each in loaded.items()}
    plan = Plan(design, cluster_of(design), variants, instances, entries, instances_of, sources)
    _warn_of_ties({name: variant.settings for name, variant in variants.items()})
    if design.again:
        _warn_of_copies(plan, design.again)
    return plan


def stored_shops(folder: ExperimentFolder) -> dict[str, Instance]:
    """The shops of a folder's runs, from its copies. One that has changed is left out."""
    design, entries = read_design(str(folder.path.absolute()), {}), folder.manifest.instances
    configs = folder.manifest.variants.values()
    needs = _needs([Objective.of(keys.get("objective", "makespan")) for keys in configs])
    suffix = _PERMUTATION if mixes_permutation(design) else ""
    by_fingerprint: dict[str, Instance] = {}
    for permutation in {bool(keys.get("permutation")) for keys in configs}:
        loader = Loader(design.reading | {"objective": needs}, entries, [], permutation, suffix)
        loaded = loader.load(design.instances).values()
        by_fingerprint |= {each.shop.fingerprint: each.shop for each in loaded}
    found = {name: by_fingerprint.get(entry["fingerprint"]) for name, entry in entries.items()}
    return {name: shop for name, shop in found.items() if shop is not None}


def _needs(objectives: list[Objective]) -> Objective:
    """What any variant's objective needs must not be left out of a file."""
    return Objective.of({name: 1 for each in objectives for name, _ in each.weights})


def _warn_of_ties(variants: dict[str, Settings]) -> None:
    islands = (island for each in variants.values() for island in each.by_island or [each])
    plugins = (plugin for island in islands for plugin in island.plugins.values())
    silent = {plugin.name for plugin in plugins if not hasattr(plugin.instance, "tell")}
    for tie in ties({name: as_dict(settings) for name, settings in variants.items()}, silent):
        warn(tie)


def _warn_of_copies(plan: Plan, folder: ExperimentFolder) -> None:
    known = {entry["fingerprint"] for entry in folder.manifest.instances.values()}
    changed = [name for name, shop in plan.instances.items() if shop.fingerprint not in known]
    changed = [] if plan.design.instances_replaced else changed
    for name, variant in plan.variants.items():
        before = folder.manifest.variants.get(name, {})
        digests = variant.settings.digests.items()
        changed += [key for key, now in digests if before.get(f"digests.{key}", now) != now]
    if changed:
        warn(
            f"These differ from what {folder.path} was run with: {listed(dict.fromkeys(changed))}."
        )


def _warn_of_readings(loaded: dict[str, Loaded], needs: Objective, out: Path | None) -> None:
    for name, (shop, reading, _) in loaded.items():
        if reading < EDITION and shop.warnings:
            warn(
                f"{quoted(name)} is read as it was for its runs in {out}: "
                f"{' '.join(shop.warnings)} To read all of it, use another --out."
            )
    if lines := [name for name, (shop, *_) in loaded.items() if jobs_may_overtake(shop)]:
        warn(
            f"Jobs may overtake each other in {listed(lines)}. Published values for flow shops "
            "usually forbid that, as `permutation: true` does."
        )
    undue = [name for name, (shop, *_) in loaded.items() if "due" not in shop.features]
    if needs.needs_due_dates and undue:
        warn(f"No job is ever late in {listed(undue)}, as none has a due date.")


def _its_instances(variant: Variant, design: Design, loader: Loader) -> Set[str]:
    """The loader's earlier instances are the experiment's."""
    if variant.scope.instances is None:
        return loader.earlier.keys()
    known = {(name, entry["fingerprint"]) for name, entry in loader.earlier.items()}
    with naming(f"{design.file}, variant '{variant.name}'"):
        loaded = loader.load(variant.scope.instances)
        names = {name for name, (shop, *_) in loaded.items() if (name, shop.fingerprint) in known}
        others = [name for name in loaded if name not in names]
        if others and not design.instances_replaced:
            raise InputError(
                f"the experiment's `instances` lack its {listed(others)}. Add them there."
            )
        if not names:
            raise InputError(
                "it has none of the experiment's instances. Leave it out with only=[...]."
            )
    return names


def _with_runs(out: Path | None) -> tuple[dict[str, Keys], dict[str, Keys]]:
    """The manifest's variants and instances that have finished runs."""
    if not (out and ExperimentFolder.is_one(out)):
        return {}, {}
    folder = ExperimentFolder.open(out)
    variants, instances = folder.manifest.variants.items(), folder.manifest.instances.items()
    return (
        {name: keys for name, keys in variants if any(folder.records(variant=name))},
        {name: entry for name, entry in instances if any(folder.records(instance=name))},
    )
