"""Putting a plan's description, shops and plug-ins into its folder's recipe."""

import json
import os
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path, PurePath

import yaml

from swarmshop import benchmarks, formats
from swarmshop.experiments.design.plan import Plan
from swarmshop.experiments.design.recipe import FORMAT, RECIPE, Recipe, copy_name
from swarmshop.experiments.folder import ExperimentFolder
from swarmshop.experiments.grids import label
from swarmshop.files import expanded, replacing, write_text
from swarmshop.formats.containers import table_files
from swarmshop.solver.errors import InputError


def keep_recipe(old: ExperimentFolder, plan: Plan) -> None:
    """Add to the recipe, so that it covers every command that has added to the folder."""
    recipe, home = Recipe.of(old), old.path / RECIPE
    recipe.reading = plan.design.reading
    try:
        recipe.shops |= {name: _kept_shop(source, home) for name, source in plan.sources.items()}
    except OSError as error:
        raise InputError(f"Cannot read {error.filename} again: {error.strerror}.") from None
    for name, variant in plan.variants.items():
        plugins = {
            str(PurePath(copy_name(plugin.name)).parent / file): content
            for plugin in variant.settings.plugins.values()
            for file, content in plugin.files.items()
        }
        instances = [shop for shop in plan.instances if shop in plan.instances_of[name]]
        recipe.add(name, instances, [*variant.scope.seeds], _copied(plugins, home, "plugins"))
    recipe.write(old.path)
    given = json.loads(json.dumps(plan.design.given, default=label, skipkeys=True))
    heading = (
        f"# Format {FORMAT}. As the latest command gave it; swarmshop does not read this copy."
    )
    text = yaml.safe_dump(given, sort_keys=False, default_flow_style=None)
    write_text(home / "description.yaml", f"{heading}\n{text}")


def _kept_shop(source: str, home: Path) -> str:
    """The copy has the same name in a folder of the same name, since a shop is named by both."""
    file, whole = formats.file_of(source), expanded(source)
    if file is not None and file.is_file():
        place = PurePath(file.parent.name.strip("."), file.name)
        choice = "" if file == whole else f":{source.rpartition(':')[2]}"
        return f"{_copied({str(place): file.read_bytes()}, home, 'shops')}/{place}{choice}"
    if whole.is_dir() and not benchmarks.find(source):
        place = PurePath(whole.parent.name.strip("."), whole.resolve().name)
        tables = {str(place / table.name): table.read_bytes() for table in table_files(whole)}
        return f"{_copied(tables, home, 'shops')}/{place}"
    return source


def _copied(files: Mapping[str, bytes], home: Path, kind: str) -> str:
    """The folder that has the copies. Its name is their digest, so none is ever replaced."""
    digest = sha256()
    for name, content in sorted(files.items()):
        digest.update(os.fsencode(name) + sha256(content).digest())
    folder = f"{kind}/{digest.hexdigest()[:12]}"
    for name, content in files.items():
        if not (home / folder / name).exists():
            with replacing(home / folder / name) as copy:
                copy.write(content)
    return folder if files else ""
