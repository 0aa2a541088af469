"""The `swarmshop` command, on a cluster's head:

    ray submit CLUSTER.yaml submit.py -- solve la40 --out results

Ray copies only this file. The package gets to the nodes by the cluster file's setup_commands.
"""

import os
import socket
import sys

if __name__ == "__main__":
    try:
        from swarmshop.cli import main
    except ImportError as error:
        sys.exit(
            f"swarmshop: error: {sys.executable} on {socket.gethostname()} has no working "
            f"swarmshop ({error}). Run `make wheels`, then `ray up` with a cluster file made "
            "from `swarmshop cluster-file ssh.yaml`."
        )
    os.environ.setdefault("RAY_ADDRESS", "auto")
    sys.exit(main())
