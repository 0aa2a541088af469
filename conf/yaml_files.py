"""Reading YAML, with errors that name the line."""

import os
import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import yaml

from swarmshop.solver.errors import InputError


class _Loader(yaml.SafeLoader):
    """It refuses a key given twice, where YAML lets the last one win unnoticed."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    problem = f"the key '{key.value}' is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)

    def construct_document(self, node: yaml.Node) -> Any:
        self.deep_construct = True  # which refuses an alias inside its own anchor
        return super().construct_document(node)


# YAML 1.1 takes 1e3 for text.
_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?\d+(\.\d*)?[eE][-+]?\d+$"), list("-+0123456789")
)


def read_yaml(path: str | Path) -> dict[str, Any]:
    try:
        content = Path(os.path.expanduser(path)).read_bytes()  # noqa: PTH111
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
    keys = parse_value(content, str(path))
    if not isinstance(keys, dict | None):
        raise InputError(f"{path} must hold `key: value` lines, not a {type(keys).__name__}.")
    return keys or {}


def parse_value(text: str | bytes, place: str) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        line = f", line {mark.line + 1}" if mark and isinstance(text, bytes) else ""
        raise InputError(f"{place}{line}: this is not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        reason = str(error).splitlines()[0]
        raise InputError(f"{place} is not YAML text in UTF-8 or UTF-16: {reason}.") from None
