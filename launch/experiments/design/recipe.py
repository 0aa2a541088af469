"""What a folder needs, beside its manifest, to be run again without any other file.

recipe/recipe.json        each shop's file, and each variant's shops, seeds and plug-ins
recipe/description.yaml   the latest description, for people to read
recipe/shops/DIGEST/      copies of the shops' files
recipe/plugins/DIGEST/    copies of the plug-ins' files
"""

import json
import re
from dataclasses import asdict, dataclass, field
from hashlib import sha256
from pathlib import Path, PurePath
from typing import Any, Self

from swarmshop import benchmarks
from swarmshop.experiments.folder import ExperimentFolder, refuse_newer
from swarmshop.files import write_text
from swarmshop.solver.errors import InputError

FORMAT = 3
RECIPE = "recipe"


@dataclass
class Part:
    """Of one variant."""

    instances: list[str] = field(default_factory=list)
    seeds: list[int] = field(default_factory=list)
    plugins: str = ""  # the folder that their paths start from


@dataclass
class Recipe:
    """Its paths start from its own folder."""

    reading: dict[str, Any] = field(default_factory=dict)
    shops: dict[str, str] = field(default_factory=dict)
    variants: dict[str, Part] = field(default_factory=dict)

    @classmethod
    def of(cls, folder: ExperimentFolder) -> Self:
        """The runs speak for the variants of a folder that has no recipe for them."""
        file = folder.path / RECIPE / "recipe.json"
        try:
            stored = json.loads(file.read_bytes())
            refuse_newer(stored["format"], FORMAT, file)
            parts = {
                name: Part([*map(str, p["instances"])], [*map(int, p["seeds"])], str(p["plugins"]))
                for name, p in stored["variants"].items()
            }
            shops = {name: str(source) for name, source in stored["shops"].items()}
            recipe = cls(dict(stored["reading"]), shops, parts)
        except FileNotFoundError:
            recipe = cls()
        except InputError:
            raise
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            raise InputError(
                f"{file} is damaged. Delete it, and run the experiment's own command again."
            ) from None
        for name in set(folder.variants) - recipe.variants.keys():
            runs = [(run["instance"], run["seed"]) for run in folder.records(variant=name)]
            if runs:
                recipe.add(name, [shop for shop, _ in runs], [seed for _, seed in runs], "")
        return recipe

    def add(self, variant: str, instances: list[str], seeds: list[int], plugins: str) -> None:
        old = self.variants.get(variant, Part())
        instances = list(dict.fromkeys(old.instances + instances))
        self.variants[variant] = Part(instances, sorted({*old.seeds, *seeds}), plugins)

    def sources(self, instances: list[str], folder: Path) -> list[str]:
        for name in instances:
            if name not in self.shops and not benchmarks.find(name):
                raise InputError(
                    f"{folder} has no copy of the shop '{name}'. To add one, run the experiment's "
                    f"own command again, with --out {folder}."
                )
        return list(dict.fromkeys(self.shops.get(name, name) for name in instances))

    def write(self, folder: Path) -> None:
        text = json.dumps({"format": FORMAT, **asdict(self)}, indent=1)
        write_text(folder / RECIPE / "recipe.json", text + "\n")


def copy_name(value: Any) -> Any:
    """A setting, in which each plug-in that lay outside the description's folder is its copy."""
    if isinstance(value, dict):
        return {key: copy_name(item) for key, item in value.items()}
    if isinstance(value, list):
        return [*map(copy_name, value)]
    if not (isinstance(value, str) and re.search(r"\.py:\w+$", value)):
        return value
    path = PurePath(value)
    if not path.is_absolute() and ".." not in path.parts:
        return value
    return f"{sha256(bytes(path.parent)).hexdigest()[:8]}/{path.name}"
