"""The runs that an experiment asks for. Making the plan checks all of the user's input."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from swarmshop.distributed.settings import Cluster
from swarmshop.experiments.bounds import bounds_files, with_bounds
from swarmshop.experiments.design import Design, Keys
from swarmshop.experiments.folder import ExperimentFolder, Run
from swarmshop.experiments.instances import load_instances
from swarmshop.experiments.variants import Variant, cluster_of, variants_of
from swarmshop.solver.instance import Instance, KnownBounds


@dataclass(frozen=True)
class Plan:
    design: Design
    cluster: Cluster
    variants: dict[str, Variant]
    instances: dict[str, Instance]

    def __len__(self) -> int:
        return len(self.instances) * len(self.variants) * len(self.design.seeds)

    def __iter__(self) -> Iterator[Run]:
        """The variants of one instance and seed come together, to meet the same conditions."""
        for seed in self.design.seeds:
            for instance in self.instances:
                for variant in self.variants:
                    yield Run(variant, instance, seed)


def make_plan(design: Design, out: Path | None) -> Plan:
    """Instances that `out` has runs of keep their names and, unless given anew, their bounds."""
    variants = {variant.name: variant for variant in variants_of(design)}
    earlier = _instances_with_runs(out)
    fingerprints = {name: entry["fingerprint"] for name, entry in earlier.items()}
    files = bounds_files(design.bounds)
    shops = load_instances(design.instances, fingerprints, ignored=[design.file, *files])
    instances = {shop.name: shop for shop in with_bounds(shops, files)}
    for shop in shops:
        if instances[shop.name] is shop and fingerprints.get(shop.name) == shop.fingerprint:
            instances[shop.name] = replace(shop, known=KnownBounds(*earlier[shop.name]["bounds"]))
    return Plan(design, cluster_of(design), variants, instances)


def _instances_with_runs(out: Path | None) -> dict[str, Keys]:
    if not (out and ExperimentFolder.is_one(out)):
        return {}
    folder = ExperimentFolder.open(out)
    entries = folder.manifest.instances.items()
    return {name: entry for name, entry in entries if any(folder.records(instance=name))}
