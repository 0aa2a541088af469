"""`swarmshop template`: a small example with every table, to fill in."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from swarmshop.solver.errors import InputError

_FOR_MOST_SHOPS = "{tardiness: 1, changeover: 0.1}"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "path",
        metavar="FILE",
        nargs="?",
        default="plan.xlsx",
        help="a workbook (.xlsx), a .json file, or a folder for CSV files (default: plan.xlsx)",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace what is there")


def run(arguments: Namespace) -> int:
    import shlex
    from datetime import date, timedelta

    from swarmshop.files import replacing
    from swarmshop.formats.template import template_files

    today = date.today()
    files = template_files(
        Path(arguments.path).expanduser(), today + timedelta(7 - today.weekday())
    )
    for path in files:
        if path.exists() and not arguments.overwrite:
            raise InputError(f"{path} exists. Choose another name, or pass --overwrite.")
    for path, content in files.items():
        with replacing(path) as file:
            file.write(content)
    print(f"Wrote {arguments.path}. Only its operations are needed. Fill it in, then run:")
    path_text = shlex.quote(arguments.path)
    print(f'  swarmshop solve {path_text} --objective "{_FOR_MOST_SHOPS}" --out results/plan')
    print("That objective puts lateness first, and then changeovers.")
    return 0
