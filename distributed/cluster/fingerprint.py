"""What tells one installed swarmshop from another: its version and a digest of its source."""

import hashlib
from importlib import import_module, metadata
from pathlib import Path

# An editable install keeps these in four places; a wheel nests the last three in the first.
_PACKAGES = ("swarmshop", "swarmshop.conf", "swarmshop.distributed", "swarmshop.solver")


def fingerprint() -> str:
    sources = {}
    for package in _PACKAGES:
        folder = Path(import_module(package).__path__[0])
        for path in folder.rglob("[!.]*.py"):
            sources[".".join((package, *path.relative_to(folder).parts))] = path
    digest = hashlib.sha256()
    for name, path in sorted(sources.items()):
        digest.update(name.encode() + b"\0" + path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{metadata.version('swarmshop')} (source {digest.hexdigest()[:10]})"
