"""`swarmshop report DIR`: rebuild what a solve or an experiment shows from what it stored."""

import argparse
import os
from pathlib import Path

from swarmshop.solver.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="DIR", type=Path, help="the --out folder of a solve or an experiment"
    )


def run(arguments: argparse.Namespace) -> int:
    try:
        page = _rebuild(arguments.folder)
    except OSError as error:
        place = error.filename or arguments.folder
        raise InputError(f"Cannot read {place}: {error.strerror or error}.") from None
    print(os.fsencode(page).decode(errors="replace"))
    return 0


def _rebuild(folder: Path) -> Path:
    from swarmshop.experiments.folder import ExperimentFolder
    from swarmshop.formats.results.reading import read_record
    from swarmshop.reports.folder import RESULT, build

    cure = "Give the --out folder of a solve or an experiment."
    if not folder.is_dir():
        cause = "is a file, not a folder" if folder.exists() else "does not exist"
        raise InputError(f"{folder} {cause}. {cure}")
    if ExperimentFolder.is_one(folder):
        from swarmshop.experiments.report import page

        return page.build(ExperimentFolder.open(folder))
    if not (folder / RESULT).exists():
        if (folder / "checkpoint.npz").exists():
            cure = "Its solve has not finished: wait for it, or run it again with --resume."
        raise InputError(f"{folder} has no {RESULT}. {cure}")
    return build(read_record(folder / RESULT), folder)
