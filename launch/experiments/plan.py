"""The runs that an experiment asks for. Making the plan checks all of the user's input."""

from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from pathlib import Path

from swarmshop.distributed.settings import Cluster
from swarmshop.experiments.bounds import bounds_files, with_bounds
from swarmshop.experiments.design import Design, Keys
from swarmshop.experiments.folder import ExperimentFolder, Run
from swarmshop.experiments.instances import load_instances
from swarmshop.experiments.variants import Variant, cluster_of, variants_of
from swarmshop.formats.errors import listed, naming
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance, KnownBounds


@dataclass(frozen=True)
class Plan:
    design: Design
    cluster: Cluster
    variants: dict[str, Variant]
    instances: dict[str, Instance]
    instances_of: dict[str, Set[str]]  # each variant

    @property
    def seeds(self) -> range:
        """All variants start from the same seed."""
        return max((variant.scope.seeds for variant in self.variants.values()), key=len)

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
    """Instances that `out` has runs of keep their names and, unless given anew, their bounds."""
    variants = {variant.name: variant for variant in variants_of(design)}
    earlier = _instances_with_runs(out)
    fingerprints = {name: entry["fingerprint"] for name, entry in earlier.items()}
    files = bounds_files(design.bounds)
    ignored = [design.file, *files]
    shops = load_instances(design.instances, fingerprints, ignored)
    instances = {shop.name: shop for shop in with_bounds(shops, files)}
    for shop in shops:
        if instances[shop.name] is shop and fingerprints.get(shop.name) == shop.fingerprint:
            instances[shop.name] = replace(shop, known=KnownBounds(*earlier[shop.name]["bounds"]))
    instances_of = {
        v.name: _its_instances(v, design, instances, ignored) for v in variants.values()
    }
    return Plan(design, cluster_of(design), variants, instances, instances_of)


def _its_instances(
    variant: Variant, design: Design, instances: dict[str, Instance], ignored: list[Path]
) -> Set[str]:
    if variant.scope.instances is None:
        return instances.keys()
    known = {name: shop.fingerprint for name, shop in instances.items()}
    with naming(f"{design.file}, variant '{variant.name}'"):
        shops = load_instances(variant.scope.instances, known, ignored)
        names = {shop.name for shop in shops if known.get(shop.name) == shop.fingerprint}
        others = [shop.name for shop in shops if shop.name not in names]
        if others and not design.instances_replaced:
            raise InputError(
                f"the experiment's `instances` lack its {listed(others)}. Add them there."
            )
        if not names:
            raise InputError(
                "it has none of the experiment's instances. Leave it out with only=[...]."
            )
    return names


def _instances_with_runs(out: Path | None) -> dict[str, Keys]:
    if not (out and ExperimentFolder.is_one(out)):
        return {}
    folder = ExperimentFolder.open(out)
    entries = folder.manifest.instances.items()
    return {name: entry for name, entry in entries if any(folder.records(instance=name))}
